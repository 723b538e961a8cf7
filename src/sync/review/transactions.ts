import { keyOf } from '../../model/feature.js';
import { misuse } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import { parseDeadline } from '../base/time.js';
import { advance } from '../lifecycle/advance.js';
import { checkState } from '../lifecycle/state-token.js';
import { findTransaction } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import { stageNotice, stageReceipt } from '../mailbox/notices.js';
import type { HubContext } from '../records/context.js';
import { logDropped } from '../records/fate.js';
import type { Receipt } from '../records/receipt.js';
import { type DecisionOptions, type Remark, type Review, reviewOf } from '../records/review.js';
import { conflicts, heldChanges, heldRecords, loans, within } from '../records/tables.js';
import { summarise, type Transaction, type TransactionRecord, withReview } from '../records/transaction.js';
import { canBeReopened } from '../replica/returned-loans.js';
import { PartnerSession } from '../replica/session.js';
import { addStrays } from '../replica/table.js';

// The owner's decisions that apply no file: reject, cancel, extend and reopen.

export interface RejectOptions extends DecisionOptions {
  readonly reason: string;
  /** On single features, by the hub's kinds and IDs. */
  readonly remarks?: readonly Remark[];
}

export interface DeadlineOptions extends DecisionOptions {
  /** A date, or a duration. */
  readonly deadline?: string;
}

const DEFAULT_EXTENSION_MS = 30 * 86_400_000;

/** Runs a decision in one write. */
function deciding<T>(
  context: HubContext,
  id: string,
  action: Review['action'],
  options: DecisionOptions,
  work: (writer: StoreWriter, record: TransactionRecord, review: Review) => Promise<T>,
): Promise<T> {
  return withWrite(context, async (writer) => {
    const record = await findTransaction(writer, id);
    await checkState(writer, record, options.state);
    const review = { ...reviewOf(action, options, context.now()), delivery: record.held?.delivery };
    return work(writer, record, review);
  });
}

/** The sender of a dropped file still has its edits in its own copy. Record them, so that its next feed undoes them. */
async function correctSender(
  context: HubContext,
  writer: StoreWriter,
  { id, type, partner, held }: TransactionRecord,
): Promise<void> {
  const mayBeFedCopy = type === 'delivery' || held?.guessed;
  if (!mayBeFedCopy || !context.config.partners.has(partner)) return;
  const session = await PartnerSession.load(context, writer, partner);
  const prefix = within(id, '');
  for await (const batch of heldRecords.scan(writer, { prefix }))
    await addStrays(
      writer,
      session,
      batch.map(([key, record]) => [key.slice(prefix.length), record]),
    );
}

/** A remark under the names that the sender knows the feature by. It may be about one that should have been changed. */
async function forSender(
  context: HubContext,
  writer: StoreWriter,
  { id: transaction, partner }: TransactionRecord,
  { kind, id, text }: Remark,
): Promise<Remark> {
  const key = within(transaction, keyOf({ kind, id }));
  const [conflict] = await conflicts.list(writer, { prefix: within(key, ''), limit: 1 });
  const as = (await heldRecords.get(writer, key))?.as ?? conflict?.[1].as;
  if (as) return { kind: as.kind, id: as.id, text };
  if (!((await loans.get(writer, key)) ?? (await heldChanges.get(writer, key))))
    throw misuse('not-in-delivery.unchanged', { transaction }, { kind, id });
  const session = await PartnerSession.load(context, writer, partner);
  return { ...session.partnerView(await session.format(writer)).toPartner({ kind, id }), text };
}

/** Drops a held file, and tells its sender why. A loan stays open for the corrected file. Gives the new receipt. */
export async function rejectTransaction(context: HubContext, id: string, options: RejectOptions): Promise<Receipt> {
  if (!options?.reason?.trim()) throw misuse('bad-call.no-reason', {});
  return deciding(context, id, 'reject', options, async (writer, record, decision) => {
    const { held, type, partner } = record;
    if (!held) throw misuse('wrong-state.nothing-held', { id: record.id, state: record.state });
    const remarks: Remark[] = [];
    for (const remark of options.remarks ?? []) remarks.push(await forSender(context, writer, record, remark));
    const review = { ...decision, ...(remarks.length > 0 && { remarks }) };
    await correctSender(context, writer, record);
    await advance(writer, withReview(record, review), [type === 'checkout' ? 'reject' : 'cancel'], context.now());
    const receipt = await logDropped(writer, held.delivery, 'rejected', review);
    await stageReceipt(context, writer, partner, receipt, true);
    return receipt;
  });
}

export function cancelTransaction(
  context: HubContext,
  id: string,
  options: DecisionOptions = {},
): Promise<Transaction> {
  return deciding(context, id, 'cancel', options, async (writer, record, review) => {
    const { held, type, partner } = record;
    await correctSender(context, writer, record);
    const cancelled = await advance(writer, withReview(record, review), ['cancel'], context.now());
    if (held) await logDropped(writer, held.delivery, 'cancelled', review);
    const { reason, delivery } = review;
    await stageNotice(context, writer, partner, {
      event: 'cancelled',
      transaction: record.id,
      delivery,
      isLoan: type === 'checkout',
      reason,
    });
    return summarise(cancelled);
  });
}

/** A duration counts from `start`. */
function deadlineFrom(
  context: HubContext,
  { partner }: TransactionRecord,
  start: Date,
  given: string | undefined,
): string {
  const usual = context.config.partners.get(partner)?.deadline ?? DEFAULT_EXTENSION_MS;
  return (
    given === undefined ? new Date(start.getTime() + usual) : parseDeadline(given, start, context.now())
  ).toISOString();
}

/** A duration counts from the old deadline, or from now if that has passed. */
export function extendTransaction(
  context: HubContext,
  id: string,
  options: DeadlineOptions = {},
): Promise<Transaction> {
  return deciding(context, id, 'extend', options, async (writer, record, review) => {
    const now = context.now();
    const start = new Date(Math.max(now.getTime(), new Date(record.deadline ?? 0).getTime()));
    const deadline = deadlineFrom(context, record, start, options.deadline);
    const extended = await advance(writer, withReview({ ...record, deadline }, review), ['extend'], now);
    await stageNotice(context, writer, record.partner, {
      event: 'extended',
      transaction: record.id,
      deadline,
      reason: review.reason,
    });
    return summarise(extended);
  });
}

/** Opens a returned check-out again, with its locks. It keeps its deadline, unless that has passed or one is given. */
export function reopenTransaction(
  context: HubContext,
  id: string,
  options: DeadlineOptions = {},
): Promise<Transaction> {
  return deciding(context, id, 'reopen', options, async (writer, record, review) => {
    const now = context.now();
    if (record.type !== 'checkout') throw misuse('wrong-state.no-loan', { id: record.id });
    if (record.state === 'committed' && !(await canBeReopened(writer, record)))
      throw misuse('wrong-state.not-kept', { id: record.id });
    const hasPassed = record.deadline !== undefined && new Date(record.deadline) <= now;
    const deadline =
      hasPassed || options.deadline !== undefined
        ? deadlineFrom(context, record, now, options.deadline)
        : record.deadline;
    const reopened = await advance(writer, withReview({ ...record, deadline }, review), ['reopen'], now);
    await stageNotice(context, writer, record.partner, {
      event: 'reopened',
      transaction: record.id,
      deadline,
      reason: review.reason,
    });
    return summarise(reopened);
  });
}
