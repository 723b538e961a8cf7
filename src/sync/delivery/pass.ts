import { sameState } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import { count, noCounts } from '../../model/change.js';
import { type Feature, keyOf, type Ref, refOf } from '../../model/feature.js';
import { error, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Draft } from '../../store/store.js';
import { LIST_LIMIT } from '../base/problems.js';
import type { Reason } from '../records/conflict.js';
import { OPERATOR } from '../records/partner.js';
import type { LeftAlone } from '../records/receipt.js';
import type { Loan, ReplicaState } from '../records/replica.js';
import { fileVersions, loans, locks, pendingFeed, replicas, within } from '../records/tables.js';
import { confirmUpTo, NOTHING } from '../replica/states.js';
import { asDelivered, replicasOf } from '../replica/table.js';
import { usesOf } from '../view/links.js';
import { keepPast } from '../view/past.js';
import { Topology } from '../view/topology.js';
import { refuseReassigned } from './checks.js';
import { confirm, type Outcome } from './confirm.js';
import type { Attempt, Item } from './context.js';
import type { SnapshotDigestCache } from './digest-cache.js';
import { HeldEdits } from './held-edits.js';
import type { Identified } from './identify.js';
import { admit, judge, type Verdict } from './judge.js';
import { References } from './references.js';

type Claim = Pick<Item, 'ref' | 'as' | 'line' | 'mark' | 'delivered' | 'oldStates' | 'doubt' | 'digest' | 'partial'>;

interface Writes {
  readonly fileVersions: [string, number][];
  readonly drafts: Draft[];
  readonly replicas: [string, ReplicaState][];
  readonly loans: [string, Loan][];
  readonly locks: [string, string][];
  readonly pendingFeed: [string, true][];
}

/** One pass over a delivery: judges its features batch by batch, and writes the results. */
export class Pass {
  readonly counts = noCounts();
  readonly leftAlone: LeftAlone[] = [];
  leftAloneCount = 0;
  /** How many of the records are of features that the sender had delivered before. */
  redelivered = 0;
  marked = false;
  /** Some record is marked as an update or a delete, which a whole file has no need of. Old states are history. */
  marksChanges = false;
  /** The kinds of which the file is a newer edition. */
  readonly kinds = new Set<string>();
  /** The hub's features whose IDs the sender has used for new ones. */
  readonly collisions: Ref[] = [];
  /** The bases of each record that differs from the hub, in case the delivery is held. */
  readonly savedBases: ScratchTable;
  readonly references: References;
  readonly heldEdits: HeldEdits;
  /** How many of the records are of features lent for writing. */
  returned = 0;
  /** The features of the records that were parsed, where others were passed over. */
  readonly parsed: ScratchTable;
  /** How many records only repeat an insert that the sender was sent. */
  echoes = 0;
  private readonly topology: Topology;
  /** The store knows nothing of any record. A file that was turned down leaves holdings, though no revision. */
  private readonly blank: boolean;

  constructor(
    readonly attempt: Attempt,
    scratch: Scratch,
    readonly digestCache: SnapshotDigestCache | undefined,
  ) {
    this.blank = attempt.writer.head === 0 && attempt.session.record.lastAccepted === undefined;
    this.parsed = scratch.table();
    this.savedBases = scratch.table();
    this.heldEdits = new HeldEdits(attempt, scratch);
    this.references = new References(attempt, scratch, this.counts);
    this.topology = new Topology(attempt.writer, scratch, attempt.context.config.links);
  }

  takeEntries(entries: readonly Identified[]): Promise<void> {
    const { partnerView, session } = this.attempt;
    return this.take(
      entries
        .filter(({ auxiliary }) => !auxiliary || session.agreement.auxiliary === 'keep')
        .map(({ feature, mark, earlier, line, ref, digest, partial }) => {
          if (mark) this.marked = true;
          if (mark && mark !== 'insert' && !earlier) this.marksChanges = true;
          const delivered = mark === 'delete' ? undefined : partnerView.accept(feature);
          if (!partnerView.visibility.total && partnerView.hasHidden(feature)) {
            this.attempt.report(warning('hidden-ignored', {}, { ...refOf(feature), line }));
          }
          const oldStates = earlier?.map((state) => partnerView.accept(state));
          return { ref, as: refOf(feature), line, mark, delivered, oldStates, digest, partial: partial ?? false };
        }),
    );
  }

  takeOmissions(refs: readonly Ref[], doubt: Reason | undefined): Promise<void> {
    const { partnerView } = this.attempt;
    return this.take(
      refs.map((ref) => ({
        ref,
        as: partnerView.toPartner(ref),
        mark: 'omitted',
        delivered: undefined,
        doubt,
        partial: false,
      })),
    );
  }

