import { sharedArea } from '../../diff/predicates.js';
import type { Position } from '../../model/geometry.js';
import {
  boxOf,
  distanceTo,
  type Figure,
  isWithinTolerance,
  type Outline,
  type Scale,
  type Segment,
  Segments,
  segmentsOf,
} from './figure.js';
import { along } from './strips.js';

// How much of their place two figures share.

export interface Overlap {
  readonly type: 'area' | 'line' | 'stack';
  /** A position on both. */
  readonly at: Position;
  /** In square metres or metres. 0 for a stack. */
  readonly size: number;
}

/** In metres. Without any tolerance, the rounding of a vertex on a shared boundary would count as an overlap. */
const THINNEST = 1e-5;

/** Whether a side of `ring` has all of that ring on one hand and all of `other` on the other, give or take `slack`. */
function isSeparated(ring: readonly number[][], other: readonly number[][], slack: number): boolean {
  return ring.slice(1).some(([x = 0, y = 0], i) => {
    const [fromX = 0, fromY = 0] = ring[i] as number[];
    const length = Math.hypot(x - fromX, y - fromY);
    const offsets = (positions: readonly number[][]): number[] =>
      positions.map(([px = 0, py = 0]) => ((x - fromX) * (py - fromY) - (y - fromY) * (px - fromX)) / length);
    const [own, theirs] = [offsets(ring), offsets(other)];
    return Math.min(Math.max(...own) - Math.min(...theirs), Math.max(...theirs) - Math.min(...own)) <= slack;
  });
}

/** The test by a separating side takes time by the square of the corners, so it is for small rings only. */
const FEW_CORNERS = 24;

function areaOverlap(a: Outline, b: Outline, scale: Scale, tolerance: number): Overlap | undefined {
  const origin = a.polygons[0]?.[0]?.[0];
  if (!origin) return undefined;
  const inMetres = ({ polygons }: Outline): number[][][][] =>
    polygons.map((rings) =>
      rings.map((ring) => ring.map(({ x, y }) => [(x - origin.x) * scale.x, (y - origin.y) * scale.y])),
    );
  const width = Math.max(tolerance, THINNEST) + THINNEST / 10;
  const others = inMetres(b);
  const parts = inMetres(a).flatMap((one) =>
    others.flatMap((other) => {
      // Most neighbours only share a boundary, which this tells far quicker than an intersection.
      const [p = [], q = []] = [one[0], other[0]];
      const isSmall = Math.max(p.length, q.length) <= FEW_CORNERS;
      return isSmall && (isSeparated(p, q, width) || isSeparated(q, p, width))
        ? []
        : (sharedArea(one, other, width) ?? []);
    }),
  );
  const [first] = parts;
  if (!first) return undefined;
  const at = { x: origin.x + first.at.x / scale.x, y: origin.y + first.at.y / scale.y };
  return { type: 'area', at, size: parts.reduce((sum, { size }) => sum + size, 0) };
}

/** The stretch of `segment` beside which `other` runs, if it keeps within the tolerance all the way. */
function sharedStretch(segment: Segment, other: Segment, scale: Scale, tolerance: number): Overlap | undefined {
  const [from, to] = segment;
  const [dx, dy] = [(to.x - from.x) * scale.x, (to.y - from.y) * scale.y];
  const length = Math.hypot(dx, dy);
  const [start = 0, end = 0] = other
    .map(({ x, y }) => ((x - from.x) * scale.x * dx + (y - from.y) * scale.y * dy) / length ** 2)
    .map((share) => Math.min(1, Math.max(0, share)));
  const isClose = (share: number): boolean =>
    isWithinTolerance(distanceTo(other, along(segment, share), scale), tolerance);
  const size = Math.abs(end - start) * length;
  return size > 0 && isClose(start) && isClose(end)
    ? { type: 'line', at: along(segment, (start + end) / 2), size }
    : undefined;
}

function lineOverlap(figure: Figure, a: Outline, b: Outline, scale: Scale, tolerance: number): Overlap | undefined {
  const others = new Segments(segmentsOf(b.lines));
  const stretches = segmentsOf(a.lines).flatMap((segment) =>
    others
      .meeting(figure.reach(boxOf(segment), tolerance))
      .flatMap((other) => sharedStretch(segment, other, scale, tolerance) ?? []),
  );
  const size = stretches.reduce((sum, stretch) => sum + stretch.size, 0);
  // Lines that meet end to end may each be off by the tolerance.
  if (size <= 2 * tolerance + THINNEST) return undefined;
  return { ...stretches.reduce((one, other) => (other.size > one.size ? other : one)), size };
}

/** Where two areas overlap by more than a sliver as wide as the tolerance, or two lines run along each other. */
export function overlapOf(a: Figure, b: Figure, tolerance: number): Overlap | undefined {
  const scale = a.scaleAt(a.box[1]);
  const ofAreas = a.outlines.flatMap((one) => b.outlines.map((other) => areaOverlap(one, other, scale, tolerance)));
  // The last pair of outlines is the exact one.
  return ofAreas.every(Boolean) ? ofAreas.at(-1) : lineOverlap(a, a.outlines[0], b.outlines[0], scale, tolerance);
}

/** Whether each figure lies wholly within the tolerance of the other, whatever their directions and vertices. */
export function stackOf(a: Figure, b: Figure, tolerance: number): Overlap | undefined {
  const follows = (one: Figure, other: Figure): boolean =>
    one.segments.all.every((segment) => [0, 0.5, 1].every((share) => other.passes(along(segment, share), tolerance)));
  const [first] = a.segments.all;
  return first && follows(a, b) && follows(b, a) ? { type: 'stack', at: along(first, 0.5), size: 0 } : undefined;
}
