import type { Entry } from '../../model/codec.js';
import { type Feature, type Value, valueFrom } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { wordingOf } from '../../model/lettering.js';
import { error, type Report } from '../../model/problem.js';
import type { Node } from './json.js';
import { CHANGE, ID, KIND, STAMP, TEXT } from './names.js';

/** A note that holds a list. Empty where the feature has none. */
export function noted<T>({ notes }: Feature, name: string): readonly T[] {
  const note = lookup(notes, name);
  return Array.isArray(note) ? note : [];
}

export const plainNode = (value: Value): Node => (typeof value === 'string' ? value : [...value]);

/** Our own columns that have a value in this row, except `_angle` and `_spelling`. */
export function ownCells({ feature, mark, stamp }: Entry): [column: string, value: Value][] {
  const cells: [string, Value][] = [
    [KIND, feature.kind],
    [ID, feature.id],
  ];
  if (mark) cells.push([CHANGE, mark]);
  if (stamp) cells.push([STAMP, stamp]);
  const shapes = feature.geometries[0]?.[1];
  if (shapes?.some(wordingOf)) cells.push([TEXT, valueFrom(shapes.map(wordingOf))]);
  return cells;
}

/** A blank kind or ID would be read as none. */
export function checkKey(
  { kind, id }: Feature,
  key: 'unwritable-key.geojson' | 'unwritable-key.table',
  report: Report,
): void {
  if (kind.trim() === '' || id.trim() === '') report(error(key, {}, { kind, id }));
}
