import { existsSync } from 'node:fs';
import type { Change } from '../../model/change.js';
import type { Problem } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import { LIST_LIMIT } from '../base/problems.js';
import { parseDeadline } from '../base/time.js';
import { advance } from '../lifecycle/advance.js';
import { expireOverdue } from '../lifecycle/expire.js';
import { activeTransactions, byNumber, findTransaction } from '../lifecycle/transactions.js';
import { withWrite } from '../lifecycle/with-write.js';
import { stage } from '../mailbox/outbox.js';
import type { Conflict } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import { OPERATOR } from '../records/partner.js';
import type { Receipt } from '../records/receipt.js';
import { conflicts, deliveries, heldChanges, heldRecords, ordinal, transactions, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { summarise, type Transaction } from '../records/transaction.js';
import { PartnerSession } from '../replica/session.js';
import { addStrays } from '../replica/table.js';

const DEFAULT_EXTENSION_MS = 30 * 86_400_000;

export interface TransactionDetail extends Transaction {
  /** The conflicts of the held file, decided or not, with whole values. */
  readonly details: readonly Conflict[];
  /** Why the file is held as a whole, apart from any conflicts. */
  readonly findings: readonly Problem[];
  /** What the held file would change, leaving out what is still in dispute. The hub's names are used. */
  readonly changes: readonly Change[];
  /** The receipt of its last file. */
  readonly receipt: Receipt | null;
}

export async function listTransactions(context: HubContext, all: boolean): Promise<{ transactions: Transaction[] }> {
  await expireOverdue(context);
  const records = await context.store.read(async (reader) =>
    all ? (await transactions.list(reader)).map(([, record]) => record).sort(byNumber) : activeTransactions(reader),
  );
  return { transactions: records.map(summarise) };
}

export async function showTransaction(context: HubContext, id: string, limit = LIST_LIMIT): Promise<TransactionDetail> {
  await expireOverdue(context);
  return context.store.read(async (reader) => {
    const record = await findTransaction(reader, id);
    const details = (await conflicts.list(reader, { prefix: within(record.id, ''), limit })).map(
      ([, conflict]) => conflict,
    );
    const receipt = record.delivery ? await deliveries.get(reader, ordinal(record.delivery)) : undefined;
    const changes = (await heldChanges.list(reader, { prefix: within(record.id, ''), limit })).map(
      ([, change]) => change,
    );
    return { ...summarise(record), details, findings: record.held?.findings ?? [], changes, receipt: receipt ?? null };
  });
}

/**
 * The sender of a cancelled file still has its edits in its own copy. Record them, so that its next feed undoes them.
 */
async function correctSender(
  context: HubContext,
  writer: StoreWriter,
  { id, partner }: TransactionRecord,
): Promise<void> {
  const session = await PartnerSession.load(context, writer, partner);
  const prefix = within(id, '');
  for await (const batch of heldRecords.scan(writer, { prefix }))
    await addStrays(
      writer,
      session,
      batch.map(([key, record]) => [key.slice(prefix.length), record]),
    );
}

export function cancelTransaction(context: HubContext, id: string): Promise<Transaction> {
  return withWrite(context, async (writer) => {
    const old = await findTransaction(writer, id);
    const mayBeFedCopy = old.type === 'delivery' || old.held?.guessed;
    if (mayBeFedCopy && context.config.partners.has(old.partner)) await correctSender(context, writer, old);
    const record = await advance(writer, old, ['cancel'], context.now());
    const { partner } = record;
    // Skip the notice if the outbox is missing: a removed partner or an unmounted share must not block the
    // cancellation.
    if (partner !== OPERATOR && existsSync(context.home.box(partner, 'outbox'))) {
      const lines = [
        `The owner has cancelled transaction ${record.id}.`,
        ...(old.held ? [`Your delivery ${old.held.delivery}, which was held, has not been applied.`] : []),
        ...(record.type === 'checkout' ? ['Its files can no longer be returned.'] : []),
      ];
      await stage(context, writer, { partner, name: `cancelled-${record.id}.txt` }, [
        Buffer.from(`${lines.join('\r\n')}\r\n`),
      ]);
    }
    return summarise(record);
  });
}

/** A duration counts from the old deadline, or from now if that has passed. */
export function extendTransaction(context: HubContext, id: string, deadline: string | undefined): Promise<Transaction> {
  return withWrite(context, async (writer) => {
    const record = await findTransaction(writer, id);
    const now = context.now();
    const start = new Date(Math.max(now.getTime(), new Date(record.deadline ?? 0).getTime()));
    const usual = context.config.partners.get(record.partner)?.deadline ?? DEFAULT_EXTENSION_MS;
    const due = deadline === undefined ? new Date(start.getTime() + usual) : parseDeadline(deadline, start, now);
    return summarise(await advance(writer, { ...record, deadline: due.toISOString() }, ['extend'], now));
  });
}
