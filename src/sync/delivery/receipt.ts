import { basename } from 'node:path';
import { noCounts, total } from '../../model/change.js';
import { LIST_LIMIT } from '../base/problems.js';
import { stageReceipt } from '../mailbox/notices.js';
import { disputeInReceipt } from '../mailbox/receipt-text.js';
import type { Conflict } from '../records/conflict.js';
import { OPERATOR } from '../records/partner.js';
import type { Dispute, NumberedReceipt, Receipt } from '../records/receipt.js';
import type { Remark, Review } from '../records/review.js';
import { deliveries, hashes, ordinal, within } from '../records/tables.js';
import { isRenumbering } from '../replica/renaming.js';
import type { Outcome } from './decide.js';
import { replacedBy } from './hold.js';
import { stageFindings } from './rules/stage-findings.js';
import { sequenceNumber } from './sequence.js';
import type { Attempt, Delivery, Evaluation, Plan } from './types.js';

export function blankReceipt(
  { context, writer, session, source, hash }: Delivery,
  outcome: Receipt['outcome'],
): Receipt {
  return {
    outcome,
    delivery: null,
    file: basename(source.name),
    hash,
    from: session.name === OPERATOR ? null : session.name,
    time: context.now().toISOString(),
    revision: writer.head,
    ...noCounts(),
    conflicts: 0,
    decided: 0,
    disputes: [],
    lagging: 0,
    leftAlone: [],
    problems: [],
  };
}

/** The first conflicts, as their sender may see them. */
export async function listDisputes(
  batches: AsyncIterable<readonly (readonly [key: string, conflict: Conflict])[]>,
  which: 'all' | 'undecided',
): Promise<Dispute[]> {
  const disputes: Dispute[] = [];
  for await (const batch of batches) {
    for (const [, conflict] of batch) {
      if (which === 'undecided' && conflict.decision) continue;
      if (disputes.push(disputeInReceipt(conflict)) === LIST_LIMIT) return disputes;
    }
  }
  return disputes;
}

function renumberedIn({ exchanges }: Plan): Pick<Receipt, 'renumbered' | 'newIds'> {
  const all = exchanges.filter(isRenumbering);
  const newIds = all.slice(0, LIST_LIMIT).map(({ as, line, sentAs }) => ({ ...as, line: line ?? null, sentAs }));
  return all.length > 0 ? { renumbered: all.length, newIds } : {};
}

function headline(outcome: Outcome & { evaluation: Evaluation }): Partial<Receipt> {
  const { attempt, counts, problems } = outcome.evaluation;
  const { repeats, redelivery } = attempt.plan;
  // What the owner has overridden stays in the receipt.
  const shown = redelivery?.held.findings ?? [];
  if (outcome.type === 'hold') {
    const findings = [...shown, ...outcome.findings];
    const isClean = findings.length + attempt.conflictLog.undecided === 0;
    return {
      outcome: 'held',
      pending: counts,
      ...(isClean && { awaitsApproval: true }),
      problems: [...findings, ...problems],
    };
  }
  if (outcome.type === 'ignore' && repeats !== undefined) return { outcome: 'duplicate', duplicateOf: repeats };
  return {
    outcome: total(counts) > 0 ? 'applied' : 'unchanged',
    ...counts,
    decided: attempt.conflictLog.decided,
    problems: [...shown, ...problems],
  };
}

/** The owner's approval of a held file, with its remarks on the features that are left out. */
async function approvalOf({ plan: { redelivery }, conflictLog }: Attempt): Promise<Review | undefined> {
  if (!redelivery?.review) return undefined;
  const remarks: Remark[] = [];
  for await (const batch of conflictLog.withReason('left-out'))
    for (const { as, decision } of batch) if (decision?.remark) remarks.push({ ...as, text: decision.remark });
  return { ...redelivery.review, delivery: redelivery.held.delivery, ...(remarks.length > 0 && { remarks }) };
}

/** What an outcome comes to, before any of it is recorded. */
export async function draftReceipt(delivery: Delivery, outcome: Outcome): Promise<Receipt> {
  if (outcome.type === 'duplicate') return { ...blankReceipt(delivery, 'duplicate'), duplicateOf: outcome.of };
  if (outcome.type === 'refuse') return { ...blankReceipt(delivery, 'refused'), problems: outcome.problems };
  const { attempt, lagging, leftAlone, matches, recognised, problems } = outcome.evaluation;
  const { checkout, keepOpen, redelivery } = attempt.plan;
  const review = outcome.type === 'hold' ? undefined : await approvalOf(attempt);
  const answered = outcome.type === 'ignore' ? 0 : outcome.evaluation.input.answer?.count;
  const replaces = outcome.type === 'ignore' ? [] : replacedBy(outcome.evaluation);
  return {
    ...blankReceipt(delivery, 'unchanged'),
    ...(redelivery && { transaction: redelivery.transaction }),
    ...(checkout && { transaction: checkout.id, returns: true, keptOpen: keepOpen }),
    conflicts: attempt.conflictLog.undecided,
    disputes: await listDisputes(attempt.conflictLog.all(), outcome.type === 'hold' ? 'undecided' : 'all'),
    lagging,
    leftAlone,
    ...(Object.values(matches).some(Boolean) && { matches, recognised }),
    ...renumberedIn(attempt.plan),
    ...(answered && { answered }),
    ...(review && { review }),
    ...(replaces.length > 0 && { replaces }),
    problems,
    ...headline(outcome),
  };
}

/** Remembers the bytes of a partner's file that is not applied. One that came out of sequence is meant to come again. */
async function noteUnapplied(
  { writer, session, hash }: Delivery,
  { delivery, problems }: NumberedReceipt,
): Promise<void> {
  const key = within(session.name, hash);
  if (problems.some(({ code }) => code === 'out-of-sequence') || (await hashes.get(writer, key))) return;
  await hashes.set(writer, key, { delivery, snapshot: false, confirmed: session.record.confirmed, unapplied: true });
}

/** Logs a delivery, saves its sender's record, and stages the receipt for a partner's outbox. */
export async function issueReceipt(sender: Delivery, draft: NumberedReceipt, wasHeld: boolean): Promise<Receipt> {
  const { context, writer, session } = sender;
  const receipt = { ...draft, revision: writer.head };
  const { delivery, outcome, file } = receipt;
  await deliveries.set(writer, ordinal(delivery), receipt);
  session.noteReceipt(delivery, outcome === 'refused' ? undefined : sequenceNumber(session.agreement.sequence, file));
  await session.save(writer);
  if (session.name === OPERATOR) return receipt;
  if (outcome === 'held' || outcome === 'refused') await noteUnapplied(sender, receipt);
  await stageFindings(sender, receipt, wasHeld);
  await stageReceipt(context, writer, session.name, receipt, wasHeld);
  return receipt;
}
