import type { Feature, Ref, Value } from '../model/feature.js';
import type { Ring, Shape, Vertex } from '../model/geometry.js';
import type { Json, Named } from '../model/json.js';
import { readLongLine, writeLongLine } from './long-line.js';
import { readName, writeName } from './names.js';
import type { RowReader, RowWriter } from './row-bytes.js';

/**
 * A feature as a row: flags, the properties, the geometries, and then the links, details and notes that the flags
 * announce. Each list is preceded by its length. Converting fractions to text and back is most of the cost of JSON, so
 * plain vertices are stored as integers: a scale, then each position as the difference from the one before.
 */
const [LINKS, DETAILS, NOTES] = [1, 2, 4];
/** What a shape starts with. */
const [AS_JSON, LINE, POINT, AREA, LONG_LINE] = [0, 1, 2, 3, 8];
/** Added to that where the shape's other members follow as JSON, and where each of its plain vertices has a height. */
const [WITH_REST, WITH_HEIGHTS] = [4, 16];
/** From this many vertices on, a line that is not plain is a `LONG_LINE`. A shorter one is quicker as JSON. */
const LONG = 100;
/** Steps of a millimetre for coordinates in metres, and of about a centimetre for those in degrees. */
const SCALES = [1e3, 1e7];
const LARGEST = 2 ** 50;

type Only<T, Members> = keyof T extends Members ? T : never;

/**
 * Whether a vertex has only coordinates. The argument's type causes a compile error if `Vertex` gains a member that is
 * not named here. long-line.ts must then store it too.
 */
function isPlain(vertex: Only<Vertex, 'x' | 'y' | 'z' | 'ref' | 'unplaced' | 'join' | 'detail' | 'note'>): boolean {
  const { ref, unplaced, join, detail, note } = vertex;
  return !ref && !unplaced && !join && detail === undefined && note === undefined;
}

/** Whether a vertex has only x and y. */
export const isBare = (vertex: Vertex): boolean => vertex.z === undefined && isPlain(vertex);

/** Whether exactly two members are defined. For a shape, those are its type and its vertices or rings. */
export function hasTwoMembers(value: object): boolean {
  let defined = 0;
  for (const key in value) if ((value as Record<string, unknown>)[key] !== undefined) defined++;
  return defined === 2;
}

/** A coordinate as a whole number of steps, or NaN if that would not be exact. */
function wholeSteps(value: number, scale: number): number {
  const steps = Math.floor(value * scale + 0.5);
  return steps / scale === value && Math.abs(steps) < LARGEST ? steps : Number.NaN;
}

function writeSteps(row: RowWriter, vertices: readonly Vertex[], scaleNumber: number, heights: boolean): boolean {
  const scale = SCALES[scaleNumber] as number;
  const { mark } = row;
  row.number(2 * vertices.length + scaleNumber);
  let lastX = 0;
  let lastY = 0;
  let lastZ = 0;
  for (const vertex of vertices) {
    const x = wholeSteps(vertex.x, scale);
    const y = wholeSteps(vertex.y, scale);
    const z = vertex.z === undefined ? 0 : wholeSteps(vertex.z, scale);
    if (Number.isNaN(x + y + z) || heights === (vertex.z === undefined) || !isPlain(vertex)) {
      row.rewind(mark);
      return false;
    }
    row.signed(x - lastX);
    row.signed(y - lastY);
    if (heights) row.signed(z - lastZ);
    lastX = x;
    lastY = y;
    lastZ = z;
  }
  return true;
}

function readSteps(from: RowReader, heights: boolean): Vertex[] {
  const head = from.number();
  const scale = SCALES[head & 1] as number;
  const vertices = from.list<Vertex>(head >>> 1);
  let x = 0;
  let y = 0;
  let z = 0;
  for (let i = 0; i < vertices.length; i++) {
    x += from.signed();
    y += from.signed();
    if (heights) z += from.signed();
    vertices[i] = heights ? { x: x / scale, y: y / scale, z: z / scale } : { x: x / scale, y: y / scale };
  }
  return vertices;
}

/** A shape without its type and its vertices or rings. */
function restOf(shape: Shape): object {
  const rest: Record<string, unknown> = {};
  for (const key in shape)
    if (key !== 'type' && key !== 'vertices' && key !== 'at' && key !== 'rings') rest[key] = shape[key as keyof Shape];
  return rest;
}

