import type { Geometry, Line, Point, Position, Shape } from '../../model/geometry.js';
import { eachVertex, mapShape } from '../../model/vertices.js';
import { areaOf, type StraightRing } from './rings.js';

/** What GeoJSON can draw. */
export type Part = Point | Line | { readonly type: 'area'; readonly rings: readonly StraightRing[] };

/**
 * The one form of a geometry that the reader and `project` agree on. All polygons make one area, and heights are all
 * or none, since GDAL fills the missing ones with 0.
 */
export function geometryOf(parts: readonly Part[], loseHeights: () => void): Geometry {
  let [raised, flat] = [false, false];
  eachVertex(parts, ({ z }) => {
    if (z === undefined) flat = true;
    else raised = true;
  });
  if (raised && flat) loseHeights();
  const level =
    raised && flat ? parts.map((part) => mapShape(part, ({ x, y }): Position => ({ x, y })) as Part) : parts;
  const first = level.findIndex((part) => part.type === 'area');
  return level.flatMap((part, i): Shape[] => {
    if (part.type !== 'area') return [part];
    return i === first ? [areaOf(level.flatMap((each) => (each.type === 'area' ? each.rings : [])))] : [];
  });
}
