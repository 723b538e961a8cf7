import { sameState } from '../../../diff/compare.js';
import { EXACT } from '../../../diff/equal.js';
import type { Feature } from '../../../model/feature.js';
import { keyOf } from '../../../model/feature.js';
import { error, warning } from '../../../model/problem.js';
import { withNewVersion } from '../../../model/version.js';
import type { Draft } from '../../../store/store.js';
import { readTogether } from '../../records/batched-reads.js';
import { redirect, usesOf } from '../../view/links.js';
import { keepPast } from '../../view/past.js';
import type { Attempt, Facts, IncomingRecord, LoadedRecord, MergedRecord, RecordObserver, Verdict } from '../types.js';
import type { Collisions } from './collisions.js';
import { loadFacts, needsLookups, plainFacts } from './facts.js';
import type { KindNames } from './kind-names.js';
import { loadRecords } from './load.js';
import { verdictOn } from './verdict.js';

/** How many records have their facts loaded at once. With more, the garbage collector has to copy most of those. */
const GROUP = 256;

interface Compared {
  readonly record: LoadedRecord;
  /** The feature in the sender's view. */
  readonly hub: Feature | undefined;
  readonly agrees: boolean;
  facts: Facts;
}

/** Merges the records of one attempt batch by batch: writes their versions, and tells the observers of each. */
export class RecordMerger {
  constructor(
    private readonly attempt: Attempt,
    private readonly collisions: Collisions,
    private readonly kindNames: KindNames,
    private readonly observers: readonly RecordObserver[],
  ) {}

  /** Compares each record with the hub, and loads its facts. Undefined for a record that the agreement ignores. */
  private async compare(records: readonly LoadedRecord[]): Promise<(Compared | undefined)[]> {
    const { attempt } = this;
    const { partnerView, session } = attempt;
    const lacking: Compared[] = [];
    const compared = records.map((record) => {
      const { as, newest } = record;
      if (!newest && session.agreement.ignoreNew.includes(as.kind)) return undefined;
      // A feature that the sender's format cannot hold still exists, and so is compared as an empty one.
      const hub = newest?.feature && (partnerView.of(newest.feature) ?? { ...as, properties: [], geometries: [] });
      let agrees = newest !== undefined && sameState(hub, record.delivered, partnerView.rules);
      if (hub && !agrees) {
        record = this.reconciled(record, hub);
        agrees = sameState(hub, record.delivered, partnerView.rules);
      }
      const one = { record, hub, agrees, facts: plainFacts(attempt, record, hub) };
      if (needsLookups(attempt, record, agrees)) lacking.push(one);
      return one;
    });
    if (lacking.length === 0) return compared;
    await readTogether(attempt.writer, (writer) => {
      const together = { ...attempt, writer };
      return lacking.map(async (one) => {
        one.facts = await loadFacts(together, one.record, one.hub, one.agrees);
      });
    });
    return compared;
  }

  async merge(records: readonly IncomingRecord[]): Promise<void> {
    const { attempt, observers } = this;
    const { writer, partnerView } = attempt;
    const drafts: Draft[] = [];
    const loaded = await this.kindNames.prepare(await loadRecords(attempt, records));
    let group: (Compared | undefined)[] = [];
    for (let i = 0; i < loaded.length; i++) {
      if (i % GROUP === 0) group = await this.compare(loaded.slice(i, i + GROUP));
      const compared = group[i % GROUP];
      const { ref, as, line, newest, oldStates } = loaded[i] as LoadedRecord;
      if (!compared) {
        attempt.report(warning('records-ignored', {}, { kind: as.kind, line }));
        continue;
      }
      const { hub, agrees, facts } = compared;
      let { record } = compared;
      for (const { view } of facts.bases ?? []) if (view && view !== hub) record = this.reconciled(record, view);
      // The ID now stands for no living feature, so no gate would stop a record that means the lent one.
      if (facts.reassignedTo && !hub && (newest || !this.collisions.hasMade(ref))) {
        attempt.report(error('id-reassigned', { id: facts.reassignedTo }, { ...as, line }));
        continue;
      }
      const verdict = this.unlessTurnedDown(record, verdictOn(attempt, record, hub, facts));
      this.collisions.note(record, verdict, agrees);
      if (verdict.identity === 'collision') continue;
      if (oldStates) await keepPast(writer, partnerView, ref, newest, oldStates);
      const merged = this.resultOf(record, facts, verdict, hub, agrees);
      if (merged.draft) drafts.push(merged.draft);
      for (const observer of observers) observer.note(merged);
    }
    await writer.put(drafts, writer.head === 0);
    for (const observer of observers) if (observer.flush) await observer.flush();
  }

  /** The record without what the sender's software has done to a view that it may have had. */
  private reconciled(record: LoadedRecord, sent: Feature): LoadedRecord {
    const delivered = record.delivered && this.attempt.partnerView.reconcile(record.delivered, sent);
    return delivered === record.delivered ? record : { ...record, delivered };
  }

  /** Leaves out a change that a decision on a link turned down in an earlier attempt, and logs that decision again. */
  private unlessTurnedDown({ ref, newest }: LoadedRecord, verdict: Verdict): Verdict {
    const { plan, conflictLog } = this.attempt;
    const conflict = plan.turnedDown.size > 0 && verdict.next !== newest?.feature && plan.turnedDown.get(keyOf(ref));
    if (!conflict) return verdict;
    conflictLog.ask(conflict, []);
    return { ...verdict, next: newest?.feature };
  }

  /** Moves the links that an earlier attempt has found to follow a split or a join. */
  private relinked(feature: Feature): Feature {
    const { plan, context } = this.attempt;
    const relinks = plan.relinks.size > 0 ? plan.relinks.get(keyOf(feature)) : undefined;
    return relinks?.reduce((one, { from, to }) => redirect(one, context.config.links, from, to), feature) ?? feature;
  }

  private resultOf(
    record: LoadedRecord,
    facts: Facts,
    verdict: Verdict,
    before: Feature | undefined,
    agrees: boolean,
  ): MergedRecord {
    const { context, partnerView, nextRevision } = this.attempt;
    const { kind, id } = record.ref;
    const { delivered, newest } = record;
    const next =
      verdict.next && delivered && !newest?.feature ? this.kindNames.adopt(verdict.next, delivered) : verdict.next;
    const edited = next && this.relinked(next.id === id ? next : { ...next, id });
    // An edit in the sender's view may come to nothing in the store, as when it only rounds a coordinate.
    if (sameState(edited, record.newest?.feature, EXACT)) {
      const revision = record.newest?.revision ?? 0;
      return { record, facts, verdict, agrees, before, after: before, revision, draft: undefined };
    }
    const feature = edited && withNewVersion(edited, newest?.feature, delivered);
    const draft = { kind, id, feature, uses: feature && usesOf(feature, context.config.links) };
    const after = feature && (feature === record.delivered ? feature : partnerView.of(feature));
    facts.versions.add(nextRevision, feature, after);
    return { record, facts, verdict, agrees, before, after, revision: nextRevision, draft };
  }
}
