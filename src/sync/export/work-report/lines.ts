import Flatbush from 'flatbush';
import type { Position } from '../../../model/geometry.js';
import { samePlace } from '../../../model/geometry.js';
import type { Ground } from '../../view/ground.js';
import { metresBetween } from '../../view/ground.js';
import type { Measure } from './measure.js';
import { boxAround, fineTrace, TOLERANCE } from './measure.js';

export type Segment = readonly [from: Position, to: Position];

/** A stretch of a segment, in metres from its start. */
type Stretch = readonly [start: number, end: number];

/** The stretch of a segment along which another one runs, in either direction. */
function sharedStretch(ground: Ground, [from, to]: Segment, other: Segment): Stretch | undefined {
  const axis = ground.offset(from, to);
  const length = Math.hypot(axis.x, axis.y);
  const [a, b] = other
    .map((position) => ground.offset(from, position))
    .map(({ x, y }) => ({ along: (x * axis.x + y * axis.y) / length, aside: (y * axis.x - x * axis.y) / length }))
    .sort((p, q) => p.along - q.along);
  if (!a || !b) return undefined;
  const [start, end] = [Math.max(0, a.along), Math.min(length, b.along)];
  // A segment that crosses this one is near it for a moment, too.
  if (end <= start || Math.abs(b.aside - a.aside) > b.along - a.along) return undefined;
  const asideAt = (along: number): number => a.aside + ((b.aside - a.aside) * (along - a.along)) / (b.along - a.along);
  return Math.abs(asideAt(start)) <= TOLERANCE && Math.abs(asideAt(end)) <= TOLERANCE ? [start, end] : undefined;
}

/** What is left of a segment without some stretches. Gaps between them that come from rounding are dropped. */
function without(ground: Ground, segment: Segment, stretches: Stretch[]): Segment[] {
  if (stretches.length === 0) return [segment];
  const [from, to] = segment;
  const length = metresBetween(ground, from, to);
  const at = (along: number): Position => ({
    x: from.x + ((to.x - from.x) * along) / length,
    y: from.y + ((to.y - from.y) * along) / length,
  });
  const rest: Segment[] = [];
  let reached = 0;
  for (const [start, end] of [...stretches.sort((a, b) => a[0] - b[0]), [length, length] as const]) {
    if (start - reached > TOLERANCE) rest.push([at(reached), at(start)]);
    reached = Math.max(reached, end);
  }
  return rest;
}

function minus(ground: Ground, segments: readonly Segment[], others: readonly Segment[]): readonly Segment[] {
  if (segments.length === 0 || others.length === 0) return segments;
  const index = new Flatbush(others.length);
  for (const [a, b] of others)
    index.add(Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y));
  index.finish();
  return segments.flatMap((segment) => {
    const near = index.search(...boxAround(ground, segment));
    const stretches = near.map((i) => sharedStretch(ground, segment, others[i] as Segment));
    return without(
      ground,
      segment,
      stretches.filter((stretch) => stretch !== undefined),
    );
  });
}

/** Measures lines. The boundaries of areas, and dimension lines, have no length of their own. */
export function lengths(ground: Ground): Measure<readonly Segment[]> {
  return {
    partOf: (shapes) =>
      shapes.flatMap((shape) => {
        const positions = shape.type === 'line' || shape.type === 'circle' ? fineTrace(shape) : [];
        const segments = positions.slice(1).map((to, i): Segment => [positions[i] as Position, to]);
        return segments.filter(([from, to]) => !samePlace(from, to));
      }),
    apart: (one, other) => [minus(ground, one, other), minus(ground, other, one)],
    size: (segments) => segments.reduce((sum, [from, to]) => sum + metresBetween(ground, from, to), 0),
    positions: (segments) => segments.flat(),
  };
}