  followPoints(): Promise<void> {
    const { partnerView, report } = this.attempt;
    return this.topology.follow((ref, point, line) => {
      const { kind, id } = partnerView.toPartner(point);
      report(error('dangling-reference', { kind, id }, { ...partnerView.toPartner(ref), line }));
    });
  }

  private async load(claims: readonly Claim[]): Promise<Item[]> {
    const { writer, session, checkout, issue, context, fileVersion, partnerView, snapshot } = this.attempt;
    const { partialRecords } = partnerView.format.codec.abilities;
    const refs = claims.map(({ ref }) => ref);
    // No record comes twice, so what this pass has written need not be looked up.
    const newest = this.blank ? [] : writer.newest(refs);
    const strict = [context.config.operator, ...context.config.partners.values()].some(
      (agreement) => agreement.locks === 'strict',
    );
    const [versions, held, lent, owners, highest] = await Promise.all([
      newest,
      this.blank ? [] : replicasOf(writer, session, refs, newest),
      checkout &&
        loans.getMany(
          writer,
          refs.map((ref) => within(checkout.id, keyOf(ref))),
        ),
      strict || this.attempt.keepOpen ? locks.getMany(writer, refs.map(keyOf)) : undefined,
      fileVersion === undefined ? undefined : fileVersions.getMany(writer, refs.map(keyOf)),
    ]);
    return claims.map(({ ref, as, line, mark, delivered, oldStates, doubt, digest, partial }, i) => {
      const replica = held[i] && confirmUpTo(held[i], session.record.confirmed);
      const loan = lent?.[i] && confirmUpTo(lent[i], issue);
      return {
        ref,
        as,
        line,
        mark,
        delivered,
        oldStates,
        doubt,
        digest,
        partial: partial || (partialRecords && !snapshot),
        newest: versions[i],
        replica,
        loan,
        fileVersion: highest?.[i],
        lockedBy: owners?.[i],
      };
    });
  }

  private async take(claims: readonly Claim[]): Promise<void> {
    const { writer, partnerView, fileVersion, turnedDown, checkout } = this.attempt;
    const writes: Writes = { fileVersions: [], drafts: [], replicas: [], loans: [], locks: [], pendingFeed: [] };
    for (const item of await this.load(claims)) {
      if (item.replica?.delivered && item.mark !== 'omitted') this.redelivered++;
      const stored = item.newest?.feature;
      // The sender's own feature is deleted, so no gate would stop a record that means the lent one.
      if (checkout && item.newest && !stored && (await refuseReassigned(this.attempt, item))) continue;
      const hub = stored && (partnerView.of(stored) ?? { ...item.as, properties: [], geometries: [] });
      const agrees = item.newest !== undefined && sameState(hub, item.delivered, partnerView.rules);
      let verdict: Verdict = agrees
        ? { next: stored, edited: false, bases: [] }
        : (admit(this.attempt, item) ?? (await judge(this.attempt, item, hub)));
      if (agrees && item.mark === 'insert' && item.replica && !item.replica.delivered) this.echoes++;
      if (verdict.collision) {
        this.collisions.push(item.ref);
        continue;
      }
      if (!agrees && item.newest)
        this.savedBases.set(keyOf(item.ref), JSON.stringify(verdict.bases.flatMap(({ held }) => held ?? [])));
      if (turnedDown.size > 0 && verdict.next !== stored && (await this.references.isOverruled(item)))
        verdict = { ...verdict, next: stored };
      if (item.oldStates) await keepPast(writer, partnerView, item.ref, item.newest, item.oldStates);
      if (fileVersion !== undefined && fileVersion > (item.fileVersion ?? -Infinity)) {
        writes.fileVersions.push([keyOf(item.ref), fileVersion]);
        this.kinds.add(item.ref.kind);
      }
      this.noteLag(item, verdict);
      const outcome = this.change(item, verdict.next, hub, writes);
      this.heldEdits.note(item, hub, outcome.view);
      if (item.loan?.writable) this.returned++;
      if (!this.bookPlainInsert(item, outcome, writes)) await this.book(item, verdict, outcome, writes);
      if (this.digestCache) this.memorise(this.digestCache, item, outcome);
    }
    await writer.put(writes.drafts, writer.head === 0);
    await replicas.setMany(writer, writes.replicas, this.blank);
    await this.digestCache?.flush();
    await loans.setMany(writer, writes.loans);
    await locks.setMany(writer, writes.locks);
    await fileVersions.setMany(writer, writes.fileVersions);
    await pendingFeed.setMany(writer, writes.pendingFeed);
  }

