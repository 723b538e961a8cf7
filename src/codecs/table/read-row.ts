import { createHash } from 'node:crypto';
import type { Op } from '../../model/change.js';
import { type Digest, type Entry, STAMP_FORM } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import {
  ANONYMOUS,
  type Feature,
  isAnonymous,
  UNKNOWN_KIND,
  UNNAMED_GEOMETRY,
  type Value,
  valuesOf,
} from '../../model/feature.js';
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
  /**
   * What the `RecordFilter` returned. The entry does not get it if the row must be read each time: where its ID is
   * made from its content, and so depends on equal rows before it, where the hub finds its kind, or where it causes a
   * warning.
   */
  readonly digest?: Digest;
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

type Writable<T> = { -readonly [K in keyof T]: T[K] };

const MARKS: readonly Op[] = ['insert', 'update', 'delete'];
const NUL_OR_LONE_SURROGATE = /[\0\p{Cs}]/u;

const isNotedType = (type: ColumnType | undefined): type is ColumnType =>
  type === 'real' || type === 'date' || type === 'datetime' || type === 'blob';

/** Undoes what GDAL has done to a row of ours. */
function respell(cells: Members): void {
  if (cells.get(ROW_NUMBER) instanceof Numeral) cells.delete(ROW_NUMBER);
  const original = respeller(cells.get(SPELLING));
  for (const [column, node] of cells) {
    const written = original(column, node);
    if (written !== node) cells.set(column, written);
  }
}

/** A kind or an ID. Undefined where it is blank. */
function keyText(node: Node | undefined, name: string): string | undefined {
  const value = valueOfNode(node);
  if (value === undefined) return undefined;
  if (typeof value !== 'string' || node instanceof Map || NUL_OR_LONE_SURROGATE.test(value)) {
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
  if (node === undefined || node === null) return undefined;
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

/** @param notes Takes the notes on the properties' types. */
function propertiesOf(cells: Members, table: Table, notes: [string, Json][]): Named<Value> {
  const properties: [string, Value][] = [];
  let typed: string[] | undefined;
  let listed: string[] | undefined;
  let types: Json[] | undefined;
  // Columns differ, so names can repeat only once a column such as `a~2` has lost its number.
  let byName: Map<string, [string, Value]> | undefined;
  for (const [column, node] of cells) {
    const value = valueOfNode(node);
    if (value === undefined || isOwnColumn(column, value, table)) continue;
    const name = table.ours ? nameOfColumn(column) : column;
    if (name !== column) byName ??= new Map(properties.map((pair) => [pair[0], pair]));
    const earlier = byName?.get(name);
    if (!earlier) {
      const pair: [string, Value] = [name, value];
      properties.push(pair);
      byName?.set(name, pair);
    } else if (earlier[1] === '') earlier[1] = value;
    else if (value === '') continue;
    else throw fault('repeated-property', { column, name });

    if (typeof value === 'string' && typeof node !== 'string') {
      if (isTextList(node)) listed = appended(listed, name);
      else typed = appended(typed, name);
    }
    const type = table.types?.get(column);
    if (isNotedType(type)) types = appended(types, [name, type]);
  }
  if (typed) notes.push([NOTES.typed, typed]);
  if (listed) notes.push([NOTES.listed, listed]);
  if (types) notes.push([NOTES.types, types]);
  return properties;
}

function appended<T>(list: T[] | undefined, item: T): T[] {
  list?.push(item);
  return list ?? [item];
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

/** A column's name, and that name as a Shapefile cuts it. */
const spellingsOf = (column: string): readonly [string, string] => [column, column.slice(0, 10)];
const [CONTEXT, STYLE, STYLED_TABLE] = [spellingsOf(CONTEXT_ID), spellingsOf('styleQML'), spellingsOf('f_table_name')];

const isFilled = (cells: Members, names: readonly [string, string]): boolean =>
  Boolean(cells.get(names[0]) ?? cells.get(names[1]));

/**
 * Whether a row only came along with the data: one of the surroundings or the outline of a check-out, or a style of QGIS.
 * Converting a whole GeoPackage makes a file of each of those tables too.
 */
function isAccessory(cells: Members): boolean {
  return isFilled(cells, CONTEXT) || (isFilled(cells, STYLE) && isFilled(cells, STYLED_TABLE));
}

/** Undefined where the row is no data, or has an error, which is reported. */
export function readRow(row: Row, table: Table): Entry | undefined {
  const { cells, line } = row;
  if (!table.ours && isAccessory(cells)) return undefined;
  const place: Writable<Place> = { file: table.file, line };
  try {
    if (table.ours) respell(cells);
    place.id = idOf(row);
    const kind = keyText(cells.get(KIND), KIND) ?? kindOfTable(table);
    if (kind === undefined) throw fault('missing-kind.geojson', { column: KIND });
    place.kind = kind;
    const mark = markOf(cells.get(CHANGE));
    let dropped: Set<Parameters<Drop>[0]> | undefined;
    const parts = row.geometry((what) => {
      dropped = (dropped ?? new Set()).add(what);
    }, place);
    const shapes = labelled(parts, cells, table);
    if (dropped) for (const what of dropped) table.report(warning(`ordinates-dropped.${what}`, {}, place));

    const notes: [string, Json][] = [];
    const properties = propertiesOf(cells, table, notes);
    if (row.notes) for (const [name, note] of row.notes) notes.push([name, note]);
    if (row.multi) notes.push([NOTES.multi, true]);
    const geometries: Feature['geometries'] = shapes.length > 0 ? [[UNNAMED_GEOMETRY, shapes]] : [];
    const id = place.id ?? madeId(kind, rowDigest({ properties, geometries }), table.twins);
    const feature: Feature =
      notes.length > 0 ? { kind, id, properties, geometries, notes } : { kind, id, properties, geometries };

    const entry: Writable<Entry> = { feature, line };
    if (mark) entry.mark = mark;
    const stamp = cells.get(STAMP);
    if (typeof stamp === 'string' && stamp !== '') entry.stamp = stamp;
    if (row.digest !== undefined && !isAnonymous(feature) && kind !== UNKNOWN_KIND && !dropped)
      entry.digest = row.digest;
    return entry;
  } catch (cause) {
    if (!(cause instanceof RecordFault)) throw cause;
    table.report(placed(cause.problem, place));
    return undefined;
  }
}
