import { existsSync } from 'node:fs';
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
import { conflicts, deliveries, ordinal, transactions, within } from '../records/tables.js';
import { summarise, type Transaction } from '../records/transaction.js';

const DEFAULT_EXTENSION_MS = 30 * 86_400_000;

export interface TransactionDetail extends Transaction {
  /** The conflicts of the held file, decided or not, with whole values. */
  readonly details: readonly Conflict[];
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
    return { ...summarise(record), details, receipt: receipt ?? null };
  });
}

export function cancelTransaction(context: HubContext, id: string): Promise<Transaction> {
  return withWrite(context, async (writer) => {
    const old = await findTransaction(writer, id);
    const record = await advance(writer, old, ['cancel'], context.now());
    const { partner } = record;
    // A partner that has left, or whose share is down, must not keep a transaction from being cancelled.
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
