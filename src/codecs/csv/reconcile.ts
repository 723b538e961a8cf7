import { shapesOf } from '../../model/extent.js';
import { type Feature, UNNAMED_GEOMETRY, type Value } from '../../model/feature.js';
import type { Shape } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { cellText } from '../table/column-survey.js';
import { momentOf } from '../table/gdal-dates.js';
import { reconcileLooseRow } from '../table/returned-geometry.js';
import { instantOf } from '../table/types.js';
import { isSavedFor, isShownFor } from './spreadsheet.js';

/** GDAL writes a column of dates or times with slashes. */
function isExportedFor(found: string, original: string): boolean {
  if (!/^\d{4}\/\d\d\/\d\d/.test(found)) return false;
  const iso = found.replaceAll('/', '-');
  return iso === momentOf(original) || (instantOf(iso) ?? found) === instantOf(original);
}

function restored(found: Value, before: Value | undefined): Value {
  if (before === undefined || found === before) return found;
  const [text, original] = [cellText(found), cellText(before)];
  const isSameText = text === original && (typeof found === 'string' || typeof before === 'string');
  const isRespelled = text !== original && (isSavedFor(text, original) || isExportedFor(text, original));
  return isSameText || isRespelled ? before : found;
}

/** In columns of coordinates, a spreadsheet rounds each number to what it shows. */
function withAllDigits(found: Shape, sent: Shape | undefined): Shape {
  if (!sent || !('at' in found) || !('at' in sent)) return found;
  const whole = (now: number, before: number | undefined): number =>
    before !== undefined && isShownFor(now, before) ? before : now;
  const { x, y, z } = found.at;
  const height = z === undefined ? undefined : whole(z, sent.at.z);
  return {
    ...found,
    at: { x: whole(x, sent.at.x), y: whole(y, sent.at.y), ...(height !== undefined && { z: height }) },
  };
}

/** A returned row without what a spreadsheet or GDAL does to cells that nobody has edited. */
export function reconcileCsv(record: Feature, sent: Feature | undefined): Feature {
  if (!sent) return record;
  const properties: Named<Value> = record.properties.map(([name, value]) => [
    name,
    restored(value, lookup(sent.properties, name)),
  ]);
  const [shape, other] = shapesOf(record);
  const geometries: Feature['geometries'] =
    shape && !other ? [[UNNAMED_GEOMETRY, [withAllDigits(shape, shapesOf(sent)[0])]]] : record.geometries;
  return reconcileLooseRow({ ...record, properties, geometries }, sent);
}
