/** Polylines, arcs and ellipses, both as entities and as the edges of a hatch. */
import { arcOf, pointOnArc, positiveAngle, tidy } from '../../model/curves.js';
import { type Circle, type Line, type Position, samePlace, type Vertex } from '../../model/geometry.js';
import { roundTo } from '../../model/number.js';
import { refused } from '../../model/problem.js';
import { cross, type Vector } from './ocs.js';
import { atHeight, direction, lineOf, middleOfArc, radians, TURN } from './plane.js';
import type { Tags } from './tags.js';

const BULGE = 42;
/** As the model draws its curves. */
const ELLIPSE_STEP = radians(4);

/** @param corners The tags of each vertex. */
export function polyline(corners: readonly Tags[], elevation: number, closed: boolean): Line {
  const positions = corners.map((tags): Position => {
    const at = tags.point(10);
    return at.z || at.z === elevation ? at : atHeight(at, elevation);
  });
  const [first] = positions;
  if (closed && first && !samePlace(first, positions.at(-1) as Position)) positions.push(first);
  return lineOf(
    positions.map((from, i): Vertex => {
      const to = positions[i + 1];
      const bulge = corners[i]?.number(BULGE);
      if (!to || !bulge || samePlace(from, to)) return from;
      return { ...from, join: { type: 'arc', via: middleOfArc(from, to, bulge) } };
    }),
  );
}

/** The anticlockwise way from one angle to another. Equal angles mean a whole turn. */
export function sweepBetween(start: number, end: number): number {
  const sweep = positiveAngle(end - start);
  return sweep < 1e-9 || sweep > TURN - 1e-6 ? TURN : sweep;
}

export function circle(tags: Tags, z?: number): Circle {
  const radius = tags.number(40, -1);
  if (radius < 0) throw refused('bad-geometry.dxf-radius', { entity: tags.type }, { line: tags.line });
  return { type: 'circle', centre: tags.point(10, z), radius };
}

/** A negative sweep goes clockwise. */
export function arc(whole: Circle, start: number, sweep: number): Line | Circle {
  if (Math.abs(sweep) === TURN) return whole;
  const at = (share: number): Position => tidy(pointOnArc(whole, start + sweep * share));
  const [from, to] = [atHeight(at(0), whole.centre.z), atHeight(at(1), whole.centre.z)];
  const curved: Vertex = { ...from, join: { type: 'arc', via: at(0.5) } };
  return lineOf([!samePlace(from, to) && arcOf(curved, to) ? curved : from, to]);
}

/** `start` and `sweep` are the ellipse's parameter, which is an angle only where it is a circle. */
export function ellipse(tags: Tags, normal: Vector, start: number, sweep: number, z?: number): Line | Circle {
  const [centre, major, ratio] = [tags.point(10, z), tags.point(11), tags.number(40, 1)];
  if (Math.abs(ratio - 1) < 1e-9 && Math.abs(normal.z) === 1) {
    const whole: Circle = { type: 'circle', centre, radius: Math.hypot(major.x, major.y) };
    return arc(whole, direction({ x: 0, y: 0 }, major) + start * normal.z, sweep * normal.z);
  }
  const minor = cross(normal, major);
  const steps = Math.max(2, Math.ceil(Math.abs(sweep) / ELLIPSE_STEP - 1e-6));
  const at = (i: number): Position => {
    const t = start + (i === steps && Math.abs(sweep) === TURN ? 0 : (sweep * i) / steps);
    const along = (axis: keyof Vector): number =>
      centre[axis] + major[axis] * Math.cos(t) + minor[axis] * ratio * Math.sin(t);
    return atHeight(tidy({ x: along('x'), y: along('y') }), roundTo(along('z'), 6));
  };
  return lineOf(Array.from({ length: steps + 1 }, (_, i) => at(i)));
}
