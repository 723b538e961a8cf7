import type { Arc } from '../../../model/curves.js';
import { arcOf, between, pointOnArc } from '../../../model/curves.js';
import type { Box, Circle, Geometry, Line, Position } from '../../../model/geometry.js';
import type { Ground } from '../../view/ground.js';

/** Lines and boundaries that are no more than this many metres apart are in the same place. It allows for rounding. */
export const TOLERANCE = 0.05;

/** A way to measure a part of a geometry: its lines, or its areas. A `Part` is a list of plain data, and may be empty. */
export interface Measure<Part extends readonly unknown[]> {
  partOf(shapes: Geometry): Part;
  /** What is left of each where the other is not. */
  apart(one: Part, other: Part): [Part, Part];
  /** In metres, or square metres. */
  size(part: Part): number;
  positions(part: Part): Iterable<Position>;
}

/** Steps of half a degree make an arc shorter by 3 millionths. */
const ARC_STEP = Math.PI / 360;

function insideArc(arc: Arc): Position[] {
  const steps = Math.ceil(Math.abs(arc.sweep) / ARC_STEP);
  return Array.from({ length: steps - 1 }, (_, i) => pointOnArc(arc, arc.start + (arc.sweep * (i + 1)) / steps));
}

/** A curve as straight steps that are fine enough to measure it by. */
export function fineTrace(curve: Line | Circle): Position[] {
  if (curve.type === 'circle') {
    const start = pointOnArc(curve, 0);
    return [start, ...insideArc({ ...curve, start: 0, sweep: 2 * Math.PI }), start];
  }
  const vertices = curve.vertices.filter(({ unplaced }) => !unplaced);
  return vertices.flatMap((vertex, i) => {
    const [here, next] = [{ x: vertex.x, y: vertex.y }, vertices[i + 1]];
    if (!next || !vertex.join) return here;
    const arc = arcOf(vertex, next);
    return [here, ...(arc ? insideArc(arc) : between(vertex, next))];
  });
}

/** The box around some positions, with `TOLERANCE` to spare. */
export function boxAround(ground: Ground, positions: Iterable<Position>): Box {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of positions) {
    [west, east] = [Math.min(west, x), Math.max(east, x)];
    [south, north] = [Math.min(south, y), Math.max(north, y)];
  }
  const step = 0.001;
  const marginFor = (x: number, y: number): number => {
    const metres = ground.offset({ x: west, y: south }, { x: west + x, y: south + y });
    return (TOLERANCE * step) / Math.hypot(metres.x, metres.y);
  };
  const [across, up] = [marginFor(step, 0), marginFor(0, step)];
  return [west - across, south - up, east + across, north + up];
}
