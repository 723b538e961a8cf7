import { fieldChanges } from '../../../diff/compare.js';
import { EXACT, sameValue } from '../../../diff/equal.js';
import { touching } from '../../../diff/predicates.js';
import { shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import type { FieldEdit } from '../../../model/field.js';
import { getField } from '../../../model/field.js';
import type { Reason } from '../../records/conflict.js';
import { locksStrictly } from '../../records/context.js';
import { OPERATOR } from '../../records/partner.js';
import type { Authored } from '../../records/versions.js';
import { lastLife } from '../../records/versions.js';
import { possibleVersions } from '../../replica/protocol.js';
import { isFollowed } from '../../view/followed.js';
import type { Attempt, LoadedRecord } from '../types.js';

// The sender's rights. A gate gives the reason why a change of one feature needs the owner's decision.

function loanGate(
  { plan }: Attempt,
  { loan, newest, original }: LoadedRecord,
  next: Feature | undefined,
): Reason | undefined {
  const { checkout } = plan;
  if (!checkout) return undefined;
  if (loan) return loan.writable ? undefined : 'read-only';
  if (newest?.feature) return 'not-lent';
  // A line that reaches out of the area is lent whole, so each of its pieces is too.
  if (original?.op === 'split') return undefined;
  const shapes = next ? shapesOf(next) : [];
  return checkout.region && shapes.length > 0 && !touching(checkout.region)(shapes) ? 'outside-area' : undefined;
}

function scopeGate(
  { partnerView, session, plan }: Attempt,
  { ref, loan, newest }: LoadedRecord,
  next: Feature | undefined,
): Reason | undefined {
  const before = loan ? undefined : newest?.feature;
  // An edit may well end a condition, as when planned work is marked as done. It may not leave the area.
  const stays =
    !next ||
    isFollowed(plan.checkout?.follow, session.agreement.terms, next) ||
    (newest?.feature ? partnerView.reaches(next) : partnerView.covers(next));
  if ((before && !partnerView.covers(before)) || !stays) return 'out-of-scope';
  return session.agreement.readOnly.kinds.includes(ref.kind) ? 'read-only' : undefined;
}

function lockGate(
  { context, session, plan }: Attempt,
  { lockedBy }: LoadedRecord,
  owner: string | undefined,
): Reason | undefined {
  if (lockedBy === undefined || lockedBy === plan.checkout?.id) return undefined;
  return locksStrictly(context, session.agreement, owner) ? 'locked' : undefined;
}

/**
 * After a collision, a feed file may have put another feature under this ID in the sender's copy. A delete has no
 * content to show which of the two it means.
 */
function doubtOfDelete({ delivered, stamp, oldStates, loan, replica }: LoadedRecord): Reason | undefined {
  if (delivered || stamp || oldStates || loan || !replica) return undefined;
  return possibleVersions(replica).some(({ foreign }) => foreign) ? 'key-ambiguous' : undefined;
}

/**
 * Why the sender may not turn the feature into `next` without a decision. A doubt about what the record means and a
 * lack of rights are asked about separately, so that a decision on the one does not let the other pass unseen.
 */
export function gatesOf(
  attempt: Attempt,
  record: LoadedRecord,
  next: Feature | undefined,
  lockOwner: string | undefined,
): Reason[] {
  const rights =
    loanGate(attempt, record, next) ?? scopeGate(attempt, record, next) ?? lockGate(attempt, record, lockOwner);
  const reasons = [record.doubt ?? doubtOfDelete(record), rights].filter((reason) => reason !== undefined);
  return reasons.length === 0 && attempt.plan.stale ? ['stale-file'] : reasons;
}

/** The agreement names read-only fields as the hub does, so the edit is carried back to see what it touches. */
export function editsReadOnlyField(
  { session, partnerView }: Attempt,
  stored: Feature,
  edit: FieldEdit,
  delivered: Feature,
): boolean {
  const { fields } = session.agreement.readOnly;
  if (fields.length === 0) return false;
  return fieldChanges(stored, partnerView.apply(stored, [edit], delivered), EXACT).some(({ name }) =>
    fields.includes(name),
  );
}

/** The operator's base is always the newest version, so an old file of its own could undo a partner's work unawares. */
export function mayUndo({ session }: Attempt, { mark, oldStates, newest }: LoadedRecord): boolean {
  const isUnmarked = (mark === undefined || mark === 'omitted') && !oldStates;
  return session.name === OPERATOR && isUnmarked && newest?.previous !== undefined;
}

/** Whether the operator, by inserting or omitting the feature, undoes a partner's delete or discards a partner's edit. */
export function undoesExistence(attempt: Attempt, record: LoadedRecord, history: readonly Authored[]): boolean {
  if (!mayUndo(attempt, record)) return false;
  const life = lastLife(history);
  return (record.delivered ? life.slice(-1) : life).some(({ sender, derived }) => sender !== null && !derived);
}

/** The operator's edits that bring back a value which a partner has replaced. */
export function undoingEdits(
  attempt: Attempt,
  record: LoadedRecord,
  history: readonly Authored[],
  edits: readonly FieldEdit[],
): FieldEdit[] {
  if (edits.length === 0 || !mayUndo(attempt, record)) return [];
  const { partnerView } = attempt;
  const states = history.flatMap(({ feature, sender }) => (feature ? [{ sender, view: partnerView.of(feature) }] : []));
  return edits.filter((edit) => {
    const values = states.map(({ view }) => getField(view, edit));
    const replaced = values.findLastIndex((value) => !sameValue(edit, value, values.at(-1), partnerView.rules));
    if (replaced < 0 || states[replaced + 1]?.sender === null) return false;
    return values.slice(0, replaced + 1).some((value) => sameValue(edit, value, edit.value, partnerView.rules));
  });
}
