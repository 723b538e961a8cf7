import { sameValue } from '../../diff/equal.js';
import { touching } from '../../diff/predicates.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type FieldEdit, getField } from '../../model/field.js';
import { OPERATOR } from '../partners.js';
import { historyOf, lastLife } from '../versions.js';
import type { Reason } from './conflict.js';
import type { Context, Item } from './context.js';

function checkoutGate({ checkout }: Context, { loan, newest }: Item, next: Feature | undefined): Reason | undefined {
  if (!checkout) return undefined;
  if (loan) return loan.writable ? undefined : 'read-only';
  if (newest?.feature) return 'not-lent';
  const shapes = next ? shapesOf(next) : [];
  return checkout.region && shapes.length > 0 && !touching(checkout.region)(shapes) ? 'outside-area' : undefined;
}

function scopeGate(
  { lens, party }: Context,
  { ref, loan, newest }: Item,
  next: Feature | undefined,
): Reason | undefined {
  const before = loan ? undefined : newest?.feature;
  // An edit may well end a condition, as when planned work is marked as done. It may not leave the area.
  const stays = !next || (newest?.feature ? lens.reaches(next) : lens.covers(next));
  if ((before && !lens.covers(before)) || !stays) return 'out-of-scope';
  return party.agreement.readOnly.kinds.includes(ref.kind) ? 'read-only' : undefined;
}

function lockGate(
  { site, party, checkout }: Context,
  { lockedBy }: Item,
  owner: string | undefined,
): Reason | undefined {
  if (lockedBy === undefined || lockedBy === checkout?.id) return undefined;
  const strict = party.agreement.locks === 'strict' || site.config.partners.get(owner ?? '')?.locks === 'strict';
  return strict ? 'locked' : undefined;
}

/** The first reason why the sender may not turn the feature into `next` without a decision. */
export function gateOf(
  context: Context,
  item: Item,
  next: Feature | undefined,
  lockOwner: string | undefined,
): Reason | undefined {
  return (
    item.doubt ??
    checkoutGate(context, item, next) ??
    scopeGate(context, item, next) ??
    lockGate(context, item, lockOwner) ??
    (context.stale ? 'stale-file' : undefined)
  );
}

/** Only the operator's base is the newest version, so only its unmarked records can undo something unawares. */
function mayUndo({ party }: Context, { mark, oldStates, newest }: Item): boolean {
  return (
    party.name === OPERATOR &&
    (mark === undefined || mark === 'omitted') &&
    !oldStates &&
    newest?.previous !== undefined
  );
}

/** Whether inserting or omitting the feature undoes a partner's delete, or discards a partner's edit. */
export async function undoesExistence(context: Context, item: Item): Promise<boolean> {
  if (!mayUndo(context, item)) return false;
  const life = lastLife(await historyOf(context.writer, item.newest));
  return (item.delivered ? life.slice(-1) : life).some(({ sender, derived }) => sender !== null && !derived);
}

/** The edits that bring back a value which a partner has replaced. */
export async function undoingEdits(context: Context, item: Item, edits: readonly FieldEdit[]): Promise<FieldEdit[]> {
  if (edits.length === 0 || !mayUndo(context, item)) return [];
  const { lens, writer } = context;
  const history = (await historyOf(writer, item.newest)).flatMap(({ feature, sender }) =>
    feature ? [{ sender, view: lens.view(feature) }] : [],
  );
  return edits.filter((edit) => {
    const values = history.map(({ view }) => getField(view, edit));
    const replaced = values.findLastIndex((value) => !sameValue(edit, value, values.at(-1), lens.rules));
    if (replaced < 0 || history[replaced + 1]?.sender === null) return false;
    return values.slice(0, replaced + 1).some((value) => sameValue(edit, value, edit.value, lens.rules));
  });
}
