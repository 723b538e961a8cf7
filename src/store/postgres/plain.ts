import type { Feature, Value } from '../../model/feature.js';
import type { Shape, Vertex } from '../../model/geometry.js';
import { hasTwoMembers, isBare } from '../feature-row.js';
import { codeAt } from '../write-text.js';
import type { CopyRows } from './copy.js';
import type { Kind } from './kinds.js';
import { readPlainShape } from './wkb.js';

/**
 * The SQL views need a feature's values and geometry in columns of their own. For a "plain" feature those columns hold
 * everything, so `body` need not repeat them, and the row is half the size. A feature is plain if it has at most one
 * point or line, with only x and y, and single values in the order of its kind's columns.
 *
 * `packed` has one part for each column, joined by separators. A part is empty if there is no value, and is otherwise
 * `=` followed by the value.
 */
const SEPARATOR = 0x1f;
const MARK = 0x3d;

/** The SQL expression for the value of a column, counted from 1. */
export const packedValue = (column: number): string =>
  `substr(nullif(split_part(packed, chr(${SEPARATOR}), ${column}), ''), 2)`;

function areBare(vertices: readonly Vertex[]): boolean {
  for (let i = 0; i < vertices.length; i++) if (!isBare(vertices[i] as Vertex)) return false;
  return true;
}

export function hasPlainGeometry({ geometries }: Feature): boolean {
  const shapes = geometries[0]?.[1];
  if (!shapes) return true;
  const shape = shapes[0];
  if (geometries.length > 1 || shapes.length !== 1 || !hasTwoMembers(shape as Shape)) return false;
  if (shape?.type === 'point') return isBare(shape.at);
  return shape?.type === 'line' && shape.vertices.length > 1 && areBare(shape.vertices);
}

/** Writes the field `packed`, or nothing where the values are not plain. */
export function packValues(row: CopyRows, kind: Kind, { properties }: Feature): boolean {
  const start = row.open();
  let last = -1;
  for (let i = 0; i < properties.length; i++) {
    const { 0: name, 1: value } = properties[i] as Feature['properties'][number];
    const column = kind.columnNamed(name, last + 1);
    const inOrder = column !== undefined && column > last && typeof value === 'string';
    if (inOrder) {
      for (let before = Math.max(0, last); before < column; before++) row.byte(SEPARATOR);
      row.byte(MARK);
      last = column;
    }
    if (!inOrder || !row.piece(value, SEPARATOR)) {
      row.rewind(start);
      return false;
    }
  }
  row.close(start);
  return true;
}

/**
 * Fills in the values and the shape of a plain feature that has just been read from its body, which lacks them. `shape`
 * is in hexadecimal.
 */
export function complete(feature: Feature, kind: Kind, packed: string, shape: string | null): void {
  const properties = feature.properties as [string, Value][];
  for (let column = 0, start = 0; start < packed.length; column++) {
    let end = start;
    while (end < packed.length && codeAt(packed, end) !== SEPARATOR) end++;
    if (end > start) properties.push([kind.nameOfColumn(column), packed.slice(start + 1, end)]);
    start = end + 1;
  }
  const geometry = feature.geometries[0] as [string, Shape[]] | undefined;
  if (geometry) geometry[1] = [readPlainShape(shape ?? '')];
}
