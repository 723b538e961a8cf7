/**
 * Programs cut an arc into straight steps in different ways: we and GDAL by 4 degrees, QGIS by 1. So a line that nobody
 * has touched may come back with other vertices. It is the same line if both versions share their corners, and between
 * two corners run along one circle.
 */
import { type Arc, arcOf, trace } from './curves.js';
import type { Geometry, Line, Position, Shape } from './geometry.js';
import { distance } from './geometry.js';
import { roundTo } from './number.js';

const DEGREE = Math.PI / 180;
/** No program takes longer steps along an arc. */
const LONGEST_STEP = 15 * DEGREE;
/** QGIS draws an arc of less than this as one straight segment, where we take two steps. */
const SHORTEST_ARC = 1.01 * DEGREE;
const MOST_STEPS = 400;

/** GDAL writes text with 15 digits. */
const isClose = (a = 0, b = 0): boolean => Math.abs(a - b) <= 1e-14 * Math.max(1, Math.abs(a));
/** A layer with heights gives the height 0 to a vertex that has none. */
const coincide = (a: Position, b: Position): boolean => isClose(a.x, b.x) && isClose(a.y, b.y) && isClose(a.z, b.z);
const stepsOf = (run: readonly Position[]): number[] => run.slice(1).map((to, i) => distance(run[i] as Position, to));

/** How far rounding may have moved a step from its arc, judging by the decimals that the steps have. */
function noiseOf(steps: readonly Position[]): number {
  const inDegrees = steps.every(({ x, y }) => Math.abs(x) <= 180 && Math.abs(y) <= 180);
  const fits = (decimals: number) =>
    steps.every(({ x, y }) => roundTo(x, decimals) === x && roundTo(y, decimals) === y);
  // One or two steps may have round coordinates by chance.
  const inMetres = steps.length > 2 ? [2, 3, 4, 5] : [3, 4, 5];
  return 3 * 10 ** -((inDegrees ? [7, 8] : inMetres).find(fits) ?? (inDegrees ? 9 : 6));
}

function circleThrough(run: readonly Position[]): Arc | undefined {
  const at = (share: number): Position => run[Math.round(share * (run.length - 1))] as Position;
  const [via, to] = distance(at(0), at(1)) < distance(at(0), at(0.5)) ? [at(1 / 3), at(2 / 3)] : [at(0.5), at(1)];
  return run.length > 2 ? arcOf({ ...at(0), join: { type: 'arc', via } }, to) : undefined;
}

/** Both runs have the same ends. `beside` are the vertices just before and after the run that was sent. */
function isSameArc(found: readonly Position[], sent: readonly Position[], beside: readonly Position[]): boolean {
  const finer = found.length > sent.length ? found : sent;
  const arc = circleThrough(finer);
  if (!arc) return false;
  const noise = Math.max(noiseOf(finer.slice(1, -1)), sent.length > 2 ? noiseOf(sent.slice(1, -1)) : 0);
  const isOnArc = (at: Position): boolean => Math.abs(distance(at, arc.centre) - arc.radius) <= noise;
  if (arc.radius * (1 - Math.cos(arc.sweep / 2)) <= noise || ![...found, ...sent].every(isOnArc)) return false;

  const heights = sent.map(({ z = 0 }) => z);
  const [lowest, highest] = [Math.min(...heights) - noise, Math.max(...heights) + noise];
  if (found.some(({ z = 0 }) => z < lowest || z > highest)) return false;

  // Any three points lie on a circle, so more is needed to tell an arc from a vertex that was added or removed.
  const steps = stepsOf(sent);
  const isEven = Math.max(...steps) - Math.min(...steps) <= noise;
  if (found.length === 2) return sent.length === 3 && isEven && Math.abs(arc.sweep) <= SHORTEST_ARC;
  if (sent.length === 2 ? !beside.some(isOnArc) : sent.length === 3 && !isEven) return false;
  return [...steps, ...stepsOf(found)].every((step) => step <= arc.radius * LONGEST_STEP + noise);
}

