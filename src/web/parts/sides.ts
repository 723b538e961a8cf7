import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { type Field, fieldsOf, getField } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import type { Conflict } from '../../sync/records/conflict.js';

export type Side = 'base' | 'hub' | 'partner' | 'merged';
export type Take = Exclude<Side, 'base'>;

export function sidesOf({ merged }: Conflict): Side[] {
  return merged === undefined ? ['base', 'hub', 'partner'] : ['base', 'hub', 'partner', 'merged'];
}

/** Where a conflict has no field, each side is a whole feature, or none. */
export function stateOf(conflict: Conflict, side: Side): Feature | undefined {
  return conflict.field ? undefined : ((conflict[side] ?? undefined) as Feature | undefined);
}

export function isDrawn({ field }: Conflict): boolean {
  return !field || field.part === 'geometries';
}

export function geometryOf(conflict: Conflict, side: Side): Geometry {
  if (conflict.field) return isDrawn(conflict) ? ((conflict[side] ?? []) as Geometry) : [];
  const state = stateOf(conflict, side);
  return state ? shapesOf(state) : [];
}

/** Each field in question, with its value on each side. */
export function rowsOf(conflict: Conflict): { field: Field; values: unknown[] }[] {
  const sides = sidesOf(conflict);
  if (conflict.field) return [{ field: conflict.field, values: sides.map((side) => conflict[side]) }];
  const states = sides.map((side) => stateOf(conflict, side));
  return fieldsOf(...states).map((field) => ({ field, values: states.map((state) => getField(state, field)) }));
}
