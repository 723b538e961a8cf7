import { arcOf, trace } from '../model/curves.js';
import { extentOfShapes } from '../model/extent.js';
import type { Box, Geometry, Position, Ring, Shape } from '../model/geometry.js';
import { boxesMeet, distance, growBox } from '../model/geometry.js';
import { polygonsOf } from '../model/polygons.js';

/*
 * Measures how much of one geometry lies on another. An exact overlay would not do: the vertex at which an editor cuts
 * a line is rounded, and so lies beside the line, and each program draws an arc with other chords. So the measures take
 * evenly spread samples of one geometry, and test each against the other with a tolerance.
 */

/** In metres: what is this close to a line lies on it. */
export const ON_LINE = 0.05;

const LINE_SAMPLES = 64;
const AREA_ROWS = 24;
const SAMPLES_A_SPAN = 8;
/** A chord of 4 degrees, as most programs draw arcs, is this share of the radius away from the arc. */
const CHORD_ERROR = 0.0007;

type Path = readonly Position[];

interface Sample extends Position {
  readonly weight: number;
}

/** The ground that a geometry covers. Only its shapes of the highest dimension count, so a line's label does not. */
export interface Footprint {
  readonly dimension: 0 | 1 | 2;
  /** The rings, the lines or the single points, with curves as chords. */
  readonly paths: readonly Path[];
  readonly box: Box;
  /** The area, the length, or the number of points. */
  readonly size: number;
  /** How far the chords may be from the true curves. */
  readonly slack: number;
}

const RANKS: Record<Shape['type'], number> = {
  area: 2,
  line: 1,
  circle: 1,
  point: 0,
  mesh: 0,
  text: -1,
  dimension: -1,
};

function pathsOf(shape: Shape): Path[] {
  switch (shape.type) {
    case 'area':
      return shape.rings.map(trace);
    case 'line':
    case 'circle':
      return [trace(shape)];
    case 'mesh':
      return shape.vertices.map((vertex) => [vertex]);
    case 'dimension':
      return shape.points.flatMap(({ at }) => (at ? [[at]] : []));
    default:
      return [[shape.at]];
  }
}

function sumOverLegs(path: Path, measure: (from: Position, to: Position) => number): number {
  let sum = 0;
  for (let i = 1; i < path.length; i++) sum += measure(path[i - 1] as Position, path[i] as Position);
  return sum;
}

function areaInside(ring: Ring): number {
  const path = trace(ring);
  const { x, y } = path[0] ?? { x: 0, y: 0 };
  return Math.abs(sumOverLegs(path, (a, b) => (a.x - x) * (b.y - y) - (b.x - x) * (a.y - y))) / 2;
}

function sizeOf(shape: Shape): number {
  if (shape.type === 'line' || shape.type === 'circle') return sumOverLegs(trace(shape), distance);
  if (shape.type !== 'area') return pathsOf(shape).length;
  return polygonsOf(shape).reduce(
    (sum, { outer, holes }) => holes.reduce((rest, hole) => rest - areaInside(hole), sum + areaInside(outer)),
    0,
  );
}

function slackOf(shapes: Geometry): number {
  let slack = 0;
  for (const shape of shapes) {
    if (shape.type === 'area') slack = Math.max(slack, slackOf(shape.rings));
    if (shape.type === 'circle') slack = Math.max(slack, shape.radius * CHORD_ERROR);
    if (shape.type !== 'line') continue;
    for (const [i, vertex] of shape.vertices.entries()) {
      const next = vertex.join && shape.vertices[i + 1];
      const arc = next && arcOf(vertex, next);
      // A very flat arc has a huge radius, but no chord is further from it than its own.
      if (arc) slack = Math.max(slack, arc.radius * Math.min(CHORD_ERROR, 1 - Math.cos(arc.sweep / 2)));
    }
  }
  return slack;
}

export function footprintOf(geometry: Geometry): Footprint | undefined {
  const rank = geometry.reduce((highest, { type }) => Math.max(highest, RANKS[type]), -1);
  const shapes = geometry.filter(({ type }) => RANKS[type] === rank);
  const box = extentOfShapes(shapes);
  if (!box) return undefined;
  return {
    dimension: Math.max(0, rank) as Footprint['dimension'],
    paths: shapes.flatMap(pathsOf).filter((path) => path.length > 0),
    box,
    size: shapes.reduce((sum, shape) => sum + sizeOf(shape), 0),
    slack: slackOf(shapes),
  };
}

