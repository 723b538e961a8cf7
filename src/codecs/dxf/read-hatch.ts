import type { Area, Circle, Line, Ring } from '../../model/geometry.js';
import { polygonsOf } from '../../model/polygons.js';
import { refused } from '../../model/problem.js';
import { chains, closed } from './chain.js';
import type { Ocs } from './ocs.js';
import { atHeight, lineOf, radians } from './plane.js';
import { arc, circle, ellipse, polyline, sweepBetween } from './read-curves.js';
import { splineSteps } from './splines.js';
import type { Tags } from './tags.js';

const [PATH, EDGE, STYLE] = [92, 72, 75];
/** Flags of a path. A text box is the gap that a hatch leaves around a label, and no hole in the area. */
const [POLYLINE_PATH, TEXT_BOX] = [2, 8];

/** The start and the sweep of an edge. A clockwise edge also measures its angles clockwise. */
function turnOf(edge: Tags, parameter = (angle: number): number => angle): [start: number, sweep: number] {
  const sign = edge.number(73, 1) ? 1 : -1;
  const [start, end] = [parameter(radians(edge.number(50))), parameter(radians(edge.number(51, 360)))];
  return [sign * start, sign * sweepBetween(start, end)];
}

function edgeOf(edge: Tags, z: number): Line | Circle {
  switch (edge.number(EDGE)) {
    case 1:
      return lineOf([edge.point(10, z), edge.point(11, z)]);
    case 2:
      return arc(circle(edge, z), ...turnOf(edge));
    case 3: {
      const parameter = (angle: number): number => Math.atan2(Math.sin(angle) / edge.number(40, 1), Math.cos(angle));
      return ellipse(edge, { x: 0, y: 0, z: 1 }, ...turnOf(edge, parameter), z);
    }
    case 4:
      return lineOf(splineSteps(edge, edge.number(94), edge.numbers(42)).map((at) => atHeight(at, z)));
    default:
      throw refused('bad-geometry.dxf-edge', { type: edge.number(EDGE) }, { line: edge.line });
  }
}

function ringsOf(path: Tags, z: number): (Line | Circle)[] {
  if (path.number(PATH) & POLYLINE_PATH) return [polyline(path.split(10), z, true)];
  const edges = path.split(EDGE).map((edge) => edgeOf(edge, z));
  const lines = edges.filter((edge): edge is Line => edge.type === 'line' && edge.vertices.length > 1);
  // CAD programs hatch across small gaps between the edges, so a gap becomes a straight segment.
  const vertices = chains(lines).flatMap((line) => line.vertices);
  return [...edges.filter((edge) => edge.type === 'circle'), ...(lines.length > 0 ? [closed(lineOf(vertices))] : [])];
}

/** The area that a HATCH fills. Its pattern is left out. */
export function hatch(tags: Tags, ocs: Ocs): Area[] {
  const end = tags.find(STYLE);
  const rings = (end < 0 ? tags : tags.slice(0, end))
    .split(PATH)
    .filter((path) => !(path.number(PATH) & TEXT_BOX))
    .flatMap((path) => ringsOf(path, tags.number(30)))
    .filter((ring) => ring.type === 'circle' || ring.vertices.length > 2)
    .map((ring) => ocs.curve(ring));
  const sorted = polygonsOf({ type: 'area', rings }).flatMap(({ outer, holes }): Ring[] => [
    { ...outer, role: 'outer' },
    ...holes.map((hole): Ring => ({ ...hole, role: 'hole' })),
  ]);
  return sorted.length > 0 ? [{ type: 'area', rings: sorted }] : [];
}
