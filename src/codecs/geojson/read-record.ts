import { createHash } from 'node:crypto';
import type { Op } from '../../model/change.js';
import type { Entry } from '../../model/codec.js';
import { STAMP_FORM } from '../../model/codec.js';
import { ANONYMOUS, type Feature, UNNAMED_GEOMETRY, type Value, valuesOf } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import type { Json, Named } from '../../model/json.js';
import { type Place, placed, type Report, warning } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { crsOf, WGS_84 } from './crs.js';
import { fault, RecordFault } from './fault.js';
import { jsonText, type Members, memberOf, type Node, Numeral } from './json.js';
import { withWordings } from './lettering.js';
import {
  CHANGE,
  FEATURE_MEMBERS,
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
import { readGeometry } from './read-shapes.js';
import { respeller } from './spelling.js';
import type { Survey } from './survey.js';
import { isTextList, valueOfNode } from './values.js';

export interface Context extends Survey {
  readonly file: string;
  readonly report: Report;
  /** The top-level `id` and the property `id` are not unique, and so identify nothing. */
  readonly ignoresIds: boolean;
  /** How often each content has occurred among the records without an ID. */
  readonly twins: ScratchTable;
}

const MARKS: readonly Op[] = ['insert', 'update', 'delete'];

function columnsOf(record: Members, { ours }: Context): Members {
  const found = record.get('properties') ?? null;
  // PHP writes an empty object as an empty list.
  if (found === null || (Array.isArray(found) && found.length === 0)) return new Map();
  if (!(found instanceof Map)) throw fault('not-geojson.properties', {});
  if (!ours) return found;
  if (found.get(ROW_NUMBER) instanceof Numeral) found.delete(ROW_NUMBER);
  const respell = respeller(found.get(SPELLING));
  for (const [column, node] of found) found.set(column, respell(column, node));
  return found;
}

/** Undefined where it is blank. */
function keyText(node: Node | undefined, name: string): string | undefined {
  const value = valueOfNode(node);
  if (value === undefined) return undefined;
  if (typeof value !== 'string' || node instanceof Map || value.includes('\0') || /\p{Cs}/u.test(value)) {
    throw fault('bad-key', { name, value: jsonText(node ?? null).slice(0, 60) });
  }
  return value.trim() === '' ? undefined : value;
}

/** In a file that has `_id`, an `id` is a row number of GDAL's or plain data, and a row without `_id` is new. */
function idOf(record: Members, columns: Members, { hasIdColumn, ignoresIds }: Context): string | undefined {
  if (hasIdColumn || ignoresIds) return keyText(columns.get(ID), ID);
  return keyText(columns.get(ID), ID) ?? keyText(record.get('id'), 'id') ?? keyText(columns.get('id'), 'id');
}

function letteredShapes(parts: Geometry, columns: Members, { ours }: Context): Geometry {
  const value = ours && parts.length > 0 ? valueOfNode(columns.get(TEXT)) : undefined;
  const shapes = value ? withWordings(parts, valuesOf(value)) : parts;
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
function isOwnColumn(column: string, value: Value, { ours }: Context): boolean {
  if (ours || ![SPELLING, STAMP, TEXT].includes(column)) return OWN_COLUMNS.includes(column);
  return column === STAMP && typeof value === 'string' && (value === '' || STAMP_FORM.test(value));
}

function propertiesOf(columns: Members, context: Context): { properties: Named<Value>; notes: Named<Json[]> } {
  const properties = new Map<string, Value>();
  const [typed, listed]: [string[], string[]] = [[], []];
  for (const [column, node] of columns) {
    const value = valueOfNode(node);
    if (value === undefined || isOwnColumn(column, value, context)) continue;
    const name = context.ours ? nameOfColumn(column) : column;
    if (properties.get(name)) {
      if (value === '') continue;
      throw fault('repeated-property', { column, name });
    }
    properties.set(name, value);
    if (typeof value === 'string' && typeof node !== 'string') (isTextList(node) ? listed : typed).push(name);
  }
  return {
    properties: [...properties],
    notes: [
      [NOTES.typed, typed],
      [NOTES.listed, listed],
    ],
  };
}

function notesOf(record: Members, ofProperties: Named<Json[]>): Named<Json> {
  const members = [...record]
    .filter(([name]) => !FEATURE_MEMBERS.has(name))
    .map(([name, node]) => [name, jsonText(node)]);
  const lists = [...ofProperties, [NOTES.members, members] as const].filter(([, list]) => list.length > 0);
  const type = memberOf(record.get('geometry'), 'type');
  return typeof type === 'string' && type.startsWith('Multi') ? [...lists, [NOTES.multi, true]] : lists;
}

/** Stores hold these IDs, so the hash must never change. */
export function contentDigest(properties: Named<Value>, shapes: Geometry): string {
  const filled = properties.filter(([, value]) => value !== '').sort((a, b) => (a[0] < b[0] ? -1 : 1));
  const content = JSON.stringify([filled, shapes], ['type', 'at', 'rings', 'role', 'vertices', 'x', 'y', 'z']);
  return createHash('sha256').update(content).digest('hex').slice(0, 20);
}

function madeId(kind: string, properties: Named<Value>, shapes: Geometry, twins: ScratchTable): string {
  const digest = contentDigest(properties, shapes);
  const occurrence = Number(twins.get(digest + kind) ?? 0) + 1;
  twins.set(digest + kind, String(occurrence));
  return `${ANONYMOUS}${digest}${occurrence > 1 ? `-${occurrence}` : ''}`;
}

function checkCrs(record: Members, place: Place, { envelope }: Context): void {
  const crs = crsOf(record.get('geometry'), place) ?? crsOf(record, place);
  if (crs === undefined || crs === (envelope.crs ?? WGS_84)) return;
  throw fault('bad-crs.differs', { crs });
}

/** Undefined where the record has an error, which is reported. */
export function readRecord(record: Node, line: number, context: Context): Entry | undefined {
  const place: { -readonly [K in keyof Place]: Place[K] } = { file: context.file, line };
  try {
    if (!(record instanceof Map) || record.get('type') !== 'Feature') {
      throw fault('not-geojson.feature', {});
    }
    const columns = columnsOf(record, context);
    place.id = idOf(record, columns, context);
    const kind = keyText(columns.get(KIND), KIND) ?? keyText(context.kind, 'the name of the collection');
    if (kind === undefined) throw fault('missing-kind.geojson', { column: KIND });
    place.kind = kind;
    checkCrs(record, place, context);
    const mark = markOf(columns.get(CHANGE));
    const dropped = new Set<'measures' | 'heights'>();
    const parts = readGeometry(record.get('geometry') ?? null, (what) => dropped.add(what));
    const shapes = letteredShapes(parts, columns, context);
    for (const what of dropped) context.report(warning(`ordinates-dropped.${what}`, {}, place));
    const { properties, notes: ofProperties } = propertiesOf(columns, context);
    const notes = notesOf(record, ofProperties);
    const feature: Feature = {
      kind,
      id: place.id ?? madeId(kind, properties, shapes, context.twins),
      properties,
      geometries: shapes.length > 0 ? [[UNNAMED_GEOMETRY, shapes]] : [],
      ...(notes.length > 0 && { notes }),
    };
    const stamp = columns.get(STAMP);
    return { feature, line, ...(mark && { mark }), ...(typeof stamp === 'string' && stamp !== '' && { stamp }) };
  } catch (cause) {
    if (!(cause instanceof RecordFault)) throw cause;
    context.report(placed(cause.problem, place));
    return undefined;
  }
}
