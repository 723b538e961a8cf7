import { type Feature, keyOf, type Ref, refOf, refOfKey, sameRef } from '../../../model/feature.js';
import { error, warning } from '../../../model/problem.js';
import type { ScratchTable } from '../../../model/scratch.js';
import type { Version } from '../../../store/store.js';
import { rulebookOf } from '../../config/rules.js';
import type { Conflict } from '../../records/conflict.js';
import { OPERATOR } from '../../records/partner.js';
import { loans, within } from '../../records/tables.js';
import { replicasOf } from '../../replica/table.js';
import { featuresOf } from '../../replica/versions.js';
import { linkBreach } from '../../rules/broken-links.js';
import { pointsOf, usesOf } from '../../view/links.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';

const NAMED_USERS = 10;
/** A batch of features can have many thousands of links, and each target is loaded whole. */
const TARGETS_AT_ONCE = 250;

/** What a delivery changed that others may refer to, or that refers to others. */
interface Noted {
  readonly line?: number;
  /** The references that it has gained. Absent: it was deleted. */
  readonly gained?: readonly Ref[];
}

/** Checks links once the whole file is in, because a record may refer to one further down. */
export class LinkCheck implements RecordObserver {
  /** The decisions that have turned a feature's change down because of a link. The next attempt leaves those changes out. */
  readonly turnedDown: Conflict[] = [];
  /** How many deleted features a decision has brought back, because the file links to them. */
  revived = 0;
  private readonly noted: ScratchTable;

  constructor(private readonly attempt: Attempt) {
    this.noted = attempt.scratch.table();
  }

  note({ record: { newest, line }, draft }: MergedRecord): void {
    if (!draft) return;
    if (draft.feature && !draft.uses?.length) return;
    const had = new Set(newest?.uses?.map(keyOf));
    const gained = draft.uses?.filter((ref) => !had.has(keyOf(ref)));
    if (gained?.length !== 0) this.noted.set(keyOf(draft), JSON.stringify({ line, gained } satisfies Noted));
  }

  async check(): Promise<void> {
    const { writer } = this.attempt;
    for await (const batch of this.noted.entries()) {
      const changes = batch.map(([key, text]) => ({ ref: refOfKey(key), ...(JSON.parse(text) as Noted) }));
      const gained = changes.flatMap(({ ref, line, gained = [] }) => gained.map((target) => ({ ref, line, target })));
      for (let at = 0; at < gained.length; at += TARGETS_AT_ONCE) {
        const some = gained.slice(at, at + TARGETS_AT_ONCE);
        const targets = await writer.newest(some.map(({ target }) => target));
        for (const [i, { ref, line, target }] of some.entries()) {
          if (!targets[i]?.feature) await this.linksToNothing(ref, line, target);
        }
      }
      const deleted = changes.filter((change) => !change.gained);
      const users = await writer.users(deleted.map(({ ref }) => ref));
      for (const [i, { ref, line }] of deleted.entries()) {
        if (users[i]?.length) await this.deletesLinked(ref, line, users[i]);
      }
      await this.attempt.scratch.settle();
    }
  }

  private name(ref: Ref): string {
    const { kind, id } = this.attempt.partnerView.toPartner(ref);
    return `${kind} ${id}`;
  }

  /** The rules report a link that they require, so a warning here would say it twice. */
  private isRequired(from: Ref, to: Ref): boolean {
    return linkBreach(rulebookOf(this.attempt.session.agreement.rules), from, to) !== undefined;
  }

  /** True where the sender's change stands. */
  private async ask(
    reason: 'link-deleted' | 'still-linked',
    ref: Ref,
    line: number | undefined,
    other: Ref,
  ): Promise<boolean> {
    const { writer, partnerView, conflictLog } = this.attempt;
    const [before, after] = await writer.at([writer.head, writer.head + 1].map((revision) => ({ ...ref, revision })));
    const view = (version: Version | undefined): object | null =>
      (version?.feature && partnerView.of(version.feature)) ?? null;
    const conflict = {
      ...ref,
      as: partnerView.toPartner(ref),
      line,
      reason,
      other: partnerView.toPartner(other),
      base: view(before),
      hub: view(before),
      partner: view(after),
    };
    const decision = conflictLog.ask(conflict, await conflictLog.recordedFor(ref));
    if (decision?.take === 'hub') this.turnedDown.push({ ...conflict, decision });
    return decision !== undefined && decision.take !== 'hub';
  }

  private async linksToNothing(ref: Ref, line: number | undefined, target: Ref): Promise<void> {
    const { writer, partnerView, report } = this.attempt;
    const [version] = await writer.newest([target]);
    if (version?.feature) return;
    if (!version?.previous || version.revision > writer.head) {
      if (this.isRequired(ref, target)) return;
      report(
        warning(
          'dangling-link.target',
          { target: this.name(target) },
          {
            ...partnerView.toPartner(ref),
            line,
          },
        ),
      );
    } else if (await this.ask('link-deleted', ref, line, target)) {
      const [last] = await writer.at([{ ...target, revision: version.previous }]);
      await writer.put([{ ...refOf(target), feature: last?.feature, uses: last?.uses }]);
      this.revived++;
    }
  }

  /** Whether the sender can have known that `user` refers to `target`. */
  private async knewOf(user: Ref, target: Ref): Promise<boolean> {
    const { writer, session, context } = this.attempt;
    const { checkout } = this.attempt.plan;
    const [newest] = await writer.newest([user]);
    if (session.name === OPERATOR || !newest || newest.revision > writer.head) return true;
    const [replica] = await replicasOf(writer, session, [user], [newest]);
    const loan = checkout && (await loans.get(writer, within(checkout.id, keyOf(user))));
    const horizon = checkout?.revision ?? session.record.since ?? writer.head;
    const copy = loan ?? (checkout ? undefined : replica);
    const version = !copy || copy.state === null ? { state: horizon } : copy;
    const [feature] = await featuresOf(writer, [{ ref: user, version, newest }]);
    return feature !== undefined && usesOf(feature, context.config.links).some((ref) => sameRef(ref, target));
  }

  private async deletesLinked(ref: Ref, line: number | undefined, users: readonly Ref[]): Promise<void> {
    const { partnerView, report, writer } = this.attempt;
    for (const user of users) {
      if (await this.knewOf(user, ref)) continue;
      if (await this.ask('still-linked', ref, line, user)) break;
      return;
    }
    const features = (await writer.newest(users)).flatMap((user) => user?.feature ?? []);
    const drawn = features.filter((user) => pointsOf(user).some((point) => sameRef(point, ref)));
    const loose = features.filter((user) => !this.isRequired(user, ref));
    // The sender reads this, so features outside its scope are only counted.
    const names = (all: readonly Feature[]) => {
      const named = all.filter(partnerView.covers).slice(0, NAMED_USERS);
      return { users: named.map((user) => this.name(user)), others: all.length - named.length };
    };
    const place = { ...partnerView.toPartner(ref), line };
    if (drawn.length > 0) report(error('point-in-use.delivery', names(drawn), place));
    else if (loose.length > 0) report(warning('dangling-link.deleted', names(loose), place));
  }
}
