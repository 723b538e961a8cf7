import { outlineOf, type Region } from '../../diff/predicates.js';
import type { Entries, Role } from '../../model/codec.js';
import { extentOf, shapesOf } from '../../model/extent.js';
import { type Feature, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import { type Box, type Geometry, joinBoxes } from '../../model/geometry.js';
import { type Problem, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter, Version } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import { stage } from '../mailbox/outbox.js';
import type { HubContext } from '../records/context.js';
import { envelopeAt } from '../records/headers.js';
import { loans, locks, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { remember } from '../replica/identities.js';
import { lent, loansOf } from '../replica/loans.js';
import type { PartnerSession } from '../replica/session.js';
import { isStamped, stamped, stampFor } from '../replica/stamps.js';
import { encode } from '../view/encode.js';
import { noteKeyedCopy, withLinksAsKeys } from '../view/keys.js';
import { pointsOf } from '../view/links.js';
import type { PartnerView } from '../view/partner-view.js';
import { candidates, regionOf, selects } from '../view/scope.js';

export interface Checkout {
  readonly transaction: string;
  /** How many features are lent for writing. */
  readonly features: number;
  /** How many come along read-only. */
  readonly context: number;
  readonly writable: string;
  readonly readOnly: string;
  readonly revision: number;
  readonly deadline: string | null;
  readonly problems: readonly Problem[];
}

/** Without a configured margin, read-only features are included within this fraction of the area's longer side. */
const DEFAULT_MARGIN = 0.1;

/** Sorts the features of one check-out into the writable file and the read-only one ("context"), and writes both. */
export class Lending {
  private readonly roles: ScratchTable;
  private readonly problems = new Problems();
  private readonly counts = { writable: 0, context: 0 };
  private extent: Box | undefined;

  constructor(
    private readonly writer: StoreWriter,
    private readonly scratch: Scratch,
    private readonly session: PartnerSession,
    private readonly partnerView: PartnerView,
    private readonly record: TransactionRecord,
  ) {
    this.roles = scratch.table();
  }

  /** Locks each feature and lends it for writing. One that another check-out has locked is included read-only. */
  async lend(versions: readonly Version[]): Promise<void> {
    const owners = await locks.getMany(this.writer, versions.map(keyOf));
    const taken: [string, string][] = [];
    for (const [i, version] of versions.entries()) {
      const owner = owners[i] ?? this.record.id;
      const role = owner === this.record.id ? 'writable' : 'context';
      if (!version.feature || !this.admit(version, role)) continue;
      this.extent = joinBoxes(this.extent, extentOf(version.feature));
      if (role === 'writable') taken.push([keyOf(version), owner]);
      else this.problems.report(warning('lent-elsewhere.read-only', { owner }, version));
    }
    await locks.setMany(this.writer, taken);
    await this.scratch.settle();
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
    for await (const versions of candidates(this.writer, around)) {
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
        const linked: Ref[] = (await this.writer.users(writable)).flat();
        const points: Ref[] = [];
        for (const version of await this.writer.newest(batch.map(([key]) => refOfKey(key)))) {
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
        for (const [i, version] of (await this.writer.newest(batch.map(([key]) => refOfKey(key)))).entries()) {
          if (!version?.feature || (batch[i]?.[1] !== 'needed' && !this.partnerView.covers(version.feature))) continue;
          if (this.admit(version, 'context')) round.set(keyOf(version), 'context');
        }
        await this.scratch.settle();
      }
      if (this.counts.context === before) return;
    }
  }

  private async *versions(role: Role): AsyncIterable<Version[]> {
    for await (const batch of this.roles.entries()) {
      const refs = batch.filter(([, its]) => its === role).map(([key]) => refOfKey(key));
      yield (await this.writer.newest(refs)) as Version[];
    }
  }

  private async recordLoans(role: Role): Promise<void> {
    const { id: transaction, issues: file } = this.record;
    const terms = this.session.termsVersion || undefined;
    for await (const versions of this.versions(role)) {
      const earlier = await loansOf(this.writer, transaction, versions);
      await loans.setMany(
        this.writer,
        versions.map((version, i) => [
          within(transaction, keyOf(version)),
          lent(earlier[i], { file, state: version.revision, terms }, role === 'writable' || undefined),
        ]),
      );
    }
  }

  /** The records of one of the two files. */
  private async *entries(role: Role): Entries {
    const { writer, session, partnerView } = this;
    const { id: transaction, issues: file } = this.record;
    const { format } = partnerView;
    const terms = session.termsVersion || undefined;
    for await (const versions of this.versions(role)) {
      const views = versions.flatMap(({ kind, id, revision, feature }) => {
        const view = feature && partnerView.of(feature);
        return view ? [{ kind, id, revision, view, stored: feature }] : [];
      });
      if (format.codec.abilities.losesIds) await remember(writer, session.name, views);
      const written = await withLinksAsKeys(
        writer,
        partnerView,
        views.map(({ view }) => view),
        views.map(({ stored }) => stored),
      );
      yield views.map(({ view, stored: _, revision, ...ref }, i) => {
        const feature = written[i] ?? view;
        if (!isStamped(format, session.agreement)) return { feature };
        const stamp = stampFor(session.name, ref, { transaction, file, revision, terms });
        return stamped({ feature }, stamp, format, session.agreement);
      });
    }
  }

  /** The check-out's area in the partner's coordinates. */
  private area(): Geometry | undefined {
    const { region } = this.record;
    if (!region) return undefined;
    const outline: Feature = { kind: '', id: '', properties: [], geometries: [['', outlineOf(region)]] };
    return shapesOf(this.partnerView.frame.map(outline, 'show'));
  }

  /** Adds the context, records the loans, and stages both files. */
  async issue(context: HubContext): Promise<Checkout> {
    await this.addSurroundings();
    await this.addLinked();
    const { writer, record, problems, scratch, session } = this;
    const { format } = this.partnerView;
    if (this.counts.writable === 0) problems.report(warning('nothing-lent', { id: record.id }));
    if (this.partnerView.isKeyed) await noteKeyedCopy(writer, session.name, record.id, record.issues);
    await this.recordLoans('writable');
    await this.recordLoans('context');
    const envelope = await envelopeAt(writer, format);
    const transaction = record.issues > 1 ? `${record.id}.${record.issues}` : record.id;
    const write = (role: Role, label: string): Promise<string> => {
      const shown = session.agreement.swapRoles === (role === 'writable') ? 'context' : 'writable';
      const bytes = encode(this.entries(role), {
        partnerView: this.partnerView,
        problems,
        scratch,
        ...envelope,
        transaction,
        role: shown,
        rules: session.agreement.rules,
        ...(role === 'writable' &&
          format.codec.abilities.embedsContext && { area: this.area(), context: this.entries('context') }),
      });
      return stage(
        context,
        writer,
        { partner: session.name, name: `checkout-${transaction}-${label}${format.extension}` },
        bytes,
      );
    };
    return {
      transaction: record.id,
      features: this.counts.writable,
      context: this.counts.context,
      writable: await write('writable', 'writable'),
      readOnly: await write('context', 'read-only'),
      revision: writer.head,
      deadline: record.deadline ?? null,
      problems: problems.list(),
    };
  }
}
