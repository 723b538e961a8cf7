import { shapesOf } from '../../model/extent.js';
import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { Layer } from '../table/layers.js';
import { withoutWording } from '../table/lettering.js';
import { NOTES } from '../table/names.js';
import { HEADER_BYTES, PREFIX_BYTES } from './shape-file.js';
import {
  LINE,
  NO_SHAPE,
  POINT,
  POINTS,
  POLYGON,
  rangeOf,
  runsOf,
  shapeLength,
  shapeRecord,
  WITH_HEIGHTS,
} from './shapes.js';
import { FILE_CODE } from './sniff.js';

const VERSION = 1000;
const INDEX_CHUNK = 512;

export function shapeTypeOf(feature: Feature): number {
  const shapes = shapesOf(feature);
  if (!shapes[0]) return NO_SHAPE;
  const { type } = withoutWording(shapes[0]);
  const isMulti = shapes.length > 1 || lookup(feature.notes, NOTES.multi) === true;
  const base = type === 'area' ? POLYGON : type === 'line' ? LINE : isMulti ? POINTS : POINT;
  return base + (runsOf([shapes[0]])[0]?.[0]?.z === undefined ? 0 : WITH_HEIGHTS);
}

/**
 * The `.shp` and the `.shx` of one layer. Both start with their length, so each feature is measured as it comes, before
 * any is written.
 */
export class ShapeFiles {
  type = NO_SHAPE;
  size = HEADER_BYTES;
  private heights: [number, number] = [Infinity, -Infinity];
  private count = 0;
  private lengths: number[] = [];

  /** @param index Takes the length of each record, in chunks. */
  constructor(private readonly index: ScratchTable) {}

  measure(feature: Feature): void {
    const runs = runsOf(shapesOf(feature));
    const length = shapeLength(this.type, runs);
    if (this.type > WITH_HEIGHTS) {
      const [least, most] = rangeOf(runs.flat(), 'z');
      this.heights = [Math.min(least, this.heights[0]), Math.max(most, this.heights[1])];
    }
    this.size += PREFIX_BYTES + length;
    this.count++;
    if (this.lengths.push(length) === INDEX_CHUNK) this.flush();
  }

  async *shp(layer: Layer): AsyncIterable<Buffer> {
    yield this.header(layer, this.size);
    let number = 0;
    for await (const rows of layer.rows())
      yield Buffer.concat(rows.map(({ feature }) => shapeRecord(++number, this.type, runsOf(shapesOf(feature)))));
  }

  async *shx(layer: Layer): AsyncIterable<Buffer> {
    this.flush();
    yield this.header(layer, HEADER_BYTES + PREFIX_BYTES * this.count);
    let offset = HEADER_BYTES;
    for await (const chunks of this.index.entries()) {
      for (const [, chunk] of chunks) {
        const lengths = chunk.split(',').map(Number);
        const bytes = Buffer.alloc(PREFIX_BYTES * lengths.length);
        for (const [i, length] of lengths.entries()) {
          bytes.writeUInt32BE(offset / 2, PREFIX_BYTES * i);
          bytes.writeUInt32BE(length / 2, PREFIX_BYTES * i + 4);
          offset += PREFIX_BYTES + length;
        }
        yield bytes;
      }
    }
  }

  private flush(): void {
    if (this.lengths.length > 0) this.index.set(String(this.count).padStart(12, '0'), this.lengths.join());
    this.lengths = [];
  }

  private header({ extent = [0, 0, 0, 0] }: Layer, size: number): Buffer {
    const bytes = Buffer.alloc(HEADER_BYTES);
    bytes.writeUInt32BE(FILE_CODE, 0);
    bytes.writeUInt32BE(size / 2, 24);
    bytes.writeUInt32LE(VERSION, 28);
    bytes.writeUInt32LE(this.type, 32);
    const bounds = [...extent, ...(this.type > WITH_HEIGHTS ? this.heights : [])];
    for (const [i, value] of bounds.entries()) bytes.writeDoubleLE(value, 36 + 8 * i);
    return bytes;
  }
}
