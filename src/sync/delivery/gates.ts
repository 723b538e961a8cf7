import { sameValue } from '../../diff/equal.js';
import { touching } from '../../diff/predicates.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type FieldEdit, getField } from '../../model/field.js';
import type { Reason } from '../records/conflict.js';
import { OPERATOR } from '../records/partner.js';
import { historyOf, lastLife } from '../records/versions.js';
import type { Attempt, Item } from './context.js';

function checkoutGate({ checkout }: Attempt, { loan, newest }: Item, next: Feature | undefined): Reason | undefined {
  if (!checkout) return undefined;
  if (loan) return loan.writable ? undefined : 'read-only';
  if (newest?.feature) return 'not-lent';
  const shapes = next ? shapesOf(next) : [];
  return checkout.region && shapes.length > 0 && !touching(checkout.region)(shapes) ? 'outside-area' : undefined;
}

function scopeGate(
  { partnerView, session }: Attempt,
  { ref, loan, newest }: Item,
  next: Feature | undefined,
): Reason | undefined {
  const before = loan ? undefined : newest?.feature;
  // An edit may well end a condition, as when planned work is marked as done. It may not leave the area.
  const stays = !next || (newest?.feature ? partnerView.reaches(next) : partnerView.covers(next));
  if ((before && !partnerView.covers(before)) || !stays) return 'out-of-scope';
  return session.agreement.readOnly.kinds.includes(ref.kind) ? 'read-only' : undefined;
}

function lockGate(
  { context, session, checkout }: Attempt,
  { lockedBy }: Item,
  owner: string | undefined,
): Reason | undefined {
  if (lockedBy === undefined || lockedBy === checkout?.id) return undefined;
  const strict = session.agreement.locks === 'strict' || context.config.partners.get(owner ?? '')?.locks === 'strict';
  return strict ? 'locked' : undefined;
}

/** The first reason why the sender may not turn the feature into `next` without a decision. */
export function gateOf(
  attempt: Attempt,
  item: Item,
  next: Feature | undefined,
  lockOwner: string | undefined,
): Reason | undefined {
  return (
    item.doubt ??
    checkoutGate(attempt, item, next) ??
    scopeGate(attempt, item, next) ??
    lockGate(attempt, item, lockOwner) ??
    (attempt.stale ? 'stale-file' : undefined)
  );
}

/** Only the operator's base is the newest version, so only its unmarked records can undo something unawares. */
function mayUndo({ session }: Attempt, { mark, oldStates, newest }: Item): boolean {
  return (
    session.name === OPERATOR &&
    (mark === undefined || mark === 'omitted') &&
    !oldStates &&
    newest?.previous !== undefined
  );
}

/** Whether inserting or omitting the feature undoes a partner's delete, or discards a partner's edit. */
export async function undoesExistence(attempt: Attempt, item: Item): Promise<boolean> {
  if (!mayUndo(attempt, item)) return false;
  const life = lastLife(await historyOf(attempt.writer, item.newest));
  return (item.delivered ? life.slice(-1) : life).some(({ sender, derived }) => sender !== null && !derived);
}

/** The edits that bring back a value which a partner has replaced. */
export async function undoingEdits(attempt: Attempt, item: Item, edits: readonly FieldEdit[]): Promise<FieldEdit[]> {
  if (edits.length === 0 || !mayUndo(attempt, item)) return [];
  const { partnerView, writer } = attempt;
  const history = (await historyOf(writer, item.newest)).flatMap(({ feature, sender }) =>
    feature ? [{ sender, view: partnerView.of(feature) }] : [],
  );
  return edits.filter((edit) => {
    const values = history.map(({ view }) => getField(view, edit));
    const replaced = values.findLastIndex((value) => !sameValue(edit, value, values.at(-1), partnerView.rules));
    if (replaced < 0 || history[replaced + 1]?.sender === null) return false;
    return values.slice(0, replaced + 1).some((value) => sameValue(edit, value, edit.value, partnerView.rules));
  });
}
