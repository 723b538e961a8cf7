import { extentOf, shapesOf } from '../../model/extent.js';
import { type Feature, keyOf, type Ref } from '../../model/feature.js';
import type { Line, Point } from '../../model/geometry.js';
import { writeFeature } from '../feature-row.js';
import { packedRowOf } from '../packed-features.js';
import type { Draft } from '../store.js';
import { cellOf } from './cells.js';
import type { CopyRows } from './copy.js';
import type { Kind } from './kinds.js';
import { hasPlainGeometry, packValues } from './plain.js';
import { indexed } from './rows.js';
import { figureOf, hasHeights, writeFigure, writePlainShape } from './wkb.js';

export const FEATURES = `features
  (fid, kind, revision, previous, derived, id, long_id, uses, packed, body, shape, properties, checksum, cell)`;
export const LINKS = 'links (fid, target)';

interface Place {
  readonly fid: number;
  readonly revision: number;
  readonly previous: number | undefined;
}

function writeCell(row: CopyRows, feature: Feature): void {
  const extent = packedRowOf(feature)?.extent ?? extentOf(feature);
  if (extent) row.bigint(cellOf(extent));
  else row.null();
}

function writeBody(row: CopyRows, feature: Feature, hollow: boolean, checksum?: number): number {
  const start = row.open();
  const packed = hollow ? undefined : packedRowOf(feature);
  if (packed) row.copy(packed.bytes, packed.start, packed.end);
  else writeFeature(row, feature, hollow);
  row.close(start);
  return row.checksum(start, checksum);
}

/**
 * This function and the next two write the columns from `packed` on. If the feature is not plain, this one writes
 * nothing and returns false.
 */
function writePlain(row: CopyRows, kind: Kind, feature: Feature): boolean {
  const packed = row.mark;
  if (kind.oldView || !hasPlainGeometry(feature) || !packValues(row, kind, feature)) return false;
  let checksum = writeBody(row, feature, true, row.checksum(packed));
  const shapes = shapesOf(feature);
  if (shapes.length > 0) {
    const start = row.open();
    writePlainShape(row, shapes[0] as Point | Line);
    row.close(start);
    checksum = row.checksum(start, checksum);
  } else row.null();
  row.null();
  row.integer(checksum);
  writeCell(row, feature);
  return true;
}

function writeWhole(row: CopyRows, kind: Kind, feature: Feature): void {
  row.null();
  const checksum = writeBody(row, feature, false);
  const shapes = shapesOf(feature);
  const figure = figureOf(shapes);
  if (figure) {
    const heights = hasHeights(figure);
    if (heights) kind.noteHeights();
    const start = row.open();
    writeFigure(row, figure, heights);
    row.close(start);
  } else row.null();
  row.texts(kind.valuesOf(feature));
  row.integer(checksum);
  writeCell(row, feature);
}

function writeDeleted(row: CopyRows): void {
  for (let i = 0; i < 4; i++) row.null();
  row.integer(0);
  row.null();
}

export function writeVersion(row: CopyRows, kind: Kind, { id, feature, derived, uses }: Draft, place: Place): void {
  const short = indexed(id);
  row.row(14);
  row.bigint(place.fid);
  row.integer(kind.number);
  row.integer(place.revision);
  if (place.previous === undefined) row.null();
  else row.integer(place.previous);
  row.boolean(derived ?? false);
  row.text(short);
  row.text(short === id ? undefined : id);
  row.text(feature && uses?.length ? JSON.stringify(uses) : undefined);
  if (!feature) writeDeleted(row);
  else if (!writePlain(row, kind, feature)) writeWhole(row, kind, feature);
}

export function writeLinks(rows: CopyRows, fid: number, uses: readonly Ref[]): void {
  for (const target of new Set(uses.map(keyOf))) {
    rows.row(2);
    rows.bigint(fid);
    rows.text(indexed(target));
  }
}
