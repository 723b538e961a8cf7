import type { Feature } from '../model/feature.js';
import type { Field, FieldEdit, FieldValue } from '../model/field.js';
import { fieldKey, fieldsOf, getField } from '../model/field.js';
import type { Rules } from './equal.js';
import { sameValue } from './equal.js';

/** What part a base plays in a merge. */
export interface BaseRole {
  /**
   * The keys of the fields, or all fields, in which the sender has since seen a newer value. Delivering this base's
   * value there is still no edit, but a difference from the hub is no reason for a conflict.
   */
  readonly passed?: readonly string[] | true;
  /** The sender should have left this state behind. A value from it is either an old copy's or set back on purpose. */
  readonly doubtful?: true;
}

/** A state that the sender may have started from. */
export interface Base extends BaseRole {
  readonly state: Feature;
}

export interface FieldConflict extends Field {
  readonly base: FieldValue;
  readonly hub: FieldValue;
  readonly partner: FieldValue;
  /** The sender's value is that of a doubtful base. */
  readonly setBack?: true;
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
  /** The likeliest first, and at least one. */
  readonly bases: readonly Base[];
  readonly hub: Feature;
  readonly partner: Feature;
  /** The partner's record leaves alone what it does not mention. */
  readonly partial: boolean;
  readonly rules: Rules;
}

/** A base whose value in this field the hub has replaced, perhaps without the sender knowing. */
export function replacedBase(bases: readonly Base[], hub: Feature, field: Field, rules: Rules): Base | undefined {
  const current = bases.filter(({ passed }) => passed !== true && !passed?.includes(fieldKey(field)));
  return (current.length > 0 ? current : bases).find(
    ({ state }) => !sameValue(field, getField(state, field), getField(hub, field), rules),
  );
}

/**
 * A three-way merge, field by field, where the base is any of several states. A value that some base has is no edit.
 * Any other value is one, and conflicts unless the hub still has the value of every base.
 */
export function merge({ bases, hub, partner, partial, rules }: MergeInput): Merge {
  const result: Merge = { edits: [], conflicts: [], lagging: [] };
  for (const field of partial ? fieldsOf(partner) : fieldsOf(partner, hub)) {
    const ours = getField(hub, field);
    const theirs = getField(partner, field);
    if (sameValue(field, ours, theirs, rules)) continue;

    const sources = bases.filter(({ state }) => sameValue(field, getField(state, field), theirs, rules));
    const replaced = sources.length > 0 ? bases[0] : replacedBase(bases, hub, field, rules);
    if (sources.some(({ doubtful }) => !doubtful)) result.lagging.push(field);
    else if (!replaced) result.edits.push({ part: field.part, name: field.name, value: theirs });
    else {
      const conflict = { ...field, base: getField(replaced.state, field), hub: ours, partner: theirs };
      result.conflicts.push(sources.length > 0 ? { ...conflict, setBack: true } : conflict);
    }
  }
  return result;
}
