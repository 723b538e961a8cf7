/**
 * The layout of one record of a `.shp`. After the type, a point has its coordinates. Any other shape has its extent, its
 * counts, the start of each part and all x and y, and then, each after its range, all heights and all measures.
 */
import type { Geometry, Position } from '../../model/geometry.js';
import { ringInside } from '../../model/polygons.js';
import { fault } from '../table/fault.js';
import { withoutWording } from '../table/lettering.js';
import { checkedPosition } from '../table/read-figure.js';
import { type LineRing, reversed, wound } from '../table/rings.js';
import { checkedLine, checkedRing, type Drop, geometryOf, type Part } from '../table/simple.js';

export const [NO_SHAPE, POINT, LINE, POLYGON, POINTS] = [0, 1, 3, 5, 8];
/** Added to a type. A shape with heights may have measures too. */
export const [WITH_HEIGHTS, WITH_MEASURES] = [10, 20];
const MULTIPATCH = 31;
/** Any smaller number stands for a height or a measure that is not known. */
const NO_DATA = -1e38;
const BOX_END = 36;

export const baseType = (type: number): number => type % 10;
const hasHeights = (type: number): boolean => type > WITH_HEIGHTS && type < WITH_MEASURES;

function turnOf(ring: readonly Position[]): number {
  const { x, y } = ring[0] as Position;
  return ring.reduce((sum, b, i) => {
    const a = ring[i - 1] ?? b;
    return sum + (a.x - x) * (b.y - y) - (b.x - x) * (a.y - y);
  }, 0);
}

/** Outer rings run clockwise. If none does, the writer has ignored that, and nesting decides. */
function ringsOf(runs: readonly Position[][]): LineRing[] {
  const rings = runs.map((run) => checkedRing(run, 0));
  if (rings.length === 1) return rings;
  const turns = runs.map(turnOf);
  if (turns.every((turn) => turn > 0)) return rings.map(({ role: _, ...ring }) => ring);
  let outer: LineRing | undefined;
  return rings.map((ring, i) => {
    const isHole = turns[i] === 0 ? outer !== undefined && ringInside(ring, outer) : (turns[i] as number) > 0;
    if (!isHole) outer = ring;
    return isHole ? { ...ring, role: 'hole' } : ring;
  });
}

const pointAt = (at: Position): Part => ({ type: 'point', at });

function need(bytes: Buffer, length: number): void {
  if (bytes.length < length) throw fault('bad-geometry.binary', {});
}

/** Cuts the positions into the record's parts, and leaves out the empty ones. */
function partsOf(view: DataView, count: number, positions: Position[]): Position[][] {
  const startOf = (part: number): number =>
    part < count ? view.getUint32(BOX_END + 8 + 4 * part, true) : positions.length;
  if (startOf(0) !== 0) throw fault('bad-geometry.binary', {});
  const runs: Position[][] = [];
  for (let part = 0; part < count; part++) {
    const start = startOf(part);
    const end = startOf(part + 1);
    if (start > end) throw fault('bad-geometry.binary', {});
    if (start < end) runs.push(count === 1 ? positions : positions.slice(start, end));
  }
  return runs;
}

function hasMeasures(view: DataView, start: number, count: number): boolean {
  if (view.byteLength < start + 8 * count) return false;
  for (let i = 0; i < count; i++) {
    const measure = view.getFloat64(start + 8 * i, true);
    if (measure >= NO_DATA && measure !== 0) return true;
  }
  return false;
}