/** Writes a shape up to its rest, unless it must be JSON. */
function writeCompact(row: RowWriter, shape: Shape, rest: number): boolean {
  if (shape.type === 'area') {
    row.number(AREA + rest);
    writeShapes(row, shape.rings);
    return true;
  }
  if (shape.type !== 'line' && shape.type !== 'point') return false;
  const { mark } = row;
  const vertices = shape.type === 'line' ? shape.vertices : [shape.at];
  const heights = vertices[0]?.z !== undefined;
  row.number((shape.type === 'line' ? LINE : POINT) + rest + (heights ? WITH_HEIGHTS : 0));
  if (writeSteps(row, vertices, 0, heights) || writeSteps(row, vertices, 1, heights)) return true;
  row.rewind(mark);
  if (vertices.length < LONG) return false;
  row.number(LONG_LINE + rest);
  writeLongLine(row, vertices);
  return true;
}

function writeShape(row: RowWriter, shape: Shape): void {
  const rest = hasTwoMembers(shape) ? 0 : WITH_REST;
  if (!writeCompact(row, shape, rest)) {
    row.number(AS_JSON);
    row.value(shape);
  } else if (rest) row.value(restOf(shape));
}

function readCompact(from: RowReader, tag: number): Shape {
  const type = tag & ~(WITH_REST | WITH_HEIGHTS);
  if (type === AREA) return { type: 'area', rings: readShapes(from) as Ring[] };
  const vertices = type === LONG_LINE ? readLongLine(from) : readSteps(from, (tag & WITH_HEIGHTS) !== 0);
  return type === POINT ? { type: 'point', at: vertices[0] as Vertex } : { type: 'line', vertices };
}

function readShape(from: RowReader): Shape {
  const tag = from.number();
  if (tag === AS_JSON) return from.value() as Shape;
  const shape = readCompact(from, tag);
  return tag & WITH_REST ? Object.assign(shape, from.value()) : shape;
}

function writeShapes(row: RowWriter, shapes: readonly Shape[]): void {
  row.number(shapes.length);
  for (const shape of shapes) writeShape(row, shape);
}

function readShapes(from: RowReader): Shape[] {
  const shapes = from.list<Shape>();
  for (let i = 0; i < shapes.length; i++) shapes[i] = readShape(from);
  return shapes;
}

function writeProperties(row: RowWriter, properties: Named<Value>): void {
  row.number(properties.length);
  for (let i = 0; i < properties.length; i++) {
    const pair = properties[i] as Named<Value>[number];
    writeName(row, pair[0], i);
    row.value(pair[1]);
  }
}

function readProperties(from: RowReader, like: Named<Value> | undefined): Named<Value> {
  const properties = from.list<[string, Value]>();
  for (let i = 0; i < properties.length; i++) {
    if (like) from.skipValue();
    properties[i] = [like ? (like[i] as Named<Value>[number])[0] : readName(from, i), from.value() as Value];
  }
  return properties;
}

function writePairs(row: RowWriter, pairs: Named<unknown>): void {
  row.number(pairs.length);
  for (const pair of pairs) {
    row.value(pair[0]);
    row.value(pair[1]);
  }
}

function readPairs<T>(from: RowReader): Named<T> {
  const pairs = from.list<[string, T]>();
  for (let i = 0; i < pairs.length; i++) pairs[i] = [from.value() as string, from.value() as T];
  return pairs;
}

/** `hollow` leaves out the properties, and the shapes of each geometry. */
export function writeFeature(row: RowWriter, feature: Feature, hollow = false): void {
  const { properties, geometries, links, details, notes } = feature;
  row.number((links ? LINKS : 0) + (details ? DETAILS : 0) + (notes ? NOTES : 0));
  if (hollow) row.number(0);
  else writeProperties(row, properties);
  row.number(geometries.length);
  for (const pair of geometries) {
    row.value(pair[0]);
    if (hollow) row.number(0);
    else writeShapes(row, pair[1]);
  }
  if (links) row.value(links);
  if (details) row.value(details);
  if (notes) writePairs(row, notes);
}

/** Pass `like` where the row's properties are known to have the same names as these. */
export function readFeature(from: RowReader, { kind, id }: Ref, like?: Named<Value>): Feature {
  const flags = from.number();
  const properties = readProperties(from, like);
  const geometries = from.list<[string, Shape[]]>();
  for (let i = 0; i < geometries.length; i++) geometries[i] = [from.value() as string, readShapes(from)];
  const feature: { -readonly [part in keyof Feature]: Feature[part] } = { kind, id, properties, geometries };
  if (flags & LINKS) feature.links = from.value() as Feature['links'];
  if (flags & DETAILS) feature.details = from.value() as Feature['details'];
  if (flags & NOTES) feature.notes = readPairs<Json>(from);
  return feature;
}
