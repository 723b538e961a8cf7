import { existsSync } from 'node:fs';
import type { Conflict } from '../intake/conflict.js';
import type { Receipt } from '../intake/receipt.js';
import { stage } from '../outbox.js';
import { OPERATOR } from '../partners.js';
import { LIST_LIMIT } from '../problems.js';
import { changing, type Site } from '../site.js';
import { conflicts, deliveries, ordinal, transactions, within } from '../tables.js';
import { parseDeadline } from '../time.js';
import { advance } from './advance.js';
import { expireOverdue } from './expire.js';
import { activeTransactions, byNumber, findTransaction } from './record.js';
import { summarise, type Transaction } from './summary.js';

const DEFAULT_EXTENSION_MS = 30 * 86_400_000;

export interface TransactionDetail extends Transaction {
  /** The conflicts of the held file, decided or not, with whole values. */
  readonly details: readonly Conflict[];
  /** The receipt of its last file. */
  readonly receipt: Receipt | null;
}

export async function listTransactions(site: Site, all: boolean): Promise<{ transactions: Transaction[] }> {
  await expireOverdue(site);
  const records = await site.store.read(async (reader) =>
    all ? (await transactions.list(reader)).map(([, record]) => record).sort(byNumber) : activeTransactions(reader),
  );
  return { transactions: records.map(summarise) };
}

export async function showTransaction(site: Site, id: string, limit = LIST_LIMIT): Promise<TransactionDetail> {
  await expireOverdue(site);
  return site.store.read(async (reader) => {
    const record = await findTransaction(reader, id);
    const details = (await conflicts.list(reader, { prefix: within(record.id, ''), limit })).map(
      ([, conflict]) => conflict,
    );
    const receipt = record.delivery ? await deliveries.get(reader, ordinal(record.delivery)) : undefined;
    return { ...summarise(record), details, receipt: receipt ?? null };
  });
}

export function cancelTransaction(site: Site, id: string): Promise<Transaction> {
  return changing(site, async (writer) => {
    const old = await findTransaction(writer, id);
    const record = await advance(writer, old, ['cancel'], site.now());
    const { partner } = record;
    // A partner that has left, or whose share is down, must not keep a transaction from being cancelled.
    if (partner !== OPERATOR && existsSync(site.home.box(partner, 'outbox'))) {
      const lines = [
        `The owner has cancelled transaction ${record.id}.`,
        ...(old.held ? [`Your delivery ${old.held.delivery}, which was held, has not been applied.`] : []),
        ...(record.type === 'checkout' ? ['Its files can no longer be returned.'] : []),
      ];
      await stage(site, writer, { partner, name: `cancelled-${record.id}.txt` }, [
        Buffer.from(`${lines.join('\r\n')}\r\n`),
      ]);
    }
    return summarise(record);
  });
}

/** A duration counts from the old deadline, or from now if that has passed. */
export function extendTransaction(site: Site, id: string, deadline: string | undefined): Promise<Transaction> {
  return changing(site, async (writer) => {
    const record = await findTransaction(writer, id);
    const now = site.now();
    const start = new Date(Math.max(now.getTime(), new Date(record.deadline ?? 0).getTime()));
    const usual = site.config.partners.get(record.partner)?.deadline ?? DEFAULT_EXTENSION_MS;
    const due = deadline === undefined ? new Date(start.getTime() + usual) : parseDeadline(deadline, start, now);
    return summarise(await advance(writer, { ...record, deadline: due.toISOString() }, ['extend'], now));
  });
}
