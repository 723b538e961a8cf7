import type { Transaction } from '../sync/transactions/summary.js';
import { plural, shortTime, table } from './terminal.js';

export function transactionTable(transactions: readonly Transaction[]): string[] {
  const rows = transactions.map(({ id, type, partner, state, opened, deadline, features, file, conflicts }) => [
    id,
    partner ?? '(operator)',
    state,
    shortTime(opened),
    shortTime(deadline),
    [
      type === 'checkout' && `${plural(features, 'feature')} lent`,
      file && `${plural(conflicts, 'conflict')} in ${file}`,
    ]
      .filter(Boolean)
      .join(', '),
  ]);
  return table([['Transaction', 'Partner', 'State', 'Opened', 'Deadline', ''], ...rows]);
}
