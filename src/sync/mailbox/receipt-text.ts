import type { Counts } from '../../model/change.js';
import type { FieldValue } from '../../model/field.js';
import { formatProblem } from '../../model/problem.js';
import { describeValue } from '../base/describe.js';
import { type Conflict, REASONS } from '../records/conflict.js';
import type { Dispute, MatchCounts, Receipt } from '../records/receipt.js';

export function countsText({ inserted, updated, deleted }: Counts): string {
  return `${inserted} inserted, ${updated} updated, ${deleted} deleted`;
}

export function matchesText({ key, content, similarity }: MatchCounts): string[] {
  return key + content + similarity > 0
    ? [`Matched without IDs: ${key} by key, ${content} by identical content, ${similarity} by similarity.`]
    : [];
}

export function disputeOf({ as, line, reason, field, other, base, hub, partner, merged, decision }: Conflict): Dispute {
  const values = field && {
    base: describeValue(field, base as FieldValue, partner as FieldValue),
    hub: describeValue(field, hub as FieldValue, base as FieldValue),
    partner: describeValue(field, partner as FieldValue, base as FieldValue),
    merged: merged === undefined ? undefined : describeValue(field, merged, base as FieldValue),
  };
  const taken =
    decision?.take === 'value' && merged !== undefined && JSON.stringify(decision.value) === JSON.stringify(merged)
      ? 'merged'
      : decision?.take;
  return {
    ...as,
    line: line ?? null,
    reason,
    field: field?.name ?? null,
    other,
    ...values,
    taken,
    by: decision?.by,
  };
}

/** A conflict as its sender may see it. */
export function disputeInReceipt(conflict: Conflict): Dispute {
  const dispute = disputeOf(conflict);
  const { base, hub, partner, merged, ...withoutValues } = dispute;
  return conflict.confidential ? withoutValues : dispute;
}

const DECIDERS = { operator: 'by the owner', policy: 'by the agreement', force: 'by the owner' } as const;
const WINNERS = {
  hub: "the hub's side was kept",
  partner: "the file's side was taken",
  merged: 'both edits were combined',
  value: 'a corrected value was taken',
} as const;

export function decisionText(taken: keyof typeof WINNERS, by: keyof typeof DECIDERS): string {
  return `Decided ${DECIDERS[by]}: ${WINNERS[taken]}.`;
}

export function disputeLines({
  kind,
  id,
  line,
  reason,
  field,
  other,
  base,
  hub,
  partner,
  merged,
  taken,
  by,
}: Dispute): string[] {
  const subject = `${line ? `line ${line}: ` : ''}${kind} ${id}${field === null ? '' : `, ${field}`}`;
  const lines = [`${subject}: ${REASONS[reason]}${other ? ` (${other.kind} ${other.id})` : ''}`];
  if (hub !== undefined) lines.push(`    base:    ${base}`, `    hub:     ${hub}`, `    file:    ${partner}`);
  if (merged !== undefined) lines.push(`    merged:  ${merged}`);
  if (taken && by) lines.push(`    ${decisionText(taken, by)}`);
  return lines;
}

function verdict(receipt: Receipt): string[] {
  const { outcome, transaction, conflicts, revision } = receipt;
  const dry = receipt.delivery === null;
  const returned =
    transaction && !dry ? [`Check-out ${transaction} ${receipt.keptOpen ? 'stays open' : 'is closed'}.`] : [];
  const closing = receipt.returns ? returned : [];
  switch (outcome) {
    case 'applied':
      return [
        dry ? `Would apply: ${countsText(receipt)}.` : `Applied as revision ${revision}: ${countsText(receipt)}.`,
        ...closing,
      ];
    case 'unchanged':
      return ['Accepted. It changes nothing.', ...closing];
    case 'duplicate':
      return [
        `This is a duplicate of delivery ${receipt.duplicateOf}, which was already applied. It was not applied again.`,
      ];
    case 'held': {
      const held = dry ? 'Would be held' : `Held as transaction ${transaction}`;
      if (conflicts === 0) return [`${held}: the file as a whole awaits the owner's decision. Nothing was applied.`];
      return [
        `${held}: ${conflicts} ${conflicts === 1 ? 'conflict awaits' : 'conflicts await'} the owner's decision. Nothing was applied.`,
      ];
    }
    case 'refused':
      return ['Refused. Nothing was applied. Correct the file and deliver it again.'];
  }
}

function list(title: string, lines: readonly string[], more: number): string[] {
  if (lines.length === 0) return [];
  return ['', title, ...lines.map((line) => `  ${line}`), ...(more > 0 ? [`  and ${more} more`] : [])];
}

/** A receipt in words, without its problems. The lines still hold users' text as it is. */
export function receiptLines(receipt: Receipt): string[] {
  const { disputes, leftAlone, recognised = [], renumbered = 0, newIds = [] } = receipt;
  const lagging = leftAlone.map(
    ({ kind, id, fields }) => `${kind} ${id}: ${fields.join(', ') || 'inserted or deleted since'}`,
  );
  return [
    ...verdict(receipt),
    ...(receipt.matches ? matchesText(receipt.matches) : []),
    ...list(
      'Matched by similarity:',
      recognised.map(({ kind, id, line, score }) => `line ${line}: ${kind} ${id}, score ${score}`),
      (receipt.matches?.similarity ?? 0) - recognised.length,
    ),
    ...list(
      `Recognised under new IDs (${renumbered}):`,
      newIds.map(({ kind, id, line, sentAs }) => `${line ? `line ${line}: ` : ''}${kind} ${id} was sent as ${sentAs}`),
      renumbered - newIds.length,
    ),
    ...list('Conflicts:', disputes.flatMap(disputeLines), receipt.conflicts + receipt.decided - disputes.length),
    ...list(
      `Left alone, because the file only has an older state of them (${receipt.lagging}):`,
      lagging,
      receipt.lagging - lagging.length,
    ),
  ];
}

export function receiptFileLines(receipt: Receipt): string[] {
  const { delivery, file, from, time, hash, problems } = receipt;
  const heading = [
    `Receipt for delivery ${delivery}`,
    `File:     ${file}`,
    `From:     ${from}`,
    `Time:     ${time}`,
    `SHA-256:  ${hash}`,
  ];
  return [...heading, '', ...receiptLines(receipt), ...list('Problems:', problems.map(formatProblem), 0)];
}
