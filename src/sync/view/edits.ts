import { carry, type Sight } from '../../diff/carry.js';
import { sameState } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import type { Codec } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type FieldEdit, getField, withEdits } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import { assign } from '../../model/json.js';

/** How a format alone sees the shapes of one geometry. */
function sightOf(codec: Codec, { kind, id }: Feature, name: string): Sight {
  return {
    show(shape) {
      const view = codec.project({ kind, id, properties: [], geometries: [[name, [shape]]] }, () => {});
      return view ? shapesOf(view) : [];
    },
    adopt: (shape) => shape,
  };
}

function restore(stored: Feature, edit: FieldEdit, codec: Codec): FieldEdit[] {
  const restored = codec.restore(edit, stored);
  const [target] = restored;
  const old =
    restored.length === 1 && target?.part === 'geometries' && (getField(stored, target) as Geometry | undefined);
  if (!old || !target) return restored;
  const view = (getField(
    codec.project(stored, () => {}),
    edit,
  ) ?? []) as Geometry;
  if (view === old) return restored;
  const carried = carry(old, view, (target.value ?? []) as Geometry, sightOf(codec, stored, target.name));
  return [{ ...target, value: carried.length > 0 ? carried : target.value }];
}

/** Carries edits made in a format's projection back to the stored feature. The editor's notes come along. */
export function applyEdits(stored: Feature, edits: readonly FieldEdit[], delivered: Feature, codec: Codec): Feature {
  if (edits.length === 0) return stored;
  const edited = withEdits(
    stored,
    edits.flatMap((edit) => restore(stored, edit, codec)),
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