  private change(item: Item, wanted: Feature | undefined, hub: Feature | undefined, writes: Writes): Outcome {
    const { writer, partnerView, context } = this.attempt;
    const stored = item.newest?.feature;
    const next = wanted && wanted.id !== item.ref.id ? { ...wanted, id: item.ref.id } : wanted;
    // An edit in a view may come to nothing in the store's terms.
    if (sameState(next, stored, EXACT)) return { stored, view: hub, revision: item.newest?.revision ?? 0 };
    const draft = {
      kind: item.ref.kind,
      id: item.ref.id,
      feature: next,
      uses: next && usesOf(next, context.config.links),
    };
    writes.drafts.push(draft);
    this.references.note(item, draft);
    this.topology.note(item.newest, draft, item.line, !partnerView.format.codec.abilities.references);
    count(this.counts, !stored ? 'insert' : next ? 'update' : 'delete');
    return {
      stored: next,
      view: next && (next === item.delivered ? next : partnerView.of(next)),
      revision: writer.head + 1,
    };
  }

  private noteLag({ as, line }: Item, { lagging }: Verdict): void {
    if (!lagging || lagging.length === 0) return;
    const fields = lagging === 'existence' ? [] : lagging.map(({ name }) => name);
    if (this.leftAloneCount++ < LIST_LIMIT) this.leftAlone.push({ ...as, line: line ?? null, fields });
  }

  private memorise(
    digestCache: SnapshotDigestCache,
    { ref, delivered, digest, replica }: Item,
    { view }: Outcome,
  ): void {
    const key = keyOf(ref);
    if (digestCache.used) this.parsed.set(key, '');
    // While files are on their way to the sender, each of its records is evidence of how far it has got.
    if (delivered)
      digestCache.note(
        key,
        !replica?.sent && sameState(view, delivered, this.attempt.partnerView.rules) ? digest : undefined,
      );
  }

  /** The commonest case of `book`, made short: a new feature, stored just as it came. */
  private bookPlainInsert(
    { ref, newest, replica, delivered }: Item,
    { view, revision }: Outcome,
    writes: Writes,
  ): boolean {
    const { session, checkout } = this.attempt;
    if (newest || replica || checkout || !view || view !== delivered || this.attempt.partnerView.isSelective)
      return false;
    session.record.delivered++;
    if (revision > 1) writes.replicas.push([within(session.name, keyOf(ref)), asDelivered(session, revision)]);
    return true;
  }

  /** Records what the sender now holds. */
  private async book(item: Item, verdict: Verdict, outcome: Outcome, writes: Writes): Promise<void> {
    const { attempt } = this;
    const { session, checkout, keepOpen, again } = attempt;
    const { replica, loan, delivered } = item;
    const key = keyOf(item.ref);
    if (!item.newest && !outcome.stored && !verdict.edited) return;
    const inserted = !item.newest?.feature && outcome.stored !== undefined;

    if (checkout && keepOpen && (inserted || (loan && (verdict.edited || delivered)))) {
      const lent = (await confirm(attempt, item, loan, outcome, verdict.bases)).replica;
      // A later issue that is already out lacks the new feature, and does not delete it by that.
      const lacking = !loan && attempt.issue < checkout.issues && { sent: [{ file: checkout.issues, state: null }] };
      writes.loans.push([within(checkout.id, key), inserted ? { ...lent, ...lacking, writable: true } : lent]);
      if (inserted && item.lockedBy === undefined) writes.locks.push([key, checkout.id]);
    }
    // A lent copy that comes back untouched says nothing of what the partner keeps. Nor does an overtaken file.
    const overtaken = again && (session.record.lastAccepted ?? 0) > again.held.delivery;
    if (!verdict.edited && (checkout || overtaken)) return;

    const own = (delivered !== undefined && (!checkout || inserted || replica?.delivered)) || undefined;
    session.record.delivered += (own ? 1 : 0) - (replica?.delivered ? 1 : 0);
    const place = within(session.name, key);
    if (session.name === OPERATOR) {
      if (own !== replica?.delivered) writes.replicas.push([place, { ...NOTHING, delivered: own }]);
      return;
    }
    const settled =
      replica && !replica.sent && own === replica.delivered && (replica.terms ?? 0) === session.termsVersion;
    if (settled && replica.state === outcome.revision && !verdict.edited && !verdict.lagging?.length) return;

    const confirmed = await confirm(attempt, item, replica, outcome, verdict.bases);
    const next = { ...confirmed.replica, delivered: own };
    if (!replica || JSON.stringify(next) !== JSON.stringify(replica)) writes.replicas.push([place, next]);
    if (!confirmed.inStep && session.record.cursor) writes.pendingFeed.push([place, true]);
  }
}
