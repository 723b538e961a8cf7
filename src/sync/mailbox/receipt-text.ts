import { CATALOGUES, type ReceiptWords, receiptWords } from '../../language/catalogues.js';
import type { Language } from '../../language/languages.js';
import { problemText } from '../../language/problem-text.js';
import { type Counts, total } from '../../model/change.js';
import { keyOf, type Ref } from '../../model/feature.js';
import type { FieldValue } from '../../model/field.js';
import { describeValue, printable } from '../base/describe.js';
import { type Conflict, REASONS, type Reason } from '../records/conflict.js';
import type { Dispute, MatchCounts, Receipt } from '../records/receipt.js';

// Receipts in words, for the outbox, the command line and the portal. This file also runs in a browser.

/** The name under a decision whose maker gave none. */
const UNSIGNED = 'operator';

export function countsText({ inserted, updated, deleted }: Counts, language: Language = 'en'): string {
  return receiptWords(language)('counts', { inserted, updated, deleted });
}

export function matchesText(matches: MatchCounts, language: Language = 'en'): string[] {
  const { key, content, similarity } = matches;
  return key + content + similarity > 0 ? [receiptWords(language)('matches', matches)] : [];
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

export function decisionText(
  taken: NonNullable<Dispute['taken']>,
  by: NonNullable<Dispute['by']>,
  language: Language = 'en',
): string {
  const t = receiptWords(language);
  return t('decided', { by, result: t(`taken.${taken}`) });
}

export function reasonText(reason: Reason, language: Language): string {
  return CATALOGUES[language].reasons[reason] ?? REASONS[reason];
}

/** Rows of a label and a value, with the values in one column that starts no further left than `column`. */
function labelled(rows: readonly (readonly [label: string, value: unknown])[], column: number): string[] {
  const width = Math.max(column, ...rows.map(([label]) => label.length + 2));
  return rows.map(([label, value]) => `${label}:`.padEnd(width) + value);
}

/** The lines of a text that the owner has written, set off from ours. */
export function indented(text: string): string[] {
  return text.split(/\r?\n/).map((line) => `  ${line}`);
}

/** The owner's reason for a decision, if it has given one. */
export function reasonLines(reason: string | undefined, language: Language): string[] {
  if (!reason) return [];
  const label = receiptWords(language)('reason');
  return reason.includes('\n') ? [label, ...indented(reason)] : [`${label} ${reason}`];
}

function recordName(t: ReceiptWords, { kind, id, line }: Ref & { line?: number | null }): string {
  return `${line ? `${t('line', { line })}: ` : ''}${kind} ${id}`;
}

function linesOfDispute(dispute: Dispute, language: Language): string[] {
  const t = receiptWords(language);
  const { reason, field, other, taken, by } = dispute;
  const subject = `${recordName(t, dispute)}${field === null ? '' : `, ${field}`}`;
  const sides = (['base', 'hub', 'partner', 'merged'] as const).filter((side) => dispute[side] !== undefined);
  const details = labelled(
    sides.map((side) => [t(side), dispute[side]]),
    9,
  );
  if (taken && by) details.push(decisionText(taken, by, language));
  return [
    `${subject}: ${reasonText(reason, language)}${other ? ` (${other.kind} ${other.id})` : ''}`,
    ...details.map((line) => `    ${line}`),
  ];
}

export const disputeLines = (dispute: Dispute): string[] => linesOfDispute(dispute, 'en');

/** The file had changes, but each was decided against it. */
export function isTurnedDown({ outcome, disputes }: Receipt): boolean {
  return outcome === 'unchanged' && disputes.some(({ taken }) => taken === 'hub');
}

/**
 * The conflicts to list one by one, and how many more there are. Features that the owner has left out are listed apart,
 * and the undecided deletes of a mass delete are summed up by one problem.
 */
export function conflictsOf(receipt: Receipt): { listed: Dispute[]; undecided: number; more: number } {
  const { disputes, conflicts, decided, problems } = receipt;
  const massDelete = problems.find(({ code }) => code === 'mass-delete');
  const isSummed = ({ reason, taken }: Dispute): boolean => !!massDelete && reason === 'mass-delete' && !taken;
  const summed = Math.min(conflicts, Number(massDelete?.params?.count ?? 0));
  const others = disputes.filter((dispute) => !isSummed(dispute));
  return {
    listed: others.filter(({ reason }) => reason !== 'left-out'),
    undecided: conflicts - summed,
    more: Math.max(0, conflicts - summed + decided - others.length),
  };
}

/** The features that the owner has left out of an approval or remarked on in a rejection, with any remark. */
export function remarksOf({ review, disputes }: Receipt): (Ref & { leftOut: boolean; text?: string })[] {
  const leftOut = review?.action !== 'reject';
  const remarks = new Map<string, Ref & { leftOut: boolean; text?: string }>();
  for (const { kind, id, reason } of disputes)
    if (reason === 'left-out') remarks.set(keyOf({ kind, id }), { kind, id, leftOut: true });
  for (const remark of review?.remarks ?? []) remarks.set(keyOf(remark), { ...remark, leftOut });
  return [...remarks.values()];
}

function heldLines(receipt: Receipt, language: Language): string[] {
  const t = receiptWords(language);
  const { transaction, pending, awaitsApproval } = receipt;
  const dry = receipt.delivery === null;
  const held = dry ? t('wouldBeHeld') : t('held', { transaction });
  const count = conflictsOf(receipt).undecided;
  const why = count > 0 ? t('heldConflicts', { held, count }) : t('heldWhole', { held });
  return [
    awaitsApproval ? t(dry ? 'wouldAwaitApproval' : 'awaitsApproval', { transaction }) : why,
    ...(pending && total(pending) > 0 ? [t('pending', { counts: countsText(pending, language) })] : []),
  ];
}

function outcomeLines(receipt: Receipt, language: Language): string[] {
  const t = receiptWords(language);
  const { outcome, transaction, revision, returns, keptOpen, review } = receipt;
  const dry = receipt.delivery === null;
  const closing = returns && transaction && !dry ? [t(keptOpen ? 'staysOpen' : 'closed', { transaction })] : [];
  const approval = review?.action === 'approve' ? [t('approved')] : [];
  switch (outcome) {
    case 'applied':
      return [
        t(dry ? 'wouldApply' : 'applied', { revision, counts: countsText(receipt, language) }),
        ...approval,
        ...closing,
      ];
    case 'unchanged':
      if (isTurnedDown(receipt)) return [t(dry ? 'wouldBeTurnedDown' : 'turnedDown'), ...closing];
      return [t(dry ? 'wouldChangeNothing' : 'unchanged'), ...approval, ...closing];
    case 'duplicate':
      return [t('duplicate', { delivery: receipt.duplicateOf })];
    case 'held':
      return heldLines(receipt, language);
    case 'refused':
      return [t('refused')];
  }
}

/** What has become of a delivery by now, or in a dry run what would. The first line can stand alone. */
export function verdictLines(receipt: Receipt, language: Language): string[] {
  const t = receiptWords(language);
  const { fate, returns, transaction, revision, answered, replaces = [] } = receipt;
  if (fate === 'rejected') return [t(fate), ...(returns ? [t('correctAndReturn', { transaction })] : [])];
  if (fate) return [t(fate, { revision, counts: countsText(receipt, language) })];
  const replacing =
    replaces.length > 0 ? [t('replaces', { count: replaces.length, deliveries: replaces.join(', ') })] : [];
  const answer = answered === undefined ? [] : [t('answer', { count: answered })];
  return [...outcomeLines(receipt, language), ...answer, ...replacing];
}

function list(t: ReceiptWords, title: string, lines: readonly string[], more = 0): string[] {
  if (lines.length === 0) return [];
  return ['', title, ...[...lines, ...(more > 0 ? [t('more', { count: more })] : [])].map((line) => `  ${line}`)];
}

/** How the file's records were recognised, and which of them were passed over as outdated. */
export function matchingLines(receipt: Receipt, language: Language): { recognised: string[]; leftAlone: string[] } {
  const t = receiptWords(language);
  const { matches, recognised = [], renumbered = 0, newIds = [], lagging, leftAlone } = receipt;
  const similar = recognised.map((record) => t('score', { feature: recordName(t, record), score: record.score }));
  const renamed = newIds.map((record) => t('sentAs', { feature: recordName(t, record), id: record.sentAs }));
  const outdated = leftAlone.map(
    ({ kind, id, fields }) => `${kind} ${id}: ${fields.join(', ') || t('insertedOrDeleted')}`,
  );
  return {
    recognised: [
      ...(matches ? matchesText(matches, language) : []),
      ...list(t, t('similar'), similar, (matches?.similarity ?? 0) - similar.length),
      ...list(t, t('renumbered', { count: renumbered }), renamed, renumbered - renamed.length),
    ],
    leftAlone: list(t, t('leftAlone', { count: lagging }), outdated, lagging - outdated.length),
  };
}

/** Who decided and why, and what it said of single features. */
function reviewLines(receipt: Receipt, language: Language): string[] {
  const t = receiptWords(language);
  const { review } = receipt;
  const remarks = remarksOf(receipt);
  const lines = remarks.flatMap(({ kind, id, text }) => {
    if (text?.includes('\n')) return [`${kind} ${id}:`, ...indented(text)];
    return [text ? `${kind} ${id}: ${text}` : `${kind} ${id}`];
  });
  return [
    ...(review && review.by !== UNSIGNED ? [t('reviewer', { name: review.by })] : []),
    ...reasonLines(review?.reason, language),
    ...list(t, t(remarks[0]?.leftOut ? 'leftOut' : 'remarks'), lines),
  ];
}

/** A receipt in words, without its problems. The lines still hold users' text as it is. */
export function receiptLines(receipt: Receipt, language: Language = 'en'): string[] {
  const t = receiptWords(language);
  const { recognised, leftAlone } = matchingLines(receipt, language);
  const { listed, more } = conflictsOf(receipt);
  const disputed = listed.flatMap((dispute) => linesOfDispute(dispute, language));
  return [
    ...verdictLines(receipt, language),
    ...reviewLines(receipt, language),
    ...recognised,
    ...list(t, t('conflicts'), disputed, more),
    ...leftAlone,
  ];
}

export function receiptFileLines(receipt: Receipt, language: Language = 'en'): string[] {
  const t = receiptWords(language);
  const { delivery, file, from, time, hash } = receipt;
  const facts = [
    [t('file'), file],
    [t('from'), from],
    [t('time'), time],
    ['SHA-256', hash],
  ] as const;
  const problems = receipt.problems.map((problem) => problemText(problem, language));
  return [
    t('title', { delivery }),
    ...labelled(facts, 10),
    '',
    ...receiptLines(receipt, language),
    ...list(t, t('problems'), problems),
  ];
}

/** The content of a text file for a partner, with the line ends that Notepad expects. */
export function textFile(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\r\n`).join('');
}
