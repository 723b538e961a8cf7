import { basename } from 'node:path';
import { noCounts, total } from '../../model/change.js';
import { printable } from '../base/describe.js';
import { LIST_LIMIT } from '../base/problems.js';
import { stage } from '../mailbox/outbox.js';
import { disputeInReceipt, receiptFileLines } from '../mailbox/receipt-text.js';
import type { Conflict } from '../records/conflict.js';
import { OPERATOR } from '../records/partner.js';
import type { Dispute, Receipt } from '../records/receipt.js';
import { deliveries, hashes, ordinal, within } from '../records/tables.js';
import { isRenumbering } from '../replica/renaming.js';
import type { Outcome } from './decide.js';
import { sequenceNumber } from './sequence.js';
import type { Delivery, Evaluation, Plan } from './types.js';

/** A receipt whose delivery has its number. */
export type NumberedReceipt = Receipt & { readonly delivery: number };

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
  const { repeats } = attempt.plan;
  if (outcome.type === 'hold')
    return { outcome: 'held', pending: counts, problems: [...outcome.findings, ...problems] };
  if (outcome.type === 'ignore' && repeats !== undefined) return { outcome: 'duplicate', duplicateOf: repeats };
  return { outcome: total(counts) > 0 ? 'applied' : 'unchanged', ...counts, decided: attempt.conflictLog.decided };
}

/** What an outcome comes to, before any of it is recorded. */
export async function draftReceipt(delivery: Delivery, outcome: Outcome): Promise<Receipt> {
  if (outcome.type === 'duplicate') return { ...blankReceipt(delivery, 'duplicate'), duplicateOf: outcome.of };
  if (outcome.type === 'refuse') return { ...blankReceipt(delivery, 'refused'), problems: outcome.problems };
  const { attempt, lagging, leftAlone, matches, recognised, problems } = outcome.evaluation;
  const { checkout, keepOpen, redelivery } = attempt.plan;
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
  const text = `${receiptFileLines(receipt).map(printable).join('\r\n')}\r\n`;
  const name = `receipt-${String(delivery).padStart(6, '0')}${wasHeld ? '-decided' : ''}.txt`;
  await stage(context, writer, { partner: session.name, name }, [Buffer.from(text)]);
  return receipt;
}
