import type { Feature } from '../../../model/feature.js';
import { keyOf } from '../../../model/feature.js';
import { isLeftOut } from '../../records/conflict.js';
import { OPERATOR } from '../../records/partner.js';
import type { EarlierLoan, Loan, ReplicaState } from '../../records/replica.js';
import { earlierLoans, loans, locks, pendingFeed, replicas, within } from '../../records/tables.js';
import type { TransactionRecord } from '../../records/transaction.js';
import type { Delivered, Evidence } from '../../replica/delivered.js';
import { delivered, evidenceOfHeld, wholeState } from '../../replica/delivered.js';
import { mayHaveLaterIssue, returned } from '../../replica/loans.js';
import { confirmed, fileSent, hasLaterCopy, holdsOnly, NOTHING } from '../../replica/protocol.js';
import { replicaKey } from '../../replica/table.js';
import type { Attempt, MergedRecord, RecordObserver } from '../types.js';
import { isStoreBlank } from './load.js';

interface Rows {
  readonly replicas: [string, ReplicaState][];
  readonly pendingFeed: [string, true][];
  readonly loans: [string, Loan][];
  readonly earlierLoans: [string, EarlierLoan][];
  readonly locks: [string, string][];
}

const noRows = (): Rows => ({ replicas: [], pendingFeed: [], loans: [], earlierLoans: [], locks: [] });

/**
 * Where a feature stands with its sender once its record is merged.
 * - `absent`: the sender does not count as having delivered it.
 * - `delivered`: a later snapshot deletes it by omitting it.
 * - `settled`: it is delivered, and the same record once more would tell nothing about the sender's copy.
 */
export type Standing = 'absent' | 'delivered' | 'settled';

/** Tells the replica protocol of each delivered record, and writes what the sender's copies may hold from now on. */
export class ReplicaUpdates implements RecordObserver {
  /** By how many the features that the sender has delivered have grown. */
  newlyDelivered = 0;
  /** Of the record that was noted last. */
  standing: Standing = 'absent';
  private rows = noRows();
  /** How far the feed had got when the file came. A held file counts as of then. */
  private readonly feed: { readonly sent: number; readonly confirmed: number };

  constructor(private readonly attempt: Attempt) {
    const { plan, session } = attempt;
    this.feed = plan.redelivery ? (plan.redelivery.held.feed ?? { sent: Infinity, confirmed: -1 }) : session.record;
  }

  note(merged: MergedRecord): void {
    const { record, verdict, facts, draft } = merged;
    this.standing = record.replica?.delivered ? 'delivered' : 'absent';
    // A feature that the owner has left out of an approval must be an edit again in the corrected file.
    if (isLeftOut(facts.recorded)) return;
    const isUnknown = !record.newest && !record.replica && !verdict.edited;
    // An omission shows nothing if the file may have been cut short, or came before the sender was sent the feature.
    const isSilent =
      record.mark === 'omitted' && !draft && (record.doubt === 'mass-delete' || !(facts.bases || merged.agrees));
    if (isUnknown || isSilent) return;
    const { checkout } = this.attempt.plan;
    if (checkout) this.noteReturn(checkout, merged);
    else this.noteInMainCopy(merged, this.evidenceForMainCopy(merged), record.delivered, record.partial);
    if (this.attempt.plan.mayBeLoanFile && draft && !merged.before) this.noteInsertInOldLoan(merged);
  }

  /** The next file from that copy will have this feature too, which must not make it pass for the fed copy. */
  private noteInsertInOldLoan({ record, revision }: MergedRecord): void {
    const { session } = this.attempt;
    const row = { state: revision, terms: session.termsVersion || undefined, first: revision, last: revision };
    this.rows.earlierLoans.push([replicaKey(session, record.ref), row]);
  }

  private evidenceForMainCopy({ record: { replica, origin, held } }: MergedRecord): Evidence {
    const { redelivery, snapshot, mayBeLoanFile } = this.attempt.plan;
    const isOtherCopy = origin && (origin.transaction ? !snapshot : replica && hasLaterCopy(replica, origin.file));
    if (isOtherCopy || mayBeLoanFile) return 'possible';
    if (!redelivery) return 'current';
    const isOvertaken = held?.get(redelivery.transaction)?.overtaken;
    return evidenceOfHeld(replica ?? NOTHING, this.feed.confirmed, isOvertaken === true);
  }

  private evidenceForLoan({ id, issues }: TransactionRecord, { record, verdict }: MergedRecord): Evidence {
    const { origin, loan, doubt } = record;
    // Each issue is a copy of its own, and a file that names none may come from any of them.
    if (origin ? origin.transaction !== id || (loan && mayHaveLaterIssue(loan, origin.file, issues)) : issues > 1)
      return 'possible';
    // A file that may be partial does not show that the copy lacks a feature, whatever the owner decides.
    if (doubt === 'missing') return 'possible';
    const { stale, force } = this.attempt.plan;
    const mayBeWrongFile = (stale && !force) || verdict.setsBack || doubt !== undefined;
    return mayBeWrongFile ? 'decided' : 'current';
  }

