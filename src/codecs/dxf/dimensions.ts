/**
 * A dimension of the model is a chain, as the gas format has it: a first point that gives the dimension line and its
 * axis, and then the measured points. Each of those has the label of the segment that starts there, and the last has
 * the type. A dimension without an axis is just its measured points. DXF has one DIMENSION entity for each segment.
 */
import { tidy } from '../../model/curves.js';
import type { Dimension, DimensionPoint, Position } from '../../model/geometry.js';
import { distance } from '../../model/geometry.js';
import { formatDecimal, roundTo } from '../../model/number.js';
import { decodeMText } from './escapes.js';
import type { Ocs } from './ocs.js';
import type { Segment } from './part.js';
import { atHeight, degrees, direction, isNear, radians, sameDirection, step } from './plane.js';
import type { Tags } from './tags.js';

/** The axis is in thousandths of a radian. */
const AXIS_UNITS = 1000;
/** Types in the model: each segment measured on its own, or all from the first point. */
const [CHAINED, FROM_ORIGIN] = [1, 4];
/** Types in DXF. */
export const [ROTATED, ALIGNED] = [0, 1];
/** The codes of the points that define the other types: angle, diameter, radius, angle by three points, ordinate. */
const DEFINING_POINTS = new Map([
  [2, [13, 14, 15, 10]],
  [3, [10, 15]],
  [4, [10, 15]],
  [5, [13, 15, 14]],
  [6, [13, 14]],
]);
const ANGLES = [2, 5];
/** Stands for the measured value in a dimension's text. */
const MEASURED = '<>';

/** What one DIMENSION entity shows. */
export interface Measurement {
  readonly from: Position;
  readonly to: Position;
  /** A point on the dimension line, and that line's direction. */
  readonly through: Position;
  readonly axis: number;
  /** Empty for the measured length. */
  readonly text: string;
  readonly segment: Segment;
}

const place = (point: DimensionPoint | undefined): Position => point?.at as Position;
const labelOf = ({ text, measure }: DimensionPoint): Segment['from'] => ({ text, measure });
const shownText = ({ from, text }: Segment): string => from.text || text || '';
const hasAxis = ({ points }: Dimension): boolean => points.length > 2 && points[0]?.measure !== undefined;

/** The nearest position on a dimension line. */
export function footOf(at: Position, through: Position, axis: number): Position {
  return step(through, axis, (at.x - through.x) * Math.cos(axis) + (at.y - through.y) * Math.sin(axis));
}

/** Takes a projected dimension: it has at least two points, and each has a position. */
export function measurementsOf(dimension: Dimension): Measurement[] {
  const first = hasAxis(dimension) ? dimension.points[0] : undefined;
  const points = dimension.points.slice(first ? 1 : 0);
  const last = points.at(-1) as DimensionPoint;
  return points.slice(0, -1).map((point, index) => {
    const from = place(first && last.measure === FROM_ORIGIN ? points[0] : point);
    const [to, through] = [place(points[index + 1]), place(first ?? point)];
    const segment: Segment = {
      index,
      line: first && { ...labelOf(first), at: [through.x, through.y], start: [from.x, from.y] },
      from: labelOf(point),
      // Each segment has the type, so that it is a whole dimension if it is parted from the others.
      to: labelOf(index === points.length - 2 ? last : { ...last, text: '' }),
      text: index === 0 ? dimension.text : undefined,
    };
    const axis = first ? (first.measure as number) / AXIS_UNITS : direction(from, to);
    return { from, to, through, axis, text: shownText(segment), segment };
  });
}

function pointOf(at: Position, { text, measure }: Segment['from']): DimensionPoint {
  return { at: atHeight(at, undefined), text, ...(measure !== undefined && { measure }) };
}

