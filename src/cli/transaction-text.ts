import type { Feature } from '../model/feature.js';
import { formatProblem } from '../model/problem.js';
import { fieldRows } from '../sync/base/describe.js';
import type { Checkout } from '../sync/checkout/lending.js';
import { countsText, decisionText, disputeOf, receiptLines } from '../sync/mailbox/receipt-text.js';
import { type Conflict, REASONS } from '../sync/records/conflict.js';
import type { Receipt } from '../sync/records/receipt.js';
import type { Review } from '../sync/records/review.js';
import type { Transaction } from '../sync/records/transaction.js';
import type { TransactionDetail } from '../sync/review/show.js';
import { changeLines } from './change-text.js';
import { plural, shortTime, table } from './terminal.js';

export function transactionTable(transactions: readonly Transaction[]): string[] {
  const rows = transactions.map(
    ({ id, type, partner, state, opened, deadline, features, file, conflicts, awaitsApproval }) => [
      id,
      partner ?? '(operator)',
      state,
      shortTime(opened),
      shortTime(deadline),
      [
        type === 'checkout' && `${plural(features, 'feature')} lent`,
        file &&
          (conflicts > 0
            ? `${plural(conflicts, 'conflict')} in ${file}`
            : `${file} awaits ${awaitsApproval ? 'approval' : 'a decision'}`),
      ]
        .filter(Boolean)
        .join(', '),
    ],
  );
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

function nextPage(all: number, offset: number, shown: number): string[] {
  const left = all - offset - shown;
  return left > 0 ? [`and ${left} more. See --offset ${offset + shown}, or --limit.`] : [];
}

/** One page of what a held file or a dry run would change, with old and new values. */
export function pendingLines(
  { changes = [], changeCount = 0 }: Pick<Receipt, 'changes' | 'changeCount'>,
  offset = 0,
): string[] {
  if (changeCount === 0) return [];
  const lines = changes.flatMap((change) =>
    changeLines(
      change,
      change.fields.map((field) => ({ ...field, before: field.before ?? undefined, after: field.after ?? undefined })),
    ),
  );
  return ['', ...lines, ...nextPage(changeCount, offset, changes.length)];
}

export function reviewText({ action, by, reason }: Review): string {
  const done = {
    approve: 'approved',
    reject: 'rejected',
    cancel: 'cancelled',
    reopen: 'reopened',
    extend: 'extended',
    revert: 'reverted',
  }[action];
  return `${done} by ${by}${reason ? `: ${reason}` : ''}`;
}

function reviewLines(review: Review): string[] {
  const { time, delivery, remarks = [] } = review;
  return [
    `${shortTime(time)}  ${delivery ? `delivery ${delivery} ` : ''}${reviewText(review)}`,
    ...remarks.map(({ kind, id, text }) => `    ${kind} ${id}: ${text}`),
  ];
}

function lentLines({ lent, features }: TransactionDetail, offset: number): string[] {
  const byKind = new Map<string, string[]>();
  for (const { kind, id } of lent) byKind.set(kind, [...(byKind.get(kind) ?? []), id]);
  if (byKind.size === 0) return [];
  return [
    ...[...byKind].map(([kind, ids]) => `${kind}: ${ids.join(', ')}`),
    ...nextPage(features, offset, lent.length),
  ];
}

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? ['', title, ...lines.map((line) => `  ${line}`)] : [];

function heldLines(detail: TransactionDetail, offset: number): string[] {
  const { details, findings, conflicts, pending, stateToken } = detail;
  // A mass delete is one finding. Its features are listed among the changes.
  const massDelete = findings.find(({ code }) => code === 'mass-delete');
  const isSummed = massDelete !== undefined;
  const hasDisputes =
    conflicts > Number(massDelete?.params?.count ?? 0) ||
    details.some(({ reason, decision }) => !decision && reason !== 'mass-delete');
  const listed = details.filter(({ reason, decision }) => decision || !isSummed || reason !== 'mass-delete');
  const unshown = isSummed || offset > 0 ? 0 : conflicts - details.filter(({ decision }) => !decision).length;
  return [
    ...section('Found in the file as a whole:', findings.map(formatProblem)),
    ...listed.flatMap(conflictLines),
    ...(unshown > 0 ? ['', `and ${unshown} more. See --offset ${details.length}, or --limit.`] : []),
    '',
    `${hasDisputes ? 'Apart from what is in dispute, it' : 'It'} would apply: ${countsText(pending)}.`,
    ...pendingLines(detail, offset),
    '',
    `To decide on just what is shown here, add --state ${stateToken}`,
  ];
}

export function detailLines(detail: TransactionDetail, offset = 0): string[] {
  const { receipt, state, reviews } = detail;
  const last =
    receipt && receipt.outcome !== 'held' ? ['', `Its last file, ${receipt.file}:`, ...receiptLines(receipt)] : [];
  return [
    ...transactionTable([detail]),
    ...section('On loan:', lentLines(detail, offset)),
    ...section('Decisions:', reviews.flatMap(reviewLines)),
    ...(state === 'held' ? heldLines(detail, offset) : last),
  ];
}
