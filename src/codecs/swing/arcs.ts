import { type Arc, arcOf, pointOnArc } from '../../model/curves.js';
import { type Circle, distance, type Join, type Position, samePlace, type Vertex } from '../../model/geometry.js';

const middleOf = (arc: Arc): Position => pointOnArc(arc, arc.start + arc.sweep / 2);

function joinFor({ sweep }: Pick<Arc, 'sweep'>, radius: number): Join {
  return { type: 'radius', radius: sweep > 0 ? 0 - radius : radius, large: Math.abs(sweep) > Math.PI + 1e-7 };
}

/** The plainest radius that draws the arc, so that 100 comes back from a format of three-point arcs as 100. */
function faithfulJoin(from: Position, to: Position, arc: Arc): Join | undefined {
  const chord = distance(from, to);
  const noise = 16 * Number.EPSILON * Math.max(Math.abs(from.x), Math.abs(from.y));
  const tolerance = Math.max(noise, Math.min(1e-6, chord * 1e-7));
  const rounded = Array.from({ length: 12 }, (_, i) => Number(arc.radius.toPrecision(i + 1)));
  return [...rounded, chord / 2, arc.radius]
    .filter((radius) => radius >= chord / 2 && Math.abs(radius - arc.radius) <= arc.radius * 1e-7)
    .map((radius) => joinFor(arc, radius))
    .find((join) => {
      const drawn = arcOf({ ...from, join }, to);
      return drawn && distance(middleOf(drawn), middleOf(arc)) <= tolerance;
    });
}

/** Equal parts of about a quarter turn at most, whose centres a radius fixes well. Without the last vertex. */
function inParts(from: Vertex, arc: Arc): Vertex[] {
  const parts = Math.max(1, Math.ceil(Math.abs(arc.sweep) / (Math.PI / 2) - 0.1));
  const join = joinFor({ sweep: arc.sweep / parts }, arc.radius);
  return Array.from({ length: parts }, (_, i) => ({
    ...(i === 0 ? from : pointOnArc(arc, arc.start + (arc.sweep * i) / parts)),
    join,
  }));
}

/**
 * The vertices that stand for `from` and a three-point arc. Near a half or a whole turn, the last digit of a radius
 * moves the centre far, so such an arc is split where one radius does not draw it truly.
 */
export function radiusArcs(from: Vertex, via: Position, to: Position): Vertex[] {
  const { join: _, ...start } = from;
  const arc = arcOf(from, to);
  if (!arc) return samePlace(via, from) || samePlace(via, to) ? [start] : [start, { x: via.x, y: via.y }];
  const join = faithfulJoin(from, to, arc);
  return join ? [{ ...start, join }] : inParts(start, arc);
}

export function circleVertices({ centre, radius: signed }: Circle): Vertex[] {
  const radius = Math.abs(signed);
  const { x, y, z } = centre;
  const height = z === undefined ? {} : { z };
  const join = joinFor({ sweep: Math.PI / 2 }, radius);
  const quarters = [
    { x: x + radius, y, ...height },
    { x, y: y + radius, ...height },
    { x: x - radius, y, ...height },
    { x, y: y - radius, ...height },
  ];
  return [...quarters.map((corner) => ({ ...corner, join })), quarters[0] as Vertex];
}
