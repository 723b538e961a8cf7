/** Well-known binary. It is written in the ISO form, little-endian, and read in that form or with PostGIS's flags. */
import type { Position } from '../../model/geometry.js';
import { fault } from './fault.js';
import { FIGURE_CODES, FIGURE_TYPES, type Figure, hasHeights, hasMeasures, isRunType, type Run } from './figure.js';
import { measureOf, withMeasure } from './measures.js';
import { checkedPosition } from './read-figure.js';

const TYPE_OF_CODE = new Map(FIGURE_TYPES.map((type) => [FIGURE_CODES[type] as number, type]));
const FLAGS = { heights: 0x8000_0000, measures: 0x4000_0000, srid: 0x2000_0000 };
const HEADER_BYTES = 5;
const DEEPEST = 32;

/** The rings of these have no header of their own. */
const hasBareRings = (type: Figure['type']): boolean => type === 'Polygon' || type === 'Triangle';

const positionBytesOf = (heights: boolean, measures: boolean): number => 16 + (heights ? 8 : 0) + (measures ? 8 : 0);

function sizeOf(figure: Figure, positionBytes: number): number {
  if ('positions' in figure) return (figure.type === 'Point' ? 0 : 4) + figure.positions.length * positionBytes;
  const header = hasBareRings(figure.type) ? 0 : HEADER_BYTES;
  return figure.parts.reduce((sum, part) => sum + header + sizeOf(part, positionBytes), 4);
}

/** @param lead Bytes to leave at the start, for the caller to fill. */
export function wkbOf(figure: Figure, lead = 0): Buffer {
  const [heights, measures] = [hasHeights(figure), hasMeasures(figure)];
  const thousands = (heights ? 1000 : 0) + (measures ? 2000 : 0);
  const bytes = Buffer.allocUnsafe(lead + HEADER_BYTES + sizeOf(figure, positionBytesOf(heights, measures)));
  let at = lead;
  const write = (part: Figure, bare: boolean): void => {
    if (!bare) at = bytes.writeUInt32LE(FIGURE_CODES[part.type] + thousands, bytes.writeUInt8(1, at));
    if ('parts' in part) {
      at = bytes.writeUInt32LE(part.parts.length, at);
      for (const inner of part.parts) write(inner, hasBareRings(part.type));
      return;
    }
    if (part.type !== 'Point') at = bytes.writeUInt32LE(part.positions.length, at);
    for (const position of part.positions) {
      const { x, y, z = 0 } = position;
      at = bytes.writeDoubleLE(y, bytes.writeDoubleLE(x, at));
      if (heights) at = bytes.writeDoubleLE(z, at);
      if (measures) at = bytes.writeDoubleLE(measureOf(position) ?? Number.NaN, at);
    }
  };
  write(figure, false);
  return bytes;
}

interface Layout {
  readonly little: boolean;
  readonly heights: boolean;
  readonly measures: boolean;
}

class WkbReader {
  private readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    private at: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  figure(depth: number): Figure {
    const order = this.view.getUint8(this.take(1));
    const little = order === 1;
    const code = this.view.getUint32(this.take(4), little);
    const type = TYPE_OF_CODE.get((code & 0x0fff_ffff) % 1000);
    const thousands = Math.floor((code & 0x0fff_ffff) / 1000);
    if (order > 1 || !type || thousands > 3 || depth > DEEPEST) throw fault('bad-geometry.binary', {});
    if (code & FLAGS.srid) this.take(4);
    const heights = Boolean(code & FLAGS.heights || thousands & 1);
    const measures = Boolean(code & FLAGS.measures || thousands & 2);
    const layout = { little, heights, measures };
    if (isRunType(type)) return this.run(type, layout);
    const parts: Figure[] = [];
    for (let left = this.view.getUint32(this.take(4), little); left > 0; left--) {
      parts.push(hasBareRings(type) ? this.run('LineString', layout) : this.figure(depth + 1));
    }
    return { type, parts };
  }

  private run(type: Run['type'], { little, heights, measures }: Layout): Run {
    const positionBytes = positionBytesOf(heights, measures);
    const { view } = this;
    const count = type === 'Point' ? 1 : view.getUint32(this.take(4), little);
    const positions: Position[] = [];
    for (let at = this.take(count * positionBytes); at < this.at; at += positionBytes) {
      const x = view.getFloat64(at, little);
      const y = view.getFloat64(at + 8, little);
      // An empty point is written as NaN, NaN.
      if (type === 'Point' && Number.isNaN(x) && Number.isNaN(y)) break;
      const position = checkedPosition(x, y, heights ? view.getFloat64(at + 16, little) : undefined);
      positions.push(measures ? withMeasure(position, view.getFloat64(at + positionBytes - 8, little)) : position);
    }
    return { type, positions };
  }

  /** Returns where the next `length` bytes start. */
  private take(length: number): number {
    if (this.at + length > this.view.byteLength) throw fault('bad-geometry.binary', {});
    this.at += length;
    return this.at - length;
  }
}

/** Throws a `RecordFault`. */
export function parseWkb(bytes: Uint8Array, start = 0): Figure {
  return new WkbReader(bytes, start).figure(0);
}