  private noteReturn(checkout: TransactionRecord, merged: MergedRecord): void {
    const { record, verdict, facts, before, after, revision } = merged;
    const { ref, delivered, partial, loan, replica, origin } = record;
    const { plan, session } = this.attempt;
    const isInserted = !before && after !== undefined;
    const issue = origin?.transaction === checkout.id ? origin.file : undefined;
    if (isInserted || (loan && (verdict.edited || (delivered && !holdsOnly(loan, revision, session.termsVersion))))) {
      // A later issue that is already out lacks the new feature, and does not delete it by that.
      const lacking =
        (issue ?? 1) < checkout.issues ? fileSent(NOTHING, { file: checkout.issues, state: null }) : NOTHING;
      const evidence = this.evidenceForLoan(checkout, merged);
      const event = { record: delivered, partial, evidence, stamp: issue, before, after, revision, lastSent: Infinity };
      const next = returned(loan ?? lacking, event, facts.versions);
      this.rows.loans.push([within(checkout.id, keyOf(ref)), isInserted ? { ...next, writable: true } : next]);
      if (isInserted && plan.keepOpen && record.lockedBy === undefined) this.rows.locks.push([keyOf(ref), checkout.id]);
    }
    // The sender may or may not carry the edits of a loan over into its main copy, so that may now have either state.
    if (verdict.edited && (replica || isInserted || session.record.cursor)) {
      const whole = wholeState(loan ?? replica ?? NOTHING, { record: delivered, partial, after }, facts.versions);
      this.noteInMainCopy(merged, 'possible', whole, false);
    }
  }

  /** Whether a later snapshot of the sender's may delete the feature by omitting it. */
  private countsAsDelivered({ record, before, after }: MergedRecord, evidence: Evidence): true | undefined {
    const wasDelivered = record.replica?.delivered;
    if (!record.delivered) return evidence !== 'current' && after ? wasDelivered : undefined;
    return !this.attempt.plan.checkout || !before || wasDelivered || undefined;
  }

  private noteInMainCopy(merged: MergedRecord, evidence: Evidence, state: Feature | undefined, partial: boolean): void {
    const { record, facts, before, after, revision, draft } = merged;
    const { ref, replica, origin } = record;
    const { session, partnerView } = this.attempt;
    const own = this.countsAsDelivered(merged, evidence);
    this.newlyDelivered += (own ? 1 : 0) - (replica?.delivered ? 1 : 0);
    const stored = draft ? draft.feature : record.newest?.feature;
    // The next feed takes a feature outside the scope away, and the same record then shows that the sender has kept it.
    const isCovered = stored !== undefined && partnerView.covers(stored);
    if (own) this.standing = isCovered ? 'settled' : 'delivered';
    else this.standing = 'absent';
    // Revision 1 implies its sender's replicas. See `replica/table.ts`.
    const mayBeImplied = draft !== undefined && revision === 1 && !replica;
    // The operator's base is always the newest version, so its states need not be kept.
    if (session.name === OPERATOR) {
      if (own !== replica?.delivered && !mayBeImplied)
        this.rows.replicas.push([replicaKey(session, ref), { state: null, delivered: own }]);
      return;
    }
    const { termsVersion } = session;
    if (merged.agrees && replica && own === replica.delivered && holdsOnly(replica, revision, termsVersion)) return;

    const { lastFull = 0, confirmed: confirmedNow, cursor } = session.record;
    // Nearly every record of a first import is stored just as it came, from a sender that has been sent nothing.
    if (mayBeImplied && isCovered && state === after && evidence === 'current' && !session.hasReceived) return;
    const event: Delivered = {
      record: state,
      partial,
      evidence,
      stamp: origin && !origin.transaction ? origin.file : undefined,
      before,
      after,
      revision,
      lastSent: this.feed.sent,
      fullCopy: lastFull > Math.max(0, this.feed.confirmed) ? lastFull : undefined,
    };
    const next = confirmed(delivered(replica ?? NOTHING, event, facts.versions), confirmedNow);
    const isCertain = holdsOnly(next, revision, termsVersion);
    // A record still tells us something while an unconfirmed file has another state, or if it has ruled too little out.
    const isSettled =
      evidence === 'current' ? (next.sent?.every((sent) => sent.state === revision) ?? true) : isCertain;
    if (own && !isSettled) this.standing = 'delivered';
    const isInStep = isCertain && isCovered;
    if (mayBeImplied && isInStep && !next.sent) return;
    const [key, row] = [replicaKey(session, ref), next.delivered === own ? next : { ...next, delivered: own }];
    if (!replica || JSON.stringify(row) !== JSON.stringify(replica)) this.rows.replicas.push([key, row]);
    if (!isInStep && cursor) this.rows.pendingFeed.push([key, true]);
  }

  async flush(): Promise<void> {
    const { attempt, rows } = this;
    this.rows = noRows();
    await replicas.setMany(attempt.writer, rows.replicas, isStoreBlank(attempt));
    await pendingFeed.setMany(attempt.writer, rows.pendingFeed);
    await loans.setMany(attempt.writer, rows.loans);
    await earlierLoans.setMany(attempt.writer, rows.earlierLoans);
    await locks.setMany(attempt.writer, rows.locks);
  }
}
