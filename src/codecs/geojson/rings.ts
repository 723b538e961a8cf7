import type { Area, Line, Position, Ring } from '../../model/geometry.js';
import { polygonsOf, ringInside } from '../../model/polygons.js';

export type StraightRing = Line & Pick<Ring, 'role'>;

/** RFC 7946, 3.1.6. */
export const RING_POSITIONS = 4;

function twiceArea(ring: readonly Position[]): number {
  // Relative to the start, because products of national coordinates would cancel most digits.
  const { x, y } = ring[0] as Position;
  let sum = 0;
  for (let i = 2; i < ring.length; i++) {
    const [a, b] = [ring[i - 1] as Position, ring[i] as Position];
    sum += (a.x - x) * (b.y - y) - (b.x - x) * (a.y - y);
  }
  return sum;
}

/** Outer rings anticlockwise and holes clockwise. Both directions of a ring give one result, even if it has no area. */
export function wound(ring: StraightRing): StraightRing {
  const { vertices } = ring;
  if (vertices.length < RING_POSITIONS) return ring;
  const back = [...vertices.slice(0, 1), ...vertices.slice(1, -1).reverse(), ...vertices.slice(-1)];
  const lead = (twiceArea(vertices) - twiceArea(back)) * (ring.role === 'hole' ? -1 : 1);
  const keep = lead ? lead > 0 : JSON.stringify(vertices) <= JSON.stringify(back);
  return keep ? ring : { ...ring, vertices: back };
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

export function areaOf(rings: readonly StraightRing[]): Area {
  return { type: 'area', rings: inOrder(rings).map(wound) };
}
