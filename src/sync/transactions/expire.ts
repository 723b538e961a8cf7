import { notify } from '../notify.js';
import type { Site } from '../site.js';
import { advance } from './advance.js';
import { activeTransactions, type TransactionRecord } from './record.js';
import { summarise } from './summary.js';

/** Deadlines are stored, not timed, so they fall whether or not anything was running. */
export async function expireOverdue(site: Site): Promise<void> {
  const now = site.now();
  const overdue = ({ state, deadline }: TransactionRecord): boolean =>
    state === 'open' && deadline !== undefined && new Date(deadline) <= now;
  if (!(await site.store.read(activeTransactions)).some(overdue)) return;
  const fallen = await site.store.write(async (writer) => {
    const expired: TransactionRecord[] = [];
    for (const record of await activeTransactions(writer)) {
      if (overdue(record)) expired.push(await advance(writer, record, ['expire'], now));
    }
    return expired;
  });
  for (const record of fallen)
    await notify(site, { event: 'expiry', partner: record.partner, transaction: summarise(record) });
}
