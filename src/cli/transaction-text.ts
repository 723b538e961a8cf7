import { noCounts, subjectOf, total } from '../model/change.js';
import type { Feature } from '../model/feature.js';
import { formatProblem } from '../model/problem.js';
import { fieldRows } from '../sync/base/describe.js';
import type { Checkout } from '../sync/checkout/lending.js';
import { countsText, decisionText, disputeOf, receiptLines } from '../sync/mailbox/receipt-text.js';
import { type Conflict, REASONS } from '../sync/records/conflict.js';
import type { Transaction } from '../sync/records/transaction.js';
import type { TransactionDetail } from '../sync/review/transactions.js';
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
      file && (conflicts > 0 ? `${plural(conflicts, 'conflict')} in ${file}` : `${file} awaits a decision`),
    ]
      .filter(Boolean)
      .join(', '),
  ]);
  return table([['Transaction', 'Partner', 'State', 'Opened', 'Deadline', ''], ...rows]);
}

export function checkoutLines(result: Checkout): string[] {
  return [
    `Transaction ${result.transaction} lends ${plural(result.features, 'feature')} as of revision ${result.revision}, with ${result.context} more as context.`,
    `To correct: ${result.writable}`,
    `Read-only:  ${result.readOnly}`,
    ...(result.deadline ? [`Due:        ${shortTime(result.deadline)}`] : []),
  ];
}

/** Columns wider than this together are put one below the other. */
const WIDEST = 110;

function sideBySide(rows: readonly (readonly string[])[]): string[] {
  const lines = table([['', 'base', 'hub', 'partner (the file)'], ...rows]);
  if (lines.every((line) => line.length <= WIDEST)) return lines;
  return rows.flatMap(([name, base, hub, partner]) => [
    `${name}`,
    `  base:    ${base}`,
    `  hub:     ${hub}`,
    `  partner: ${partner}`,
  ]);
}

function conflictLines(conflict: Conflict): string[] {
  const { kind, id, line, reason, other } = conflict;
  const { field, base = '', hub = '', partner = '', merged, taken, by } = disputeOf(conflict);
  const states = [conflict.base, conflict.hub, conflict.partner].map((state) => (state ?? null) as Feature | null);
  const rows =
    field === null
      ? [['(exists)', ...states.map((state) => (state ? 'yes' : 'no'))], ...fieldRows(states)]
      : [[field, base, hub, partner]];
  const notes = [
    ...(merged ? [`"--take merged" gives ${merged}`] : []),
    ...(taken && by ? [decisionText(taken, by)] : []),
  ];
  return [
    '',
    `${kind} ${id}${line ? ` (line ${line})` : ''}: ${REASONS[reason]}${other ? ` (${other.kind} ${other.id})` : ''}`,
    ...[...sideBySide(rows), ...notes].map((text) => `    ${text}`),
  ];
}

/** Nothing is in dispute where a file is held as a whole, so the owner needs to see what it would do. */
function findingLines({ findings, changes, receipt }: TransactionDetail): string[] {
  if (findings.length === 0) return [];
  const pending = receipt?.pending ?? noCounts();
  const listed = changes.map((change) => `  ${change.op} ${subjectOf(change).kind} ${subjectOf(change).id}`);
  const unshown = total(pending) - listed.length;
  return [
    '',
    'It is held as a whole:',
    ...findings.map((finding) => `  ${formatProblem(finding)}`),
    '',
    `It would apply: ${countsText(pending)}.`,
    ...listed,
    ...(unshown > 0 ? [`  and ${unshown} more. See --limit.`] : []),
  ];
}

export function detailLines(detail: TransactionDetail): string[] {
  const { details, receipt, conflicts, state } = detail;
  const unshown = conflicts - details.filter(({ decision }) => !decision).length;
  return [
    ...transactionTable([detail]),
    ...findingLines(detail),
    ...details.flatMap(conflictLines),
    ...(unshown > 0 ? ['', `and ${unshown} more. See --limit.`] : []),
    ...(receipt && state !== 'held' && receipt.outcome !== 'held'
      ? ['', `Its last file, ${receipt.file}:`, ...receiptLines(receipt)]
      : []),
  ];
}
