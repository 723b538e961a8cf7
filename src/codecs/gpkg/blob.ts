/** A geometry in a GeoPackage: a header with the CRS and a bounding box, and then WKB. */
import type { Box } from '../../model/geometry.js';
import { fault } from '../table/fault.js';
import type { Figure } from '../table/figure.js';
import { parseWkb, wkbOf } from '../table/wkb.js';

const MAGIC = 0x4750;
const HEADER_BYTES = 8;
const FLAGS = { littleEndian: 0x01, box: 0x02, extended: 0x20 };
/** By the code in the flags: no box, x and y, with z, with m, with both. */
const BOX_BYTES = [0, 32, 48, 48, 64];

export function blobOf(figure: Figure, [west, south, east, north]: Box, srsId: number): Buffer {
  const box = figure.type === 'Point' ? [] : [west, east, south, north];
  const bytes = wkbOf(figure, HEADER_BYTES + 8 * box.length);
  bytes.writeUInt16BE(MAGIC, 0);
  bytes[2] = 0;
  bytes[3] = FLAGS.littleEndian | (box.length > 0 ? FLAGS.box : 0);
  bytes.writeInt32LE(srsId, 4);
  for (const [i, edge] of box.entries()) bytes.writeDoubleLE(edge, HEADER_BYTES + 8 * i);
  return bytes;
}

/** Throws a `RecordFault`. */
export function parseBlob(bytes: Buffer): Figure {
  const flags = bytes[3] ?? 0;
  const boxBytes = BOX_BYTES[(flags >> 1) & 7];
  if (
    bytes.length < HEADER_BYTES ||
    bytes.readUInt16BE(0) !== MAGIC ||
    flags & FLAGS.extended ||
    boxBytes === undefined
  ) {
    throw fault('bad-geometry.binary', {});
  }
  return parseWkb(bytes, HEADER_BYTES + boxBytes);
}
