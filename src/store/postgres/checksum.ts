import { crc32 } from 'node:zlib';

/** Up to this many bytes, a loop beats a view of them and a call into Node. */
const SHORT = 1024;

/** Eight tables of CRC-32, for eight bytes at a step. The first comes from zlib. */
const TABLES = new Int32Array(8 * 256);
for (let byte = 0; byte < 256; byte++) TABLES[byte] = ~crc32(Uint8Array.of(byte), 0xffffffff);
const entry = (table: number, byte: number): number => TABLES[(table << 8) | (byte & 0xff)] as number;
for (let i = 256; i < TABLES.length; i++) {
  const shorter = TABLES[i - 256] as number;
  TABLES[i] = entry(0, shorter) ^ (shorter >>> 8);
}

/** Of several texts or buffers, end to end. */
export const checksumOf = (...parts: readonly (string | Buffer | null)[]): number =>
  parts.reduce((sum: number, part) => (part?.length ? crc32(part, sum) : sum), 0) | 0;

/** Carries `checksumOf` on over these bytes. */
export function checksumWithin(view: DataView, start: number, end: number, before: number): number {
  if (end - start > SHORT)
    return crc32(new Uint8Array(view.buffer, view.byteOffset + start, end - start), before >>> 0) | 0;
  let crc = ~before;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const low = view.getInt32(at, true) ^ crc;
    const high = view.getInt32(at + 4, true);
    crc = entry(7, low) ^ entry(6, low >> 8) ^ entry(5, low >> 16) ^ entry(4, low >> 24);
    crc ^= entry(3, high) ^ entry(2, high >> 8) ^ entry(1, high >> 16) ^ entry(0, high >> 24);
  }
  for (; at < end; at++) crc = entry(0, crc ^ view.getUint8(at)) ^ (crc >>> 8);
  return ~crc;
}
