/** The shapes that one entity draws, in world coordinates. Each has heights, which may all be zero. */
import { tidy } from '../../model/curves.js';
import type { Geometry, Line, Point, Position, Shape } from '../../model/geometry.js';
import { refused } from '../../model/problem.js';
import { readDimension } from './dimensions.js';
import { Ocs } from './ocs.js';
import type { Part } from './part.js';
import { angleOf, atHeight, firstOf, lineOf, radians, step, TURN } from './plane.js';
import { arc, circle, ellipse, polyline, sweepBetween } from './read-curves.js';
import { hatch } from './read-hatch.js';
import { splineSteps } from './splines.js';
import type { Tags } from './tags.js';
import { mtext, text } from './texts.js';

const FLAGS = 70;
/** Flags of a polyline, and of a spline. */
export const [CLOSED, SPATIAL] = [1, 8];
const MESH = 16 | 64;
/** The flag of a vertex that only steers a smoothed polyline, and does not lie on it. */
const CONTROL_POINT = 16;
const LARGEST_ARRAY = 10_000;

/** A polyline of one vertex is a point, and one of none is nothing. */
function drawn(line: Line): Geometry {
  if (line.vertices.length > 1) return [line];
  return line.vertices.length === 1 ? [{ type: 'point', at: firstOf(line) }] : [];
}

export function isClosedPolyline(tags: Tags): boolean {
  return tags.type.endsWith('POLYLINE') && (tags.number(FLAGS) & CLOSED) !== 0;
}

function heavyPolyline(tags: Tags, ocs: Ocs): Geometry {
  const flags = tags.number(FLAGS);
  if (flags & MESH) return [];
  const corners = tags.children.filter((vertex) => !(vertex.number(FLAGS) & CONTROL_POINT));
  const line = polyline(corners, flags & SPATIAL ? 0 : tags.number(30), isClosedPolyline(tags));
  return drawn(flags & SPATIAL ? line : (ocs.curve(line) as Line));
}

/** A block is a symbol at its insertion point. An array of them is as many points. */
function insertions(tags: Tags, ocs: Ocs): Point[] {
  const [origin, angle] = [tags.point(10), radians(tags.number(50))];
  const [columns, rows] = [70, 71].map((code) => Math.max(1, Math.floor(tags.number(code)))) as [number, number];
  if (columns * rows > LARGEST_ARRAY) {
    throw refused('record-too-large.dxf-array', { limit: LARGEST_ARRAY }, { line: tags.line });
  }
  return Array.from({ length: columns * rows }, (_, i) => {
    const inRow = step(origin, angle, (i % columns) * tags.number(44));
    const at = i === 0 ? origin : tidy(step(inRow, angle + TURN / 4, Math.floor(i / columns) * tags.number(45)));
    return { type: 'point', at: ocs.position(atHeight(at, origin.z)), ...angleOf(ocs.angle(angle)) };
  });
}

const READERS = new Map<string, (tags: Tags, ocs: Ocs, part?: Part) => Geometry>(
  Object.entries({
    // A POINT has no angle, so the one that is left of an exploded block keeps the block's.
    POINT: (tags, _, part) => [{ type: 'point', at: tags.point(10), ...angleOf(part?.angle ?? 0) }],
    LINE: (tags) => [lineOf([tags.point(10), tags.point(11)])],
    LWPOLYLINE: (tags, ocs) =>
      drawn(ocs.curve(polyline(tags.split(10), tags.number(38), isClosedPolyline(tags))) as Line),
    POLYLINE: heavyPolyline,
    CIRCLE: (tags, ocs) => [ocs.curve(circle(tags))],
    ARC(tags, ocs) {
      const start = radians(tags.number(50));
      return [ocs.curve(arc(circle(tags), start, sweepBetween(start, radians(tags.number(51)))))];
    },
    ELLIPSE: (tags, ocs) => [
      ellipse(tags, ocs.normal, tags.number(41), sweepBetween(tags.number(41), tags.number(42, TURN))),
    ],
    SPLINE: (tags) =>
      drawn(lineOf(splineSteps(tags, tags.number(71, 3), tags.numbers(41), (tags.number(FLAGS) & CLOSED) !== 0))),
    TEXT: (tags, ocs) => [text(tags, ocs)],
    MTEXT: (tags, ocs) => [mtext(tags, ocs)],
    INSERT: insertions,
    HATCH: hatch,
    DIMENSION: (tags, ocs, part) => [readDimension(tags, ocs, part?.segment)],
  } satisfies Record<string, (tags: Tags, ocs: Ocs, part?: Part) => Geometry>),
);

function isFinitePosition({ x, y, z = 0 }: Position): boolean {
  return Number.isFinite(x) && Number.isFinite(y) && Number.isFinite(z);
}

function isFiniteShape(shape: Shape): boolean {
  if (shape.type === 'area') return shape.rings.every(isFiniteShape);
  if (shape.type === 'circle') return Number.isFinite(shape.radius) && isFinitePosition(shape.centre);
  if (shape.type === 'dimension') return shape.points.every(({ at }) => !at || isFinitePosition(at));
  if ('at' in shape) return Number.isFinite(shape.angle || 0) && isFinitePosition(shape.at);
  return shape.vertices.every(
    (at) => isFinitePosition(at) && (at.join?.type !== 'arc' || isFinitePosition(at.join.via)),
  );
}

/** Empty for an entity that we do not read. Throws a refusal without a file name for one that is broken. */
export function shapesIn(tags: Tags, part: Part | undefined): Geometry {
  const shapes = READERS.get(tags.type)?.(tags, Ocs.of(tags), part) ?? [];
  if (shapes.every(isFiniteShape)) return shapes;
  throw refused('bad-geometry.dxf-overflow', { entity: tags.type }, { line: tags.line });
}
