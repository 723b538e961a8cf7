import type { Digest, Entry } from '../../model/codec.js';
import type { Json, Named } from '../../model/json.js';
import { error, type Place } from '../../model/problem.js';
import { fault } from '../table/fault.js';
import { jsonText, type Members, memberOf, type Node } from '../table/json.js';
import { type Row, readRow, type Table } from '../table/read-row.js';
import { crsOf, WGS_84 } from './crs.js';
import { FEATURE_MEMBERS, MEMBERS_NOTE } from './members.js';
import { readGeometry } from './read-shapes.js';
import type { Survey } from './survey.js';

export interface Context extends Survey, Table {
  /** The top-level `id` and the property `id` are not unique, and so identify nothing. */
  readonly ignoresIds: boolean;
}

/** Undefined where `properties` is no object. */
function cellsOf(record: Members): Members | undefined {
  const found = record.get('properties') ?? null;
  // PHP writes an empty object as an empty list.
  if (found === null || (Array.isArray(found) && found.length === 0)) return new Map();
  return found instanceof Map ? found : undefined;
}

function checkCrs(record: Members, place: Place, { envelope }: Context): void {
  const crs = crsOf(record.get('geometry'), place) ?? crsOf(record, place);
  if (crs === undefined || crs === (envelope.crs ?? WGS_84)) return;
  throw fault('bad-crs.differs', { crs });
}

function foreignMembers(record: Members): Named<Json> | undefined {
  let members: [string, string][] | undefined;
  for (const name of record.keys()) {
    if (FEATURE_MEMBERS.has(name)) continue;
    members ??= [];
    members.push([name, jsonText(record.get(name) ?? null)]);
  }
  return members && [[MEMBERS_NOTE, members]];
}

function rowOf(record: Members, cells: Members, line: number, digest: Digest | undefined, context: Context): Row {
  const type = memberOf(record.get('geometry'), 'type');
  // In a file that has `_id`, an `id` is a row number of GDAL's or plain data, and a row without `_id` is new.
  const usesIds = !context.hasIdColumn && !context.ignoresIds;
  return {
    line,
    digest,
    cells,
    id: usesIds ? record.get('id') : undefined,
    idColumn: usesIds ? 'id' : undefined,
    geometry(drop, place) {
      checkCrs(record, place, context);
      return readGeometry(record.get('geometry') ?? null, drop);
    },
    multi: typeof type === 'string' && type.startsWith('Multi'),
    notes: foreignMembers(record),
  };
}

/** Undefined where the record has an error, which is reported. */
export function readRecord(
  record: Node,
  line: number,
  digest: Digest | undefined,
  context: Context,
): Entry | undefined {
  const isFeature = record instanceof Map && record.get('type') === 'Feature';
  const cells = isFeature && cellsOf(record);
  if (cells) return readRow(rowOf(record, cells, line, digest, context), context);
  context.report(error(isFeature ? 'not-geojson.properties' : 'not-geojson.feature', {}, { file: context.file, line }));
  return undefined;
}