/** The eastings at which the rings cross a northing, in ascending order. Each pair of them bounds a span inside. */
function crossings(rings: readonly Path[], y: number): number[] {
  const found: number[] = [];
  for (const ring of rings) {
    for (const [i, a] of ring.entries()) {
      const b = ring[(i + 1) % ring.length] as Position;
      if (a.y > y !== b.y > y) found.push(a.x + ((y - a.y) * (b.x - a.x)) / (b.y - a.y));
    }
  }
  return found.sort((a, b) => a - b);
}

function areaSamples({ paths, box: [, south, , north] }: Footprint): Sample[] {
  const samples: Sample[] = [];
  for (let row = 0.5; row < AREA_ROWS; row++) {
    const y = south + ((north - south) * row) / AREA_ROWS;
    const ends = crossings(paths, y);
    for (let i = 1; i < ends.length; i += 2) {
      const [west, east] = [ends[i - 1] as number, ends[i] as number];
      for (let step = 0.5; step < SAMPLES_A_SPAN; step++)
        samples.push({ x: west + ((east - west) * step) / SAMPLES_A_SPAN, y, weight: east - west });
    }
  }
  return samples;
}

function lineSamples({ paths, size }: Footprint): Sample[] {
  const samples: Sample[] = [];
  const step = size / LINE_SAMPLES;
  let ahead = step / 2;
  for (const path of paths) {
    for (let i = 1; i < path.length; i++) {
      const [a, b] = [path[i - 1] as Position, path[i] as Position];
      const length = distance(a, b);
      for (; ahead < length && samples.length < LINE_SAMPLES; ahead += step)
        samples.push({ x: a.x + ((b.x - a.x) * ahead) / length, y: a.y + ((b.y - a.y) * ahead) / length, weight: 1 });
      ahead -= length;
    }
  }
  return samples;
}

const knownSamples = new WeakMap<Footprint, readonly Sample[]>();

function samplesOf(footprint: Footprint): readonly Sample[] {
  let samples = knownSamples.get(footprint);
  if (samples) return samples;
  const { dimension, paths } = footprint;
  samples = dimension === 0 ? [] : (dimension === 1 ? lineSamples : areaSamples)(footprint);
  // Points are their own samples, and so are the vertices of a line without length or an area without extent.
  if (!samples.some(({ weight }) => weight > 0)) samples = paths.flat().map(({ x, y }) => ({ x, y, weight: 1 }));
  knownSamples.set(footprint, samples);
  return samples;
}

function distanceToLeg({ x, y }: Position, a: Position, b: Position): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = Math.min(1, Math.max(0, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy) || 0));
  return Math.sqrt((x - a.x - along * dx) ** 2 + (y - a.y - along * dy) ** 2);
}

/** Zero inside an area. */
export function distanceTo(position: Position, { dimension, paths }: Footprint): number {
  if (dimension === 2 && crossings(paths, position.y).filter((x) => x < position.x).length % 2 === 1) return 0;
  let least = Infinity;
  for (const path of paths) {
    for (let i = 0; i < path.length; i++)
      least = Math.min(least, distanceToLeg(position, path[Math.max(0, i - 1)] as Position, path[i] as Position));
  }
  return least;
}

function meanOver(footprint: Footprint, measure: (sample: Position) => number): number {
  let [sum, weights] = [0, 0];
  for (const sample of samplesOf(footprint)) {
    sum += measure(sample) * sample.weight;
    weights += sample.weight;
  }
  return weights > 0 ? sum / weights : 0;
}

/** The share of `part` that lies on `whole`, from 0 to 1. Zero if they have different dimensions. */
export function shareOn(part: Footprint, whole: Footprint, tolerance: number): number {
  const reach = tolerance + part.slack + whole.slack;
  if (part.dimension !== whole.dimension || !boxesMeet(growBox(part.box, reach), whole.box)) return 0;
  return meanOver(part, (sample) => (distanceTo(sample, whole) <= reach ? 1 : 0));
}

/** How far each of the two is from the other on average. */
export function meanDistance(a: Footprint, b: Footprint): number {
  return (meanOver(a, (sample) => distanceTo(sample, b)) + meanOver(b, (sample) => distanceTo(sample, a))) / 2;
}

/** How far a feature is from one that it belongs to: a service line by its nearer end, and a house by its whole area. */
export function distanceFrom(user: Footprint, target: Footprint): number {
  if (user.dimension === target.dimension && user.dimension === 2)
    return meanOver(user, (at) => distanceTo(at, target));
  return user.paths.flat().reduce((least, vertex) => Math.min(least, distanceTo(vertex, target)), Infinity);
}
