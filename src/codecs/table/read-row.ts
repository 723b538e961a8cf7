import { createHash } from 'node:crypto';
import type { Op } from '../../model/change.js';
import { type Entry, STAMP_FORM } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import { ANONYMOUS, type Feature, UNKNOWN_KIND, UNNAMED_GEOMETRY, type Value, valuesOf } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import type { Json, Named } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import { type Place, placed, type Report, warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { fault, RecordFault } from './fault.js';
import { jsonText, type Members, type Node, Numeral } from './json.js';
import { withDegrees, withWordings } from './lettering.js';
import {
  ANGLE,
  CHANGE,
  CONTEXT_ID,
  ID,
  KIND,
  NOTES,
  nameOfColumn,
  OWN_COLUMNS,
  ROW_NUMBER,
  SPELLING,
  STAMP,
  TEXT,
} from './names.js';
import type { Drop } from './simple.js';
import { respeller } from './spelling.js';
import type { ColumnType } from './types.js';
import { isTextList, valueOfNode } from './values.js';

/** One record of a tabular file. */
export interface Row {
  readonly line: number;
  /** By column. `readRow` changes the map. */
  readonly cells: Members;
  /** The ID where `_id` has none. */
  readonly id?: Node;
  /** The column that gives the ID where neither `_id` nor `id` does. It is a property as well. */
  readonly idColumn?: string;
  /** Throws a `RecordFault` where the geometry is wrong. */
  geometry(drop: Drop, place: Place): Geometry;
  /** The geometry is of a Multi type. It is read after `geometry` has been called. */
  readonly multi?: boolean;
  /** Notes of the format's own. They too are read after `geometry`. */
  readonly notes?: Named<Json>;
}

/** What is known of the table that a row is in. */
export interface Table {
  readonly file: string;
  readonly report: Report;
  /** The table has our columns, so it follows our conventions for names and spellings. */
  readonly ours: boolean;
  /** The kind of a row without `_kind`. It may be `UNKNOWN_KIND`. Undefined makes such a row an error. */
  readonly kind: string | undefined;
  /** How often each content has occurred among the rows without an ID. One for the whole file. */
  readonly twins: ScratchTable;
  /** `_angle` is one of our columns in this format. */
  readonly angles?: boolean;
  /** The declared types, by column. */
  readonly types?: ReadonlyMap<string, ColumnType>;
}

const MARKS: readonly Op[] = ['insert', 'update', 'delete'];
const NOTED_TYPES: readonly (ColumnType | undefined)[] = ['real', 'date', 'datetime', 'blob'];

/** Undoes what GDAL has done to a row of ours. */
function respell(cells: Members): void {
  if (cells.get(ROW_NUMBER) instanceof Numeral) cells.delete(ROW_NUMBER);
  const original = respeller(cells.get(SPELLING));
  for (const [column, node] of cells) cells.set(column, original(column, node));
}

/** A kind or an ID. Undefined where it is blank. */
function keyText(node: Node | undefined, name: string): string | undefined {
  const value = valueOfNode(node);
  if (value === undefined) return undefined;
  if (typeof value !== 'string' || node instanceof Map || value.includes('\0') || /\p{Cs}/u.test(value)) {
    throw fault('bad-key', { name, value: jsonText(node ?? null).slice(0, 60) });
  }
  return value.trim() === '' ? undefined : value;
}

const kindOfTable = ({ kind }: Table): string | undefined =>
  kind === UNKNOWN_KIND ? kind : keyText(kind, 'the name of the collection');

function idOf({ cells, id, idColumn }: Row): string | undefined {
  const given = keyText(cells.get(ID), ID) ?? keyText(id, 'id');
  return given ?? (idColumn === undefined ? undefined : keyText(cells.get(idColumn), idColumn));
}

function withAngles(parts: Geometry, value: Value | undefined): Geometry {
  if (!value) return parts;
  const degrees = valuesOf(value).map((text) => {
    const number = parseDecimal(text.replace(',', '.'));
    if (number === undefined) throw fault('bad-number.angle', { column: ANGLE, found: text.slice(0, 60) });
    return number;
  });
  return parts.map((part, i) => withDegrees(part, degrees[i] ?? 0));
}

function labelled(parts: Geometry, cells: Members, { ours, angles }: Table): Geometry {
  if (!ours || parts.length === 0) return parts;
  const turned = angles ? withAngles(parts, valueOfNode(cells.get(ANGLE))) : parts;
  const wording = valueOfNode(cells.get(TEXT));
  const shapes = wording ? withWordings(turned, valuesOf(wording)) : turned;
  if (shapes) return shapes;
  throw fault('bad-geometry.text', { column: TEXT });
}

function markOf(node: Node | undefined): Op | undefined {
  const word = String(valueOfNode(node) ?? '').trim();
  const mark = MARKS.find((op) => op === word.toLowerCase());
  if (mark || word === '') return mark;
  throw fault('bad-mark.geojson', { column: CHANGE, mark: word.slice(0, 60) });
}

/** A file of someone else's may use the names of our lesser columns for data. */
function isOwnColumn(column: string, value: Value, { ours, angles }: Table): boolean {
  if (!column.startsWith('_')) return false;
  if (ours) return OWN_COLUMNS.includes(column) || (angles === true && column === ANGLE);
  if (column === STAMP) return typeof value === 'string' && (value === '' || STAMP_FORM.test(value));
  return column === KIND || column === ID || column === CHANGE;
}

function propertiesOf(cells: Members, table: Table): { properties: Named<Value>; notes: Named<Json> } {
  const properties = new Map<string, Value>();
  const [typed, listed, types]: [string[], string[], Json[]] = [[], [], []];
  for (const [column, node] of cells) {
    const value = valueOfNode(node);
    if (value === undefined || isOwnColumn(column, value, table)) continue;
    const name = table.ours ? nameOfColumn(column) : column;
    if (properties.get(name)) {
      if (value === '') continue;
      throw fault('repeated-property', { column, name });
    }
    properties.set(name, value);
    if (typeof value === 'string' && typeof node !== 'string') (isTextList(node) ? listed : typed).push(name);
    const type = table.types?.get(column);
    if (type && NOTED_TYPES.includes(type)) types.push([name, type]);
  }
  const notes: Named<Json[]> = [
    [NOTES.typed, typed],
    [NOTES.listed, listed],
    [NOTES.types, types],
  ];
  return { properties: [...properties], notes: notes.filter(([, list]) => list.length > 0) };
}

/** The digest in the ID of a row that has none. Stores hold these IDs, so the hash must never change. */
export function rowDigest(feature: Pick<Feature, 'properties' | 'geometries'>): string {
  const filled = feature.properties.filter(([, value]) => value !== '').sort((a, b) => (a[0] < b[0] ? -1 : 1));
  const shapes = shapesOf(feature as Feature);
  const content = JSON.stringify([filled, shapes], ['type', 'at', 'rings', 'role', 'vertices', 'x', 'y', 'z']);
  return createHash('sha256').update(content).digest('hex').slice(0, 20);
}

function madeId(kind: string, digest: string, twins: ScratchTable): string {
  const occurrence = Number(twins.get(digest + kind) ?? 0) + 1;
  twins.set(digest + kind, String(occurrence));
  return `${ANONYMOUS}${digest}${occurrence > 1 ? `-${occurrence}` : ''}`;
}

/**
 * Whether a row only came along with the data: one of the surroundings or the outline of a check-out, or a style of QGIS.
 * Converting a whole GeoPackage makes a file of each of those tables too. A Shapefile cuts their names to 10 bytes.
 */
function isAccessory(cells: Members): boolean {
  const has = (column: string): boolean => Boolean(cells.get(column) ?? cells.get(column.slice(0, 10)));
  return has(CONTEXT_ID) || (has('styleQML') && has('f_table_name'));
}

/** Undefined where the row is no data, or has an error, which is reported. */
export function readRow(row: Row, table: Table): Entry | undefined {
  const { cells, line } = row;
  if (!table.ours && isAccessory(cells)) return undefined;
  const place: { -readonly [K in keyof Place]: Place[K] } = { file: table.file, line };
  try {
    if (table.ours) respell(cells);
    place.id = idOf(row);
    const kind = keyText(cells.get(KIND), KIND) ?? kindOfTable(table);
    if (kind === undefined) throw fault('missing-kind.geojson', { column: KIND });
    place.kind = kind;
    const mark = markOf(cells.get(CHANGE));
    const dropped = new Set<Parameters<Drop>[0]>();
    const parts = row.geometry((what) => dropped.add(what), place);
    const shapes = labelled(parts, cells, table);
    for (const what of dropped) table.report(warning(`ordinates-dropped.${what}`, {}, place));
    const { properties, notes: ofProperties } = propertiesOf(cells, table);
    const notes = [...ofProperties, ...(row.notes ?? []), ...(row.multi ? [[NOTES.multi, true] as const] : [])];
    const geometries: Feature['geometries'] = shapes.length > 0 ? [[UNNAMED_GEOMETRY, shapes]] : [];
    const id = place.id ?? madeId(kind, rowDigest({ properties, geometries }), table.twins);
    const feature: Feature = { kind, id, properties, geometries, ...(notes.length > 0 && { notes }) };
    const stamp = cells.get(STAMP);
    return { feature, line, ...(mark && { mark }), ...(typeof stamp === 'string' && stamp !== '' && { stamp }) };
  } catch (cause) {
    if (!(cause instanceof RecordFault)) throw cause;
    table.report(placed(cause.problem, place));
    return undefined;
  }
}