/** The first point of a chain. It is the one that was sent, unless the dimension has been moved or turned. */
function linePoint(
  [from, to]: [Position, Position],
  through: Position,
  axis: number,
  sent: Segment['line'],
): DimensionPoint {
  const foot = footOf(from, through, axis);
  const sentAxis = (sent?.measure ?? 0) / AXIS_UNITS;
  const isParallel = sameDirection(axis, sentAxis) || sameDirection(axis + Math.PI, sentAxis);
  if (!sent || !isParallel) return { at: tidy(foot), text: sent?.text ?? '', measure: roundTo(axis * AXIS_UNITS, 4) };
  const [at, start] = [sent.at, sent.start].map(([x, y]) => ({ x, y })) as [Position, Position];
  const isOnLine = isNear(through, footOf(to, at, sentAxis)) || isNear(foot, footOf(from, at, sentAxis));
  const isUnmoved = isNear(from, start) && isOnLine;
  return pointOf(isUnmoved ? at : tidy(foot), sent);
}

function withText(segment: Segment, text: string): Segment {
  if (text === shownText(segment)) return segment;
  const wasOwnText = !segment.from.text && (segment.text || !segment.line);
  return wasOwnText ? { ...segment, text } : { ...segment, from: { ...segment.from, text } };
}

/** An angle, radius or ordinate keeps its defining points, and has its value as its text. */
function otherDimension(tags: Tags, type: number, given: string): Dimension {
  const points = (DEFINING_POINTS.get(type) ?? [10, 11]).map((code) => pointOf(tags.point(code), { text: '' }));
  const measured = tags.number(42, type === 3 || type === 4 ? distance(place(points[0]), place(points[1])) : -1);
  const value = ANGLES.includes(type)
    ? `${formatDecimal(roundTo(degrees(measured), 2))}°`
    : `${type === 3 ? 'Ø' : type === 4 ? 'R' : ''}${formatDecimal(roundTo(measured, 3))}`;
  const text = (given || MEASURED).replaceAll(MEASURED, measured < 0 ? '' : value);
  return { type: 'dimension', points, ...(text && { text }) };
}

/** @param sent What we wrote beside the entity, if it is one of ours. */
export function readDimension(tags: Tags, ocs: Ocs, sent: Segment | undefined): Dimension {
  const type = tags.number(70) & 7;
  const given = tags.text(1) === MEASURED ? '' : decodeMText(tags.text(1));
  if (type !== ROTATED && type !== ALIGNED) return otherDimension(tags, type, given);
  const [from, to] = [tags.point(13), tags.point(14)];
  const segment = sent ? withText(sent, given) : { from: { text: given }, to: { text: '', measure: CHAINED } };
  const axis = type === ALIGNED ? direction(from, to) : ocs.angle(radians(tags.number(50)));
  const first = sent && !sent.line ? [] : [linePoint([from, to], tags.point(10), axis, sent?.line)];
  const text = 'text' in segment && segment.text;
  const points = [...first, pointOf(from, segment.from), pointOf(to, segment.to)];
  return { type: 'dimension', points, ...(text && { text }) };
}

function continues(chain: Dimension, next: Dimension, isPlain: boolean): boolean {
  const [line, nextLine] = [chain.points[0], next.points[0]];
  const start = !isPlain && chain.points.at(-1)?.measure === FROM_ORIGIN ? chain.points[1] : chain.points.at(-1);
  if (next.text || !isNear(place(start), place(next.points.at(-2)))) return false;
  if (isPlain) return true;
  const [at, axis] = [place(nextLine), (line?.measure ?? 0) / AXIS_UNITS];
  return line?.measure === nextLine?.measure && (isNear(at, place(line)) || isNear(at, footOf(at, place(line), axis)));
}

/** Puts the segments of a dimension together again, as far as they still meet and share their dimension line. */
export function joinDimensions(segments: readonly Dimension[]): Dimension[] {
  const joined: Dimension[] = [];
  for (const next of segments) {
    const chain = joined.at(-1);
    if (!chain || !continues(chain, next, next.points.length === 2)) {
      joined.push(next);
      continue;
    }
    const [from, to] = next.points.slice(-2) as [DimensionPoint, DimensionPoint];
    const points = [...chain.points.slice(0, -1), { ...from, at: chain.points.at(-1)?.at }, to];
    joined[joined.length - 1] = { ...chain, points };
  }
  return joined;
}
