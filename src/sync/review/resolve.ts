import { error, GeodeltaError, misuse } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { LIST_LIMIT } from '../base/problems.js';
import { blankReceipt, commit, draftReceipt, issueReceipt, saveConflicts } from '../delivery/conclude.js';
import type { DeliveryOptions } from '../delivery/context.js';
import { evaluate, type Job } from '../delivery/evaluate.js';
import type { SizedSource } from '../io/source.js';
import { advance } from '../lifecycle/advance.js';
import { heldFile } from '../lifecycle/held-file.js';
import { findTransaction, saveTransaction } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import { disputeInReceipt } from '../mailbox/receipt-text.js';
import type { HubContext } from '../records/context.js';
import type { Dispute, Receipt } from '../records/receipt.js';
import { conflicts, within } from '../records/tables.js';
import type { HeldDelivery, TransactionRecord } from '../records/transaction.js';
import { PartnerSession } from '../replica/session.js';
import { fromFile, type ResolveOptions, recordDecisions, taking } from './decisions.js';

interface BaseVersion {
  readonly record: TransactionRecord;
  readonly held: HeldDelivery;
  readonly job: Job;
}

async function findHeld(context: HubContext, writer: StoreWriter, scratch: Scratch, id: string): Promise<BaseVersion> {
  const record = await findTransaction(writer, id);
  const { held } = record;
  if (!held) throw misuse('wrong-state.nothing-held', { id: record.id, state: record.state });
  const session = await PartnerSession.load(context, writer, record.partner);
  await session.noticePickups(writer);
  return {
    record,
    held,
    job: { context, writer, scratch, session, source: heldFile(writer, record.id, held), hash: held.hash },
  };
}

async function stillHeld({ record, held, job }: BaseVersion, undecided: number): Promise<Receipt> {
  const disputes: Dispute[] = [];
  for await (const batch of conflicts.scan(job.writer, { prefix: within(record.id, '') })) {
    const open = batch.filter(([, { decision }]) => !decision).slice(0, LIST_LIMIT - disputes.length);
    disputes.push(...open.map(([, conflict]) => disputeInReceipt(conflict)));
    if (disputes.length >= Math.min(LIST_LIMIT, undecided)) break;
  }
  return {
    ...blankReceipt(job, 'held'),
    delivery: held.delivery,
    transaction: record.id,
    conflicts: undecided,
    disputes,
  };
}

/** Judges the held file again, against the newest revision and with the recorded decisions. */
async function judgeAgain({ record, held, job }: BaseVersion): Promise<Receipt> {
  const { writer, context } = job;
  const checkout = record.type === 'checkout' ? record : undefined;
  const options: DeliveryOptions = {
    ...held,
    readOnlyFile: held.context,
    force: false,
    checkout,
    again: { transaction: record.id, held },
  };
  try {
    const evaluation = await evaluate(job, options);
    const receipt = {
      ...(await draftReceipt(job, options, evaluation)),
      delivery: held.delivery,
      transaction: record.id,
    };
    if (receipt.outcome !== 'held') {
      await commit(job, options, evaluation, receipt, held.delivery);
      return await issueReceipt(job, receipt, held.delivery, '-decided');
    }
    await writer.discard();
    await saveConflicts(job, record.id, evaluation);
    await advance(
      writer,
      { ...record, held: { ...held, conflicts: receipt.conflicts } },
      ['decide', 'hold'],
      context.now(),
    );
    return receipt;
  } catch (cause) {
    if (!(cause instanceof GeodeltaError) || cause.category !== 'refused') throw cause;
    throw new GeodeltaError('refused', [...cause.problems, error('decisions-refused', { id: record.id })]);
  }
}

/** Records decisions, and commits nothing. The receipt says what is still undecided, which may be nothing. */
export async function decideTransaction(
  context: HubContext,
  id: string,
  options: ResolveOptions,
  file?: SizedSource,
): Promise<Receipt> {
  const { take } = options;
  if (take && !['hub', 'partner', 'merged'].includes(take)) throw misuse('bad-call.take', {});
  if (Boolean(take) === Boolean(file)) throw misuse('bad-call.take-or-file', {});
  return withWrite(context, async (writer, scratch) => {
    const found = await findHeld(context, writer, scratch, id);
    const decide = take ? taking(take) : await fromFile(file as SizedSource, found.job.session, scratch);
    const undecided = await recordDecisions(writer, found.record.id, options, decide);
    await saveTransaction(writer, { ...found.record, held: { ...found.held, conflicts: undecided } });
    return stillHeld(found, undecided);
  });
}

/** Applies a held delivery as decided. It stays held while anything is undecided, or if the hub has moved under it. */
export function commitTransaction(context: HubContext, id: string): Promise<Receipt> {
  return withWrite(context, async (writer, scratch) => {
    const found = await findHeld(context, writer, scratch, id);
    return found.held.conflicts > 0 ? stillHeld(found, found.held.conflicts) : judgeAgain(found);
  });
}

/** Records decisions, and commits the held delivery once none is lacking. */
export async function resolveTransaction(
  context: HubContext,
  id: string,
  options: ResolveOptions,
  file?: SizedSource,
): Promise<Receipt> {
  const decided = await decideTransaction(context, id, options, file);
  // Judging may discard what it writes, so the decisions are committed before it starts.
  return decided.conflicts > 0 ? decided : commitTransaction(context, id);
}