/** Throws a `RecordFault`. */
export function readShape(bytes: Buffer, drop: Drop): Geometry {
  need(bytes, 4);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const type = view.getUint32(0, true);
  if (type === NO_SHAPE) return [];
  if (type === MULTIPATCH) throw fault('bad-geometry.multipatch', {});
  const base = baseType(type);
  const hasParts = base === LINE || base === POLYGON;
  if (type > WITH_MEASURES + POINTS || !(hasParts || base === POINT || base === POINTS))
    throw fault('bad-geometry.binary', {});

  if (base !== POINT) need(bytes, BOX_END + (hasParts ? 8 : 4));
  const parts = hasParts ? view.getUint32(BOX_END, true) : 0;
  const count = base === POINT ? 1 : view.getUint32(BOX_END + (hasParts ? 4 : 0), true);
  const start = base === POINT ? 4 : hasParts ? BOX_END + 8 + 4 * parts : BOX_END + 4;
  const range = base === POINT ? 0 : 16;
  const heights = start + 16 * count + range;
  const end = hasHeights(type) && count > 0 ? heights + 8 * count : start + 16 * count;
  need(bytes, end);
  const positions: Position[] = [];
  for (let i = 0; i < count; i++) {
    const z = hasHeights(type) ? view.getFloat64(heights + 8 * i, true) : Number.NaN;
    const at = start + 16 * i;
    positions.push(
      checkedPosition(view.getFloat64(at, true), view.getFloat64(at + 8, true), z < NO_DATA ? Number.NaN : z),
    );
  }
  if (type > WITH_HEIGHTS && hasMeasures(view, end + range, count)) drop('measures');

  const loseHeights = (): void => drop('heights');
  if (!hasParts) return geometryOf(positions.map(pointAt), loseHeights);
  const runs = partsOf(view, parts, positions);
  if (base === LINE) return geometryOf(runs.map(checkedLine), loseHeights);
  return runs.length > 0 ? geometryOf([{ type: 'area', rings: ringsOf(runs) }], loseHeights) : [];
}

/** The positions of each part, in the order and the direction of the file. Takes what `project` made. */
export function runsOf(shapes: Geometry): (readonly Position[])[] {
  const runs: (readonly Position[])[] = [];
  for (const shape of shapes) {
    const part = withoutWording(shape) as Part;
    if (part.type !== 'area') runs.push(part.type === 'point' ? [part.at] : part.vertices);
    else for (const ring of part.rings) runs.push(reversed(wound(ring).vertices));
  }
  return runs;
}

export function shapeLength(type: number, runs: readonly (readonly Position[])[]): number {
  if (runs.length === 0) return 4;
  const base = baseType(type);
  if (base === POINT) return hasHeights(type) ? 28 : 20;
  const count = runs.reduce((sum, run) => sum + run.length, 0);
  const counts = base === POINTS ? 4 : 8 + 4 * runs.length;
  return BOX_END + counts + 16 * count + (hasHeights(type) ? 16 + 8 * count : 0);
}

export function rangeOf(positions: readonly Position[], axis: keyof Position): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const position of positions) {
    least = Math.min(least, position[axis] ?? 0);
    most = Math.max(most, position[axis] ?? 0);
  }
  return [least, most];
}

/** A whole record, with its number and its length. */
export function shapeRecord(number: number, type: number, runs: readonly (readonly Position[])[]): Buffer {
  const bytes = Buffer.allocUnsafe(8 + shapeLength(type, runs));
  bytes.writeUInt32BE(number, 0);
  let at = bytes.writeUInt32BE((bytes.length - 8) / 2, 4);
  const integer = (value: number): void => {
    at = bytes.writeUInt32LE(value, at);
  };
  const real = (value: number): void => {
    at = bytes.writeDoubleLE(value, at);
  };
  integer(runs.length > 0 ? type : NO_SHAPE);
  if (runs.length === 0) return bytes;
  const base = baseType(type);
  const positions = runs.length === 1 ? (runs[0] as readonly Position[]) : runs.flat();
  if (base !== POINT) {
    const [[west, east], [south, north]] = [rangeOf(positions, 'x'), rangeOf(positions, 'y')];
    [west, south, east, north].forEach(real);
    if (base !== POINTS) integer(runs.length);
    integer(positions.length);
  }
  let first = 0;
  for (const run of base === LINE || base === POLYGON ? runs : []) {
    integer(first);
    first += run.length;
  }
  for (const { x, y } of positions) {
    real(x);
    real(y);
  }
  if (!hasHeights(type)) return bytes;
  if (base !== POINT) rangeOf(positions, 'z').forEach(real);
  for (const { z = 0 } of positions) real(z);
  return bytes;
}
