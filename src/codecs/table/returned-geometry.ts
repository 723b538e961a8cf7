import { shapesOf } from '../../model/extent.js';
import { type Feature, UNNAMED_GEOMETRY } from '../../model/feature.js';
import { sameButRounded } from '../../model/flattened.js';
import type { Geometry } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { eachVertex, mapShape } from '../../model/vertices.js';
import { degreesOf, withDegrees } from './lettering.js';
import { reconcileRow } from './reconcile.js';

/** The note of a point from a table without the column `_angle`. Such a table says nothing about angles. */
export const NO_ANGLES = 'table:no-angles';

function hasHeights(shapes: Geometry): boolean {
  let found = false;
  for (const shape of shapes) if (shape.type === 'text') found ||= shape.at.z !== undefined;
  eachVertex(shapes, ({ z }) => {
    found ||= z !== undefined;
  });
  return found;
}

/**
 * Adds to `reconcileRow` what only these formats do to a geometry: a last digit that is rounded, and heights or angles
 * that the file has no place for.
 */
export function reconcileLooseRow(record: Feature, sent: Feature): Feature {
  const [returned, original] = [shapesOf(record), shapesOf(sent)];
  if (returned.length === 0 || returned.length !== original.length) return reconcileRow(record, sent);
  const found = lookup(record.notes, NO_ANGLES)
    ? returned.map((shape, i) => withDegrees(shape, degreesOf(original[i] ?? shape)))
    : returned;
  const expected = hasHeights(found) ? original : original.map((shape) => mapShape(shape, ({ z: _, ...flat }) => flat));
  const shapes = sameButRounded(found, expected) ? original : found;
  return reconcileRow(shapes === returned ? record : { ...record, geometries: [[UNNAMED_GEOMETRY, shapes]] }, sent);
}
