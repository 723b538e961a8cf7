import type { Region } from '../../diff/predicates.js';
import type { Role } from '../../model/codec.js';
import { extentOf } from '../../model/extent.js';
import { keyOf, type Ref, refOfKey } from '../../model/feature.js';
import { type Box, joinBoxes } from '../../model/geometry.js';
import { refused, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreReader, Version } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import { locks } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import type { PartnerSession } from '../replica/session.js';
import { isFollowed } from '../view/followed.js';
import { pointsOf } from '../view/links.js';
import type { PartnerView } from '../view/partner-view.js';
import { candidates, regionOf, selects } from '../view/scope.js';

/** Without a configured margin, read-only features are included within this fraction of the area's longer side. */
const DEFAULT_MARGIN = 0.1;
const BATCH = 500;

/** Sorts features into those that a check-out lends for writing and its read-only context. It changes nothing. */
export class LoanSelection {
  readonly problems = new Problems();
  readonly counts = { writable: 0, context: 0 };
  /** By the hub's kind, how many features are lent for writing. */
  readonly kinds = new Map<string, number>();
  /** The features that were asked for but are lent elsewhere, each with the transaction that has it. */
  readonly blocked: ScratchTable;
  private readonly roles: ScratchTable;
  private extent: Box | undefined;

  constructor(
    private readonly reader: StoreReader,
    private readonly scratch: Scratch,
    readonly session: PartnerSession,
    readonly partnerView: PartnerView,
    readonly record: TransactionRecord,
  ) {
    this.roles = scratch.table();
    this.blocked = scratch.table();
  }

  /** Lends each feature for writing, and returns those. One that another check-out has locked is included read-only. */
  async lend(versions: readonly Version[]): Promise<Version[]> {
    const owners = await locks.getMany(this.reader, versions.map(keyOf));
    const taken: Version[] = [];
    for (const [i, version] of versions.entries()) {
      const owner = owners[i] ?? this.record.id;
      const role = owner === this.record.id ? 'writable' : 'context';
      if (!version.feature || !this.admit(version, role)) continue;
      this.extent = joinBoxes(this.extent, extentOf(version.feature));
      if (role === 'writable') {
        taken.push(version);
        this.kinds.set(version.kind, (this.kinds.get(version.kind) ?? 0) + 1);
      } else {
        this.blocked.set(keyOf(version), owner);
        this.problems.report(warning('lent-elsewhere.read-only', { owner }, version));
      }
    }
    await this.scratch.settle();
    return taken;
  }

  /** Lends the named features that meet the other conditions. Refuses an ID that is not in the partner's scope. */
  async lendListed(ids: readonly (string | Ref)[]): Promise<void> {
    const { reader, partnerView, record } = this;
    const kinds = record.kinds ?? (await reader.kinds());
    const isChosen = selects({ kinds: record.kinds, region: record.region });
    for (let start = 0; start < ids.length; start += BATCH) {
      const wanted = ids
        .slice(start, start + BATCH)
        .map((id) => (typeof id === 'string' ? kinds.map((kind) => ({ kind, id })) : [id]));
      const found = await Promise.all(wanted.map((refs) => reader.newest(refs)));
      const lendable = found.map((versions) =>
        versions.flatMap((version) => (version?.feature && partnerView.covers(version.feature) ? [version] : [])),
      );
      const lacking = ids[start + lendable.findIndex((versions) => versions.length === 0)];
      if (lacking !== undefined && lendable.some((versions) => versions.length === 0)) {
        const place = typeof lacking === 'string' ? { id: lacking } : lacking;
        throw refused('unknown-id.scope', { partner: record.partner }, place);
      }
      await this.lend(lendable.flat().filter(({ feature }) => feature && isChosen(feature)));
    }
  }

  /** Lends all that is of the check-out's kinds, in its area, and in the partner's scope. */
  async lendSelected(): Promise<void> {
    const { reader, partnerView, record } = this;
    const isChosen = selects({ kinds: record.kinds, region: record.region });
    const search = {
      kinds: record.kinds ?? partnerView.selection.kinds,
      region: record.region ?? partnerView.selection.region,
    };
    for await (const versions of candidates(reader, search))
      await this.lend(versions.filter(({ feature }) => feature && isChosen(feature) && partnerView.covers(feature)));
  }

