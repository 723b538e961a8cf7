import type { Feature } from '../model/feature.js';
import { type Field, type FieldEdit, type FieldValue, fieldKey, fieldsOf, getField } from '../model/field.js';
import { type Rules, sameValue } from './equal.js';

/** A state that the sender may hold. */
export interface Base {
  readonly state: Feature;
  /** Keys of fields whose value here the sender is known to have left behind. */
  readonly passed?: readonly string[];
}

export interface FieldConflict extends Field {
  readonly base: FieldValue;
  readonly hub: FieldValue;
  readonly partner: FieldValue;
}

export interface Merge {
  /** The sender's edits that nobody contests. */
  readonly edits: FieldEdit[];
  readonly conflicts: FieldConflict[];
  /** Fields where the sender merely holds an older value. */
  readonly lagging: Field[];
}

/** All states are in the sender's view. */
export interface MergeInput {
  /** Earliest first, and at least one. */
  readonly bases: readonly Base[];
  readonly hub: Feature;
  readonly partner: Feature;
  /** The partner's record leaves alone what it does not mention. */
  readonly partial: boolean;
  readonly rules: Rules;
}

/** A three-way merge, field by field, where the base is any of several states. */
export function merge({ bases, hub, partner, partial, rules }: MergeInput): Merge {
  const result: Merge = { edits: [], conflicts: [], lagging: [] };
  for (const field of partial ? fieldsOf(partner) : fieldsOf(partner, hub)) {
    const ours = getField(hub, field);
    const theirs = getField(partner, field);
    if (sameValue(field, ours, theirs, rules)) continue;

    const key = fieldKey(field);
    const held = bases.filter((base) => !base.passed?.includes(key)).map((base) => getField(base.state, field));
    if (held.some((value) => sameValue(field, value, theirs, rules))) result.lagging.push(field);
    else if (held.every((value) => sameValue(field, value, ours, rules)))
      result.edits.push({ part: field.part, name: field.name, value: theirs });
    else result.conflicts.push({ ...field, base: held[0], hub: ours, partner: theirs });
  }
  return result;
}

/** True where the record holds a value that none of the bases has. */
export function isEdited({ bases, partner, partial, rules }: Omit<MergeInput, 'hub'>): boolean {
  const last = bases.at(-1);
  if (!last) return true;
  const { edits, conflicts } = merge({ bases, hub: last.state, partner, partial, rules });
  return edits.length + conflicts.length > 0;
}
