import { type Geometry, type Line, type Point, type Shape, samePlace, type Vertex } from '../../model/geometry.js';
import { eachVertex, mapShape } from '../../model/vertices.js';
import { fault } from './fault.js';
import { areaOf, isLongEnough, type LineRing, RING_POSITIONS } from './rings.js';

/** What a simple feature can draw. */
export type Part = Point | Line | { readonly type: 'area'; readonly rings: readonly LineRing[] };

/**
 * The one form of a geometry that the reader and `project` agree on. All polygons make one area, and heights are all
 * or none, since GDAL fills the missing ones with 0.
 */
export function geometryOf(parts: readonly Part[], loseHeights: () => void): Geometry {
  let [raised, flat] = [false, false];
  eachVertex(parts, ({ z, join }) => {
    if (z === undefined || (join?.type === 'arc' && join.via.z === undefined)) flat = true;
    if (z !== undefined) raised = true;
  });
  if (raised && flat) loseHeights();
  const level = raised && flat ? parts.map((part) => mapShape(part, ({ z: _, ...vertex }) => vertex) as Part) : parts;
  const first = level.findIndex((part) => part.type === 'area');
  return level.flatMap((part, i): Shape[] => {
    if (part.type !== 'area') return [part];
    return i === first ? [areaOf(level.flatMap((each) => (each.type === 'area' ? each.rings : [])))] : [];
  });
}

/** Is told what a reader has left out of a geometry. */
export type Drop = (what: 'measures' | 'heights') => void;

/** A line from a file. Throws a `RecordFault` if it is too short. */
export function checkedLine(vertices: readonly Vertex[]): Line {
  if (vertices.length >= 2) return { type: 'line', vertices };
  throw fault('short-segment.geojson', { least: 2, count: vertices.length });
}

/** The ring at `index` in a polygon from a file. Throws a `RecordFault` if it is too short or open. */
export function checkedRing(vertices: readonly Vertex[], index: number): LineRing {
  if (!isLongEnough(vertices)) throw fault('short-segment.geojson', { least: RING_POSITIONS, count: vertices.length });
  const [first, last] = [vertices[0] as Vertex, vertices.at(-1) as Vertex];
  if (samePlace(first, last)) return { type: 'line', vertices, role: index === 0 ? 'outer' : 'hole' };
  throw fault('open-ring.geojson', { first: `${first.x},${first.y}`, last: `${last.x},${last.y}` });
}
