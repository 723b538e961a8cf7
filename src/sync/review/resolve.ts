import type { SizedSource } from '../../model/codec.js';
import { misuse } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { redeliver, senderSession } from '../delivery/pipeline.js';
import { blankReceipt, listDisputes } from '../delivery/receipt.js';
import type { Delivery } from '../delivery/types.js';
import { heldFile } from '../lifecycle/held-file.js';
import { findTransaction, saveTransaction } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { conflicts, within } from '../records/tables.js';
import type { HeldDelivery, TransactionRecord } from '../records/transaction.js';
import { fromFile } from './decision-file.js';
import type { ResolveOptions } from './decisions.js';
import { recordDecisions, taking } from './decisions.js';

interface HeldFile {
  readonly record: TransactionRecord;
  readonly held: HeldDelivery;
  readonly delivery: Delivery;
}

async function findHeld(context: HubContext, writer: StoreWriter, scratch: Scratch, id: string): Promise<HeldFile> {
  const record = await findTransaction(writer, id);
  const { held } = record;
  if (!held) throw misuse('wrong-state.nothing-held', { id: record.id, state: record.state });
  const session = await senderSession(context, writer, record.partner);
  const source = heldFile(writer, record.id, held);
  return { record, held, delivery: { context, writer, scratch, session, source, hash: held.hash } };
}

async function stillHeld({ record, held, delivery }: HeldFile, undecided: number): Promise<Receipt> {
  const all = conflicts.scan(delivery.writer, { prefix: within(record.id, '') });
  return {
    ...blankReceipt(delivery, 'held'),
    delivery: held.delivery,
    transaction: record.id,
    conflicts: undecided,
    problems: held.findings ?? [],
    disputes: undecided > 0 ? await listDisputes(all, 'undecided') : [],
  };
}

/** Records decisions without applying the file. The receipt lists the conflicts that are still undecided, if any. */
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
    const { record, held, delivery } = found;
    // A file that is held as a whole has no conflicts to decide, so any decision would go on to apply it. Only
    // `partner` means that: with `hub`, the owner would get the opposite of what was asked.
    const [anyConflict] = await conflicts.list(writer, { prefix: within(record.id, ''), limit: 1 });
    if (!anyConflict && take !== 'partner') throw misuse('no-such-conflict.held-whole', { transaction: record.id });
    const decide = take ? taking(take) : await fromFile(delivery, record.id, held, file as SizedSource);
    const undecided = await recordDecisions(writer, record.id, options, decide);
    await saveTransaction(writer, { ...record, held: { ...held, conflicts: undecided } });
    return stillHeld(found, undecided);
  });
}

/**
 * Applies a held delivery as decided. It stays held if a conflict is undecided, or if later changes in the hub have
 * caused new ones.
 */
export function commitTransaction(context: HubContext, id: string): Promise<Receipt> {
  return withWrite(context, async (writer, scratch) => {
    const found = await findHeld(context, writer, scratch, id);
    const { record, held, delivery } = found;
    return held.conflicts > 0 ? stillHeld(found, held.conflicts) : redeliver(delivery, record, held);
  });
}

/**
 * Records decisions, and applies the held delivery if no conflict is left undecided. If a guard objects to the file as
 * well, settling its conflicts is not enough: only taking the partner's side of the whole file overrules the guard.
 */
export async function resolveTransaction(
  context: HubContext,
  id: string,
  options: ResolveOptions,
  file?: SizedSource,
): Promise<Receipt> {
  // Use two writes: the pipeline may discard the second one, and the decisions must survive that.
  const decided = await decideTransaction(context, id, options, file);
  const takesAll = options.take === 'partner' && (options.kind ?? options.id ?? options.field) === undefined;
  const isOpen = decided.conflicts > 0 || (decided.problems.length > 0 && !takesAll);
  return isOpen ? decided : commitTransaction(context, id);
}
