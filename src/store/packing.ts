import type { Feature, Ref, Value } from '../model/feature.js';
import type { Line, Ring, Shape, Vertex } from '../model/geometry.js';

/*
 * A feature as JSON that is short, and quick to write and read. Turning fractions into text and back is most of the
 * cost of JSON, so plain vertices become whole numbers: a scale, then each position as a step from the one before.
 */
type Steps = number[];
export type PackedShape =
  Shape | Steps | (Omit<Shape, 'vertices' | 'rings'> & { vertices?: Steps; rings?: PackedShape[] });
export type PackedFeature = [
  properties: (string | Value)[],
  geometries: (string | PackedShape[])[],
  rest?: Pick<Feature, 'links' | 'details' | 'notes'>,
];

/** Millimetres, and centimetres of a degree. */
export const SCALES = [1e3, 1e7];
const LARGEST = 2 ** 50;

export function hasOnly(value: object, count: number): boolean {
  let defined = 0;
  for (const key in value) if ((value as Record<string, unknown>)[key] !== undefined) defined++;
  return defined === count;
}

/** A coordinate as a whole number of steps, or NaN where it is none. */
export function wholeSteps(value: number, scale: number): number {
  const steps = Math.floor(value * scale + 0.5);
  return steps / scale === value && Math.abs(steps) < LARGEST ? steps : Number.NaN;
}

function stepsAt(vertices: readonly Vertex[], scale: number): Steps | undefined {
  const steps = [scale];
  let [lastX, lastY] = [0, 0];
  for (const vertex of vertices) {
    const x = wholeSteps(vertex.x, scale);
    const y = wholeSteps(vertex.y, scale);
    if (Number.isNaN(x + y) || !hasOnly(vertex, 2)) return undefined;
    steps.push(x - lastX, y - lastY);
    lastX = x;
    lastY = y;
  }
  return steps;
}

function stepsOf(vertices: readonly Vertex[]): Steps | undefined {
  for (const scale of SCALES) {
    const steps = stepsAt(vertices, scale);
    if (steps) return steps;
  }
  return undefined;
}

function verticesOf(steps: Steps): Vertex[] {
  const scale = steps[0] as number;
  const vertices: Vertex[] = [];
  let x = 0;
  let y = 0;
  for (let i = 1; i < steps.length; i += 2) {
    x += steps[i] as number;
    y += steps[i + 1] as number;
    vertices.push({ x: x / scale, y: y / scale });
  }
  return vertices;
}

/** A line that has nothing but plain vertices is its steps alone. */
export function packShape(shape: Shape): PackedShape {
  if (shape.type === 'area') return { ...shape, rings: shape.rings.map(packShape) };
  const steps = shape.type === 'line' && stepsOf(shape.vertices);
  if (!steps) return shape;
  return hasOnly(shape, 2) ? steps : { ...shape, vertices: steps };
}

export function unpackShape(packed: PackedShape): Shape {
  if (Array.isArray(packed)) return { type: 'line', vertices: verticesOf(packed) };
  const { type, rings, vertices } = packed as { type: string; rings?: PackedShape[]; vertices?: unknown[] };
  if (type === 'area') return { ...packed, type, rings: (rings ?? []).map(unpackShape) as Ring[] };
  return typeof vertices?.[0] === 'number'
    ? ({ ...packed, vertices: verticesOf(vertices as Steps) } as Line)
    : (packed as Shape);
}

export function pack({ properties, geometries, links, details, notes }: Feature): PackedFeature {
  const packed: PackedFeature = [[], []];
  for (const pair of properties) packed[0].push(pair[0], pair[1]);
  for (const pair of geometries) packed[1].push(pair[0], pair[1].map(packShape));
  if (links || details || notes) packed[2] = { links, details, notes };
  return packed;
}

export function unpack({ kind, id }: Ref, packed: PackedFeature): Feature {
  const [values, shapes, rest] = packed;
  const properties: [string, Value][] = [];
  const geometries: [string, Shape[]][] = [];
  for (let i = 0; i < values.length; i += 2) properties.push([values[i] as string, values[i + 1] as Value]);
  for (let i = 0; i < shapes.length; i += 2)
    geometries.push([shapes[i] as string, (shapes[i + 1] as PackedShape[]).map(unpackShape)]);
  return rest ? { kind, id, properties, geometries, ...rest } : { kind, id, properties, geometries };
}