/** The next vertex after `i` and `j` that both lines have. */
function nextShared(
  a: readonly Position[],
  i: number,
  b: readonly Position[],
  j: number,
): [number, number] | undefined {
  for (let k = i + 1; k < Math.min(a.length, i + MOST_STEPS); k++) {
    for (let l = j + 1; l < Math.min(b.length, j + MOST_STEPS); l++)
      if (coincide(a[k] as Position, b[l] as Position)) return [k, l];
  }
  return undefined;
}

const isCurved = ({ vertices }: Line): boolean => vertices.some(({ join }) => join);

/** The vertices and the middles of arcs. Two lines with real arcs are compared by these. */
const controlsOf = ({ vertices }: Line): Position[] =>
  vertices.flatMap((vertex) => (vertex.join?.type === 'arc' ? [vertex, vertex.join.via] : [vertex]));

const inPairs = <T>(a: readonly T[], b: readonly T[], same: (a: T, b: T) => boolean): boolean =>
  a.length === b.length && a.every((item, i) => same(item, b[i] as T));

function hasSameVertices(found: Line, sent: Line): boolean {
  const sameJoins = inPairs(found.vertices, sent.vertices, (a, b) => a.join?.type === b.join?.type);
  return sameJoins && inPairs(controlsOf(found), controlsOf(sent), coincide);
}

function hasSameCourse(foundLine: Line, sentLine: Line): boolean {
  if (isCurved(foundLine) && isCurved(sentLine)) return hasSameVertices(foundLine, sentLine);
  const [found, sent] = [trace(foundLine), trace(sentLine)];
  if (!found[0] || !sent[0] || !coincide(found[0], sent[0])) return false;
  let [i, j] = [0, 0];
  while (i < found.length - 1 || j < sent.length - 1) {
    const shared = nextShared(found, i, sent, j);
    if (!shared) return false;
    const [k, l] = shared;
    const beside = [sent[j - 1], sent[l + 1]].filter((vertex) => vertex !== undefined);
    if (k + l > i + j + 2 && !isSameArc(found.slice(i, k + 1), sent.slice(j, l + 1), beside)) return false;
    [i, j] = shared;
  }
  return true;
}

function isSameShape(found: Shape, sent: Shape, isSameLine: (found: Line, sent: Line) => boolean): boolean {
  if (found.type === 'line' && sent.type === 'line') return isSameLine(found, sent);
  if (found.type === 'area' && sent.type === 'area')
    return inPairs(found.rings, sent.rings, (a, b) => a.role === b.role && isSameShape(a, b, isSameLine));
  if (found.type === 'dimension' && sent.type === 'dimension') {
    const samePoints = inPairs(found.points, sent.points, (a, b) => Boolean(a.at && b.at && coincide(a.at, b.at)));
    return samePoints && found.text === sent.text;
  }
  if (found.type === 'text' && sent.type === 'text')
    return found.text === sent.text && isClose(found.angle, sent.angle) && coincide(found.at, sent.at);
  return (
    found.type === 'point' && sent.type === 'point' && isClose(found.angle, sent.angle) && coincide(found.at, sent.at)
  );
}

/** Whether two geometries of table rows differ only in the 15th digit of a coordinate, or in heights of 0 for none. */
export function sameButRounded(found: Geometry, sent: Geometry): boolean {
  return inPairs(found, sent, (a, b) => isSameShape(a, b, hasSameVertices));
}

/**
 * Like `sameButRounded`, but they may also differ in how their arcs were cut into steps. Either may have real arcs. Ask
 * it only where an arc was sent, since a gentle bend can look like one.
 */
export function sameButFlattened(found: Geometry, sent: Geometry): boolean {
  return inPairs(found, sent, (a, b) => isSameShape(a, b, hasSameCourse));
}
