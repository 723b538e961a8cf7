import type { Feature } from '../model/feature.js';
import type { Field, FieldEdit, FieldValue } from '../model/field.js';
import { fieldKey, fieldsOf, getField } from '../model/field.js';
import { isVersion } from '../model/version.js';
import type { Rules } from './equal.js';
import { sameValue } from './equal.js';

/** Limits on how a base counts in a merge. */
export interface BaseRole {
  /**
   * The fields (by `fieldKey`, or `true` for all) in which the sender has seen a newer value than this base's. If the
   * sender delivers this base's value, that is still not an edit. But if it edits such a field, the hub's differing
   * from this base causes no conflict.
   */
  readonly passed?: readonly string[] | true;
  /**
   * The sender should no longer have this state. If it delivers a value from it, the file is an outdated copy or the
   * value was set back on purpose. The hub cannot tell which, so that is a conflict.
   */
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
  /** The sender's edits that are not in conflict. */
  readonly edits: FieldEdit[];
  readonly conflicts: FieldConflict[];
  /** Fields that the sender has not edited, but has an outdated value of. The hub's value is kept. */
  readonly lagging: Field[];
}

/** All states are in the sender's view. */
export interface MergeInput {
  /** The likeliest first, and at least one. */
  readonly bases: readonly Base[];
  readonly hub: Feature;
  readonly partner: Feature;
  /** The partner's record is partial: a field that it omits is unchanged, not removed. */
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
 * A three-way merge, field by field, for a sender that may have started from any of several bases. A delivered value
 * that equals some base's is not an edit. Any other value is an edit, and it is a conflict if the hub's value differs
 * from any base's.
 *
 * For example, with bases DN=80 and DN=100, and DN=100 in the hub: a delivered 80 is only outdated, so the hub keeps
 * 100. A delivered 150 is a conflict, since the sender may have edited 80 without ever seeing 100.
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
    else if (isVersion(field)) result.lagging.push(field);
    else {
      const conflict = { ...field, base: getField(replaced.state, field), hub: ours, partner: theirs };
      result.conflicts.push(sources.length > 0 ? { ...conflict, setBack: true } : conflict);
    }
  }
  return result;
}
