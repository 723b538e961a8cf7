import { notify } from '../mailbox/notify.js';
import type { HubContext } from '../records/context.js';
import type { TransactionRecord } from '../records/transaction.js';
import { summarise } from '../records/transaction.js';
import { advance } from './advance.js';
import { activeTransactions } from './transactions.js';

/**
 * Expires the check-outs whose deadline has passed. Deadlines are stored and checked here, with no timers, so they also
 * take effect if no process was running at the time.
 */
export async function expireOverdue(context: HubContext): Promise<void> {
  const now = context.now();
  const overdue = ({ state, deadline }: TransactionRecord): boolean =>
    state === 'open' && deadline !== undefined && new Date(deadline) <= now;
  if (!(await context.store.read(activeTransactions)).some(overdue)) return;
  const fallen = await context.store.write(async (writer) => {
    const expired: TransactionRecord[] = [];
    for (const record of await activeTransactions(writer)) {
      if (overdue(record)) expired.push(await advance(writer, record, ['expire'], now));
    }
    return expired;
  });
  for (const record of fallen)
    await notify(context, { event: 'expiry', partner: record.partner, transaction: summarise(record) });
}
