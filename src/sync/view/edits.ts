import { sameState } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import type { Codec } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { type FieldEdit, withEdits } from '../../model/field.js';
import { assign } from '../../model/json.js';

/** Carries edits made in a format's projection back to the stored feature. The editor's notes come along. */
export function applyEdits(stored: Feature, edits: readonly FieldEdit[], delivered: Feature, codec: Codec): Feature {
  if (edits.length === 0) return stored;
  const edited = withEdits(
    stored,
    edits.flatMap((edit) => codec.restore(edit, stored)),
  );
  const notes = delivered.notes?.reduce((all, [name, note]) => assign(all, name, note), stored.notes);
  return notes ? { ...edited, notes } : edited;
}

/** Of several old states in a file, the base is the one that is current here; failing that, the last. */
export function chooseOldState(
  states: readonly Feature[] | undefined,
  current: Feature | undefined,
  rules: Rules,
): Feature | undefined {
  return states?.find((state) => sameState(state, current, rules)) ?? states?.at(-1);
}
