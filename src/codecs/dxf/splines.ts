/** SPLINE entities, and the spline edges of a HATCH, as straight steps. */
import { tidy } from '../../model/curves.js';
import type { Position } from '../../model/geometry.js';
import { roundTo } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import type { Vector } from './ocs.js';
import type { Tags } from './tags.js';

const STEPS_A_SPAN = 16;
const HIGHEST_DEGREE = 25;
const AXES = ['x', 'y', 'z'] as const;

const item = <T>(list: readonly T[], index: number): T => list[index] as T;
const rounded = (at: Vector): Position => ({ ...tidy(at), z: roundTo(at.z, 6) });
const vector = (each: (axis: keyof Vector) => number): Vector => ({ x: each('x'), y: each('y'), z: each('z') });

interface Nurbs {
  readonly degree: number;
  readonly knots: readonly number[];
  readonly controls: readonly Vector[];
  readonly weights: readonly number[];
}

/** De Boor's algorithm, for a parameter between the knots `span` and `span + 1`. */
function pointAt({ degree, knots, controls, weights }: Nurbs, span: number, t: number): Vector {
  const blend = (value: (i: number) => number): number => {
    const level = Array.from({ length: degree + 1 }, (_, j) => {
      const i = span - degree + j;
      return value(i) * (weights[i] ?? 1);
    });
    for (let round = 1; round <= degree; round++) {
      for (let j = degree; j >= round; j--) {
        const [low, high] = [item(knots, span - degree + j), item(knots, span + 1 + j - round)];
        const share = (t - low) / (high - low);
        level[j] = (1 - share) * item(level, j - 1) + share * item(level, j);
      }
    }
    return item(level, degree);
  };
  const weight = blend(() => 1);
  return vector((axis) => blend((i) => item(controls, i)[axis]) / weight);
}

function alongNurbs(curve: Nurbs): Position[] {
  const steps = curve.degree === 1 ? 1 : STEPS_A_SPAN;
  const positions: Position[] = [];
  for (let span = curve.degree; span < curve.controls.length; span++) {
    const [from, to] = [item(curve.knots, span), item(curve.knots, span + 1)];
    if (to <= from) continue;
    for (let i = positions.length > 0 ? 1 : 0; i <= steps; i++) {
      positions.push(rounded(pointAt(curve, span, from + ((to - from) * i) / steps)));
    }
  }
  return positions;
}

/** The slopes of a cubic spline at its points. An end without a given slope has no curvature. */
function slopesOf(values: readonly number[], gaps: readonly number[], start?: number, end?: number): number[] {
  const last = gaps.length;
  const rise = (i: number): number => (item(values, i + 1) - item(values, i)) / item(gaps, i);
  // The equations form a tridiagonal matrix. This is its forward sweep, and then the substitution backwards.
  const upper = [start === undefined ? 0.5 : 0];
  const slopes = [start ?? 1.5 * rise(0)];
  for (let i = 1; i < last; i++) {
    const [before, after] = [item(gaps, i - 1), item(gaps, i)];
    const pivot = 2 * (before + after) - after * item(upper, i - 1);
    upper.push(before / pivot);
    slopes.push((3 * (after * rise(i - 1) + before * rise(i)) - after * item(slopes, i - 1)) / pivot);
  }
  slopes.push(end ?? (3 * rise(last - 1) - item(slopes, last - 1)) / (2 - item(upper, last - 1)));
  for (let i = last - 1; i >= 0; i--) slopes[i] = item(slopes, i) - item(upper, i) * item(slopes, i + 1);
  return slopes;
}

/** The cubic spline through fit points, with the chords' lengths as its parameter. */
function throughPoints(given: readonly Vector[], start?: Vector, end?: Vector): Position[] {
  const apart = (a: Vector, b: Vector): number => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);
  const points = given.filter((point, i) => i === 0 || apart(point, item(given, i - 1)) > 0);
  if (points.length < 2) return points;
  const gaps = points.slice(1).map((point, i) => apart(point, item(points, i)));
  const slopes = AXES.map((axis) => {
    const values = points.map((point) => point[axis]);
    return slopesOf(values, gaps, start?.[axis], end?.[axis]);
  });
  const between = (i: number, t: number): Vector =>
    vector((axis) => {
      const [a, b] = [item(points, i)[axis], item(points, i + 1)[axis]];
      const own = item(slopes, AXES.indexOf(axis));
      const bend = item(gaps, i) * t * (1 - t) * ((1 - t) * item(own, i) - t * item(own, i + 1));
      return a + (b - a) * t * t * (3 - 2 * t) + bend;
    });
  const steps = gaps.flatMap((_, i) => Array.from({ length: STEPS_A_SPAN }, (_, k) => between(i, k / STEPS_A_SPAN)));
  return [...steps, item(points, gaps.length)].map(rounded);
}

/** A hatch's edge has other codes than the entity for its degree and its weights. */
export function splineSteps(tags: Tags, degree: number, weights: readonly number[], closed = false): Position[] {
  const points = (code: number): Vector[] => tags.split(code).map((each) => each.point(code));
  const [controls, knots] = [points(10), tags.numbers(40)];
  if (controls.length === 0) {
    const fit = points(11);
    return throughPoints(closed ? [...fit, ...fit.slice(0, 1)] : fit, points(12)[0], points(13)[0]);
  }
  const isSound =
    Number.isInteger(degree) &&
    degree >= 1 &&
    degree <= Math.min(HIGHEST_DEGREE, controls.length - 1) &&
    knots.length === controls.length + degree + 1 &&
    knots.every((knot, i) => i === 0 || knot >= item(knots, i - 1)) &&
    weights.every((weight) => weight > 0);
  if (isSound) return alongNurbs({ degree, knots, controls, weights });
  const params = { degree, controls: controls.length, knots: knots.length };
  throw refused('bad-geometry.dxf-spline', params, { line: tags.line });
}
