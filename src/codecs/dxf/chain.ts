/** Joins loose segments end to end: the edges of a hatch, and what is left of an exploded polyline. */
import type { Line, Position, Vertex } from '../../model/geometry.js';
import { distance } from '../../model/geometry.js';
import { firstOf, isNear, lastOf, lineOf, withoutJoin } from './plane.js';

export function reversed({ vertices }: Line): Line {
  return lineOf(
    vertices
      .map((vertex, i): Vertex => {
        const join = vertices[i - 1]?.join;
        return join ? { ...withoutJoin(vertex), join } : withoutJoin(vertex);
      })
      .reverse(),
  );
}

export const isClosed = (line: Line): boolean => line.vertices.length > 2 && isNear(firstOf(line), lastOf(line));

/** Makes the last vertex the same as the first, adding one if there is a gap. */
export function closed(line: Line): Line {
  return lineOf([...line.vertices.slice(0, isClosed(line) ? -1 : undefined), withoutJoin(firstOf(line))]);
}

/** Takes from `rest` all segments that continue a line at its end. */
function extended(line: Line, rest: Line[]): Line {
  const vertices = [...line.vertices];
  while (!isClosed(lineOf(vertices))) {
    const end = vertices.at(-1) as Vertex;
    // The segments are in reverse file order, so the next one is nearly always the last.
    const index = rest.findLastIndex((one) => isNear(end, firstOf(one)) || isNear(end, lastOf(one)));
    if (index < 0) break;
    const found = rest.splice(index, 1)[0] as Line;
    const [joint, ...further] = (isNear(end, firstOf(found)) ? found : reversed(found)).vertices;
    // The end of an arc is computed, so a straight segment has the more exact position.
    vertices[vertices.length - 1] = joint?.join ? { ...end, join: joint.join } : (joint as Vertex);
    for (const vertex of further) vertices.push(vertex);
  }
  return lineOf(vertices);
}

/** The first two vertices of a polyline. They give its direction, which an ARC lacks: each runs anticlockwise. */
export type Opening = readonly [Position, Position];

/** Takes from `rest` the segment to begin a line with: the opening one if it is there, or else the first. */
function takeSeed(rest: Line[], opening: Opening | undefined): Line {
  if (!opening) return rest.pop() as Line;
  const [start, second] = opening;
  const leads = (from: Position, to: Position): boolean => isNear(from, start) && isNear(to, second);
  const index = rest.findLastIndex((one) => leads(firstOf(one), lastOf(one)) || leads(lastOf(one), firstOf(one)));
  const seed = rest.splice(index, 1)[0] as Line;
  const isBackwards = distance(lastOf(seed), start) < distance(firstOf(seed), start);
  return isBackwards && firstOf(seed).join ? reversed(seed) : seed;
}

/** The longest lines that the segments make. */
export function chains(segments: readonly Line[], opening?: Opening): Line[] {
  const rest = segments.toReversed();
  const lines: Line[] = [];
  while (rest.length > 0) {
    const forwards = extended(takeSeed(rest, opening), rest);
    lines.push(reversed(extended(reversed(forwards), rest)));
  }
  return lines;
}
