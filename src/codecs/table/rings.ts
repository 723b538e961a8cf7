import type { Area, Line, Position, Ring, Vertex } from '../../model/geometry.js';
import { polygonsOf, ringInside } from '../../model/polygons.js';

/** A ring that is no circle. Its vertices may be joined by three-point arcs. */
export type LineRing = Line & Pick<Ring, 'role'>;

/** RFC 7946, 3.1.6. */
export const RING_POSITIONS = 4;

/** @param backwards Takes the positions in the order that `reversed` would give them. */
function twiceArea(ring: readonly Position[], backwards = false): number {
  // Relative to the start, because products of national coordinates would cancel most digits.
  const { x, y } = ring[0] as Position;
  const last = ring.length - 1;
  let sum = 0;
  for (let i = 2; i <= last; i++) {
    const a = ring[backwards ? last - i + 1 : i - 1] as Position;
    const b = ring[backwards && i < last ? last - i : i] as Position;
    sum += (a.x - x) * (b.y - y) - (b.x - x) * (a.y - y);
  }
  return sum;
}

export const hasJoin = ({ join }: Vertex): boolean => join !== undefined;

/** The vertices of a line, with the middle point of each arc between its ends. */
export function positionsOf(vertices: readonly Vertex[]): readonly Position[] {
  if (!vertices.some(hasJoin)) return vertices;
  return vertices.flatMap((vertex) => (vertex.join?.type === 'arc' ? [vertex, vertex.join.via] : [vertex]));
}

/** The same ring the other way round. Its ends stay in place, since their heights may differ. */
export function reversed(vertices: readonly Vertex[]): Vertex[] {
  const last = vertices.length - 1;
  return vertices.map((_, i) => {
    const vertex = vertices[i === 0 || i === last ? i : last - i] as Vertex;
    const join = vertices[last - i - 1]?.join;
    if (!join && !vertex.join) return vertex;
    const { join: _old, ...position } = vertex;
    return join ? { ...position, join } : position;
  });
}

/** Outer rings anticlockwise and holes clockwise. Both directions of a ring give one result, even if it has no area. */
export function wound(ring: LineRing): LineRing {
  const { vertices } = ring;
  const positions = positionsOf(vertices);
  if (positions.length < RING_POSITIONS) return ring;
  const backArea = positions === vertices ? twiceArea(positions, true) : twiceArea(positionsOf(reversed(vertices)));
  const lead = (twiceArea(positions) - backArea) * (ring.role === 'hole' ? -1 : 1);
  if (lead > 0) return ring;
  const back = reversed(vertices);
  return !lead && JSON.stringify(vertices) <= JSON.stringify(back) ? ring : { ...ring, vertices: back };
}

/** Rings that are in order, as a list for each polygon. */
export function polygonsInOrder<T extends Ring>(rings: readonly T[]): T[][] {
  const polygons: T[][] = [];
  for (const ring of rings) {
    const last = polygons.at(-1);
    if (ring.role === 'hole' && last) last.push(ring);
    else polygons.push([ring]);
  }
  return polygons;
}

/** Gives every ring a role, and puts each hole after its outer ring. */
export function inOrder<T extends Ring>(rings: readonly T[]): readonly T[] {
  if (rings.length === 1 && rings[0]?.role === 'outer') return rings;
  if (rings[0]?.role === 'outer' && rings.every((ring) => ring.role)) {
    // `polygonsOf` tries every pair of rings, which a coast with its islands cannot afford.
    const polygons = polygonsInOrder(rings);
    const holds = ([outer, ...holes]: T[]) => holes.every((hole) => ringInside(hole, outer as T));
    if (polygons.length === 1 || polygons.every(holds)) return rings;
  }
  return polygonsOf({ type: 'area', rings }).flatMap(({ outer, holes }) => [
    { ...(outer as T), role: 'outer' },
    ...holes.map((hole) => ({ ...(hole as T), role: 'hole' })),
  ]);
}

/** Whether a closed line can bound an area. One arc is enough for that, or else three straight sides. */
export function isLongEnough(vertices: readonly Vertex[]): boolean {
  return vertices.length >= RING_POSITIONS || vertices.some(({ join }) => join);
}

export function areaOf(rings: readonly LineRing[]): Area {
  return { type: 'area', rings: inOrder(rings).map(wound) };
}