  /** Adds what follows from the lent features: the followed records, and then the context. */
  async complete(): Promise<void> {
    await this.lendFollowed();
    await this.addSurroundings();
    await this.addLinked();
  }

  async *versions(role: Role, table = this.roles): AsyncIterable<Version[]> {
    for await (const batch of table.entries()) {
      const refs = batch.filter(([, its]) => its === role).map(([key]) => refOfKey(key));
      yield (await this.reader.newest(refs)) as Version[];
    }
  }

  /**
   * Lends the records of the followed kinds that are linked with a lent feature, in either direction, and those that are
   * linked with them in turn. So a parcel brings its register unit, and that brings the shares in it.
   */
  private async lendFollowed(): Promise<void> {
    const { reader, scratch, session } = this;
    const { follow } = this.record;
    if (!follow?.length) return;
    const found = new Set<string>();
    for (let round = this.roles, grown = true; grown; ) {
      const linked = scratch.table();
      for await (const versions of this.versions('writable', round)) {
        const refs = [...(await reader.users(versions)).flat(), ...versions.flatMap(({ uses = [] }) => uses)];
        for (const ref of refs) if (follow.includes(ref.kind)) linked.set(keyOf(ref), 'writable');
        await scratch.settle();
      }
      round = scratch.table();
      grown = false;
      for await (const versions of this.versions('writable', linked)) {
        const records = versions.filter(
          (one) => one?.feature && isFollowed(follow, session.agreement.terms, one.feature),
        );
        for (const { kind } of records) found.add(kind);
        for (const version of await this.lend(records)) {
          round.set(keyOf(version), 'writable');
          grown = true;
        }
      }
    }
    for (const kind of follow) if (!found.has(kind)) this.problems.report(warning('nothing-followed', { kind }));
  }

  private admit(version: Version, role: Role): boolean {
    const { feature } = version;
    if (!feature || this.roles.get(keyOf(version)) !== undefined) return false;
    if (!this.partnerView.of(feature, this.problems.losing(feature, this.partnerView.format.name))) return false;
    this.roles.set(keyOf(version), role);
    this.counts[role]++;
    return true;
  }

  private async addSurroundings(): Promise<void> {
    const region: Region | undefined = this.record.region ?? regionOf(this.extent);
    if (!region) return;
    const [west, south, east, north] = region.box;
    const margin = this.record.margin ?? DEFAULT_MARGIN * Math.max(east - west, north - south);
    const around = { kinds: this.partnerView.selection.kinds, region, margin };
    const isAround = selects(around);
    for await (const versions of candidates(this.reader, around)) {
      for (const version of versions) {
        if (version.feature && isAround(version.feature) && this.partnerView.covers(version.feature))
          this.admit(version, 'context');
      }
      await this.scratch.settle();
    }
  }

  /**
   * Adds, read-only, the features that the writable ones link to or are linked from, and every point that an included
   * geometry refers to.
   */
  private async addLinked(): Promise<void> {
    let round = this.roles;
    for (let first = true; ; first = false) {
      const wanted = this.scratch.table();
      for await (const batch of round.entries()) {
        const writable = first ? batch.filter(([, role]) => role === 'writable').map(([key]) => refOfKey(key)) : [];
        const linked: Ref[] = (await this.reader.users(writable)).flat();
        const points: Ref[] = [];
        for (const version of await this.reader.newest(batch.map(([key]) => refOfKey(key)))) {
          if (!version?.feature || !version.uses) continue;
          if (this.roles.get(keyOf(version)) === 'writable') linked.push(...version.uses);
          if (this.partnerView.format.codec.abilities.references) points.push(...pointsOf(version.feature));
        }
        for (const ref of linked) wanted.set(keyOf(ref), wanted.get(keyOf(ref)) ?? 'linked');
        for (const ref of points) wanted.set(keyOf(ref), 'needed');
        await this.scratch.settle();
      }

      round = this.scratch.table();
      const before = this.counts.context;
      for await (const batch of wanted.entries()) {
        for (const [i, version] of (await this.reader.newest(batch.map(([key]) => refOfKey(key)))).entries()) {
          if (!version?.feature || (batch[i]?.[1] !== 'needed' && !this.partnerView.covers(version.feature))) continue;
          if (this.admit(version, 'context')) round.set(keyOf(version), 'context');
        }
        await this.scratch.settle();
      }
      if (this.counts.context === before) return;
    }
  }
}
