/** Undoes what saving as a Shapefile does to a row that nobody has edited, whichever format it was sent in. */
import { shapesOf } from '../../model/extent.js';
import { type Feature, UNNAMED_GEOMETRY, type Value } from '../../model/feature.js';
import { sameButRounded } from '../../model/flattened.js';
import { lookup, type Named } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import { cellText } from '../table/column-survey.js';
import { momentOf } from '../table/gdal-dates.js';
import { NOTES } from '../table/names.js';
import { reconcileLooseRow } from '../table/returned-geometry.js';
import { areaOf, type LineRing, wound } from '../table/rings.js';
import { instantOf } from '../table/types.js';
import { noted } from '../table/write-row.js';
import { VALUE_BYTES } from './dbf.js';
import { mayStandFor } from './field-names.js';
import { UNCUT, valueOfCell } from './project.js';

/** A field keeps 15 decimals, and a double 15 digits. */
const isSameNumber = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-15 * Math.max(1, Math.abs(b));

/** The same text, cut at the limit in any encoding: between two characters, and then without its last spaces. */
function isCutOf(found: string, whole: string): boolean {
  if (!whole.startsWith(found)) return false;
  const [next = ''] = /^ *.?/su.exec(whole.slice(found.length, found.length + VALUE_BYTES)) ?? [];
  return next === '' || Buffer.byteLength(found + next) > VALUE_BYTES;
}

/** The value that a field of the record stands for: the one that was sent as `name`, unless it was edited. */
function restored(field: string, found: Value, record: Feature, name: string, sent: Feature): Value {
  const before = lookup(sent.properties, name);
  if (before === undefined || before === found) return found;
  const [text, original] = [cellText(found), cellText(before)];
  const whole = lookup(noted<[string, string]>(sent, UNCUT), name);
  if (whole !== undefined) return isCutOf(text, whole) ? before : found;
  // Without `_spelling`, a list whose items have commas comes back as one text.
  if (text === original || found === valueOfCell(original)) return before;

  if (noted<string>(record, NOTES.typed).includes(field)) {
    const [now, then] = [parseDecimal(text), parseDecimal(original)];
    const isWhole = /^-?\d+$/.test(text) && /^-?\d+$/.test(original);
    if (now === undefined || then === undefined) return found;
    return (isWhole ? BigInt(text) === BigInt(original) : isSameNumber(now, then)) ? before : found;
  }
  // A field of dates has no time of day. In a text field, GDAL spells a time with slashes.
  if (lookup(noted<[string, string]>(record, NOTES.types), field) === 'date')
    return momentOf(original)?.startsWith(text) ? before : found;
  const instant = /^\d{4}\/\d\d\/\d\d /.test(text) ? instantOf(text.replaceAll('/', '-')) : undefined;
  return instant !== undefined && instant === instantOf(original) ? before : found;
}

/**
 * The property that a field stands for. In a delivery, the reader has given cut names back. This is for comparing two
 * files, and for features that are known by a key.
 */
function wholeName(field: string, value: Value, record: Feature, sent: Feature, taken: Set<string>): string {
  if (lookup(sent.properties, field) !== undefined) return field;
  const fields = record.properties.map(([name]) => name);
  const [name = field] =
    sent.properties.find(
      ([name, before]) =>
        !taken.has(name) && mayStandFor(field, name, fields) && restored(field, value, record, name, sent) === before,
    ) ?? [];
  taken.add(name);
  return name;
}

/**
 * A Shapefile tells a hole only by its direction, and GDAL writes that of a sloping polygon wrong. So rings that are
 * otherwise those that were sent keep their roles.
 */
function withSentRoles(record: Feature, sent: Feature): Feature {
  const [[area], [before]] = [shapesOf(record), shapesOf(sent)];
  if (area?.type !== 'area' || before?.type !== 'area' || area.rings.length !== before.rings.length) return record;
  if (area.rings.every(({ role }, i) => role === before.rings[i]?.role)) return record;
  const rings = area.rings.map((ring, i) => wound({ ...(ring as LineRing), role: before.rings[i]?.role }));
  const isUntouched = (ring: LineRing, i: number): boolean => sameButRounded([ring], before.rings.slice(i, i + 1));
  const changed = rings.filter((ring, i) => !isUntouched(ring, i) && ring.role !== area.rings[i]?.role);
  return changed.length > 0 ? record : { ...record, geometries: [[UNNAMED_GEOMETRY, [areaOf(rings)]]] };
}

export function reconcileShapefile(record: Feature, sent: Feature | undefined): Feature {
  if (!sent) return record;
  const taken = new Set(record.properties.map(([name]) => name));
  const properties: Named<Value> = record.properties.map(([field, value]) => {
    const name = wholeName(field, value, record, sent, taken);
    return [name, restored(field, value, record, name, sent)];
  });
  return reconcileLooseRow(withSentRoles({ ...record, properties }, sent), sent);
}
