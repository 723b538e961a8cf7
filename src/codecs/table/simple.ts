import { type Geometry, type Line, type Point, samePlace, type Vertex } from '../../model/geometry.js';
import { mapShape } from '../../model/vertices.js';
import { fault } from './fault.js';
import { areaOf, isLongEnough, type LineRing, RING_POSITIONS } from './rings.js';

/** What a simple feature can draw. */
export type Part = Point | Line | { readonly type: 'area'; readonly rings: readonly LineRing[] };

const isArea = ({ type }: Part): boolean => type === 'area';
const isRaised = ({ z }: Vertex): boolean => z !== undefined;
const isFlat = ({ z, join }: Vertex): boolean => z === undefined || (join?.type === 'arc' && join.via.z === undefined);

/** Whether any vertex of a point, a line or a ring passes the test. It stops at the first. */
export function someVertex(shapes: Geometry, test: (vertex: Vertex) => unknown): boolean {
  for (const shape of shapes) {
    if (shape.type === 'area' && someVertex(shape.rings, test)) return true;
    if (shape.type === 'point' && test(shape.at)) return true;
    if (shape.type !== 'line' && shape.type !== 'mesh') continue;
    for (const vertex of shape.vertices)
      if (test(vertex) || (vertex.join?.type === 'spline' && vertex.join.controls.some(test))) return true;
  }
  return false;
}

const hasSomeHeights = (parts: readonly Part[]): boolean => someVertex(parts, isRaised) && someVertex(parts, isFlat);

function withoutHeights(parts: readonly Part[], loseHeights: () => void): Part[] {
  loseHeights();
  return parts.map((part) => mapShape(part, ({ z: _, ...vertex }) => vertex) as Part);
}

/**
 * The one form of a geometry that the reader and `project` agree on. All polygons make one area, and heights are all
 * or none, since GDAL fills the missing ones with 0.
 */
export function geometryOf(parts: readonly Part[], loseHeights: () => void): Geometry {
  const level = hasSomeHeights(parts) ? withoutHeights(parts, loseHeights) : parts;
  if (!level.some(isArea)) return level;
  const first = level.findIndex(isArea);
  const rings: LineRing[] = [];
  for (const part of level) if (part.type === 'area') for (const ring of part.rings) rings.push(ring);
  return level.filter((part, i) => i === first || !isArea(part)).with(first, areaOf(rings) as Part);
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
