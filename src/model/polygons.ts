import pointInPolygon from 'point-in-polygon-hao';
import { trace } from './curves.js';
import type { Area, Ring } from './geometry.js';

export interface Polygon {
  readonly outer: Ring;
  readonly holes: Ring[];
}

function closedTrace(ring: Ring): number[][] {
  const positions = trace(ring).map(({ x, y }) => [x, y]);
  return positions[0] ? [...positions, positions[0]] : positions;
}

function traceInside(inner: number[][], outer: number[][]): boolean {
  if (outer.length < 4) return false;
  const sides = inner.map((position) => pointInPolygon(position, [outer]));
  return sides.includes(true) && !sides.includes(false);
}

/** True where no vertex of `inner` is outside `outer`, and they are not the same ring. */
export function ringInside(inner: Ring, outer: Ring): boolean {
  return traceInside(closedTrace(inner), closedTrace(outer));
}

/** Gives each hole to the innermost outer ring around it, or else to the one before it. */
export function polygonsOf({ rings }: Area): Polygon[] {
  const [first, ...rest] = rings;
  if (!first) return [];
  if (first.role !== 'hole' && rest.every((ring) => ring.role === 'hole')) return [{ outer: first, holes: rest }];
  if (rings.every((ring) => ring.role === 'outer')) return rings.map((outer) => ({ outer, holes: [] }));

  const traces = rings.map(closedTrace);
  const around = traces.map((inner, i) =>
    traces.flatMap((outer, j) => (i !== j && traceInside(inner, outer) ? [j] : [])),
  );
  const depth = (i: number): number => around[i]?.length ?? 0;
  const polygons = new Map<number, Polygon>();
  rings.forEach((ring, i) => {
    if (ring.role ? ring.role === 'outer' : depth(i) % 2 === 0) polygons.set(i, { outer: ring, holes: [] });
  });
  rings.forEach((ring, i) => {
    if (polygons.has(i)) return;
    const hosts = (around[i] ?? []).filter((j) => polygons.has(j)).sort((a, b) => depth(b) - depth(a));
    const host = polygons.get(hosts[0] ?? [...polygons.keys()].findLast((j) => j < i) ?? -1);
    if (host) host.holes.push(ring);
    else polygons.set(i, { outer: ring, holes: [] });
  });
  return [...polygons.values()];
}
