import type { Site } from '../site.js';
import { advance } from './advance.js';
import { activeTransactions, type TransactionRecord } from './record.js';

/** Deadlines are stored, not timed, so they fall whether or not anything was running. */
export async function expireOverdue(site: Site): Promise<TransactionRecord[]> {
  const now = site.now();
  const overdue = ({ state, deadline }: TransactionRecord): boolean =>
    state === 'open' && deadline !== undefined && new Date(deadline) <= now;
  if (!(await site.store.read(activeTransactions)).some(overdue)) return [];
  return site.store.write(async (writer) => {
    const expired: TransactionRecord[] = [];
    for (const record of await activeTransactions(writer)) {
      if (overdue(record)) expired.push(await advance(writer, record, ['expire'], now));
    }
    return expired;
  });
}
