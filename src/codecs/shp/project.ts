import type { Lose } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import { type Feature, UNNAMED_GEOMETRY, type Value, valueFrom, valuesOf } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry, Shape } from '../../model/geometry.js';
import { assign, lookup, type Named } from '../../model/json.js';
import { isLettering, wordingOf } from '../../model/lettering.js';
import { cellText } from '../table/column-survey.js';
import { withoutWording } from '../table/lettering.js';
import { asRemoval } from '../table/loose-table.js';
import { projectRow, restoreRow } from '../table/project.js';
import { respeller } from '../table/spelling.js';
import { valueOfNode } from '../table/values.js';
import { propertiesWithLinks } from '../text/link-properties.js';
import { cutToBytes } from './cells.js';
import { VALUE_BYTES } from './dbf.js';

/** The note of a projection with the whole text of each value that was cut. Another program may cut it elsewhere. */
export const UNCUT = 'shp:uncut';
/** So many characters at the end of an edited text tell where it was cut. */
const END_LENGTH = 16;
const PARTS: readonly Shape['type'][] = ['area', 'line', 'point'];

/** A reader takes outer spaces for padding, and a zero byte for the end. */
export function trimmed(text: string): string {
  if (text[0] !== ' ' && !text.endsWith(' ') && !text.includes('\0')) return text;
  return /[^ ](?:.*[^ ])?/s.exec(text.split('\0', 1)[0] as string)?.[0] ?? '';
}

/** A text as a field gives it back. */
export const heldText = (text: string): string => trimmed(cutToBytes(trimmed(text), VALUE_BYTES));

/** The value that a reader makes of a cell, where `_spelling` does not say otherwise. */
export const valueOfCell = (cell: string): Value | undefined => valueOfNode(respeller(undefined)('', cell));

const isHeldWhole = (pair: Named<Value>[number]): boolean =>
  typeof pair[1] === 'string' && heldText(pair[1]) === pair[1];

function heldValue(value: Value, lose: Lose): Value {
  const text = cellText(value);
  const held = heldText(text);
  if (held === text) return value;
  lose(held === trimmed(text) ? 'outer-spaces' : 'long-texts');
  return held;
}

/** A record has only areas, only lines or only points, and one cell for all their wordings. */
function heldShapes(shapes: Geometry, lose: Lose): Geometry {
  if (!shapes.some(isLettering) && shapes.every(({ type }) => type === shapes[0]?.type)) return shapes;
  const type = PARTS.find((one) => shapes.some((shape) => withoutWording(shape).type === one));
  const kept = shapes.filter((shape) => withoutWording(shape).type === type);
  if (kept.length < shapes.length) lose('mixed-shapes');
  const [first] = kept;
  if (!first || !isLettering(first)) return kept;
  const wording = valueFrom(kept.map(wordingOf));
  const held = heldValue(wording, lose);
  if (held === wording) return kept;
  return kept.length === 1 && held !== '' ? [{ ...first, text: held as string }] : kept.map(withoutWording);
}

export function projectShapefile(feature: Feature, lose: Lose): Feature {
  const row = projectRow(feature, lose, { angles: true });
  const shapes = heldShapes(shapesOf(row), lose);
  if (shapes === shapesOf(row) && row.properties.every(isHeldWhole)) return row;
  const uncut: [string, string][] = [];
  const properties: Named<Value> = row.properties.map((pair) => {
    const held = heldValue(pair[1], lose);
    if (held === pair[1]) return pair;
    uncut.push([pair[0], trimmed(cellText(pair[1]))]);
    return [pair[0], held];
  });
  return {
    ...row,
    properties,
    geometries: shapes.length > 0 ? [[UNNAMED_GEOMETRY, shapes]] : [],
    ...(uncut.length > 0 && { notes: assign(row.notes, UNCUT, uncut) }),
  };
}

/**
 * Where in the whole text an edited cut of it ends. That is where we cut it, or nearby if the field is full: an insertion
 * pushes the end out, and a code page fits more letters.
 */
function cutPlace(edited: string, whole: string, shown: string): number | undefined {
  const end = edited.slice(-END_LENGTH);
  if (end.length === END_LENGTH && shown.endsWith(end)) return shown.length;
  if (Buffer.byteLength(edited) < VALUE_BYTES - 4) return undefined;
  const places = Array.from({ length: VALUE_BYTES + 1 }, (_, i) => i).filter((i) => whole.slice(0, i).endsWith(end));
  return places.sort((a, b) => Math.abs(a - edited.length) - Math.abs(b - edited.length))[0];
}

/**
 * An edit of a text that was cut leaves the rest, which the editor never saw. Only a text that has neither the start nor
 * the end of what was shown replaces the whole.
 */
function withHiddenEnd(edited: Value, stored: Value): Value {
  const whole = trimmed(cellText(stored));
  const shown = heldText(whole);
  if (shown === whole || typeof edited !== 'string') return edited;
  const keepsMost = edited.startsWith(shown.slice(0, shown.length / 2));
  const place = cutPlace(edited, whole, shown) ?? (keepsMost ? shown.length : undefined);
  if (place === undefined) return edited;
  const text = edited + whole.slice(place);
  return valuesOf(stored).length > 1 ? (valueOfCell(text) ?? text) : text;
}

export function restoreShapefile(edit: FieldEdit, stored: Feature): FieldEdit[] {
  if (edit.part !== 'properties') return restoreRow(asRemoval(edit), stored);
  const before = lookup(
    propertiesWithLinks(stored, () => {}),
    edit.name,
  );
  const value = (edit.value as Value | undefined) || undefined;
  return restoreRow({ ...edit, value: value && before ? withHiddenEnd(value, before) : value }, stored);
}
