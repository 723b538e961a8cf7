import { crc32 } from 'node:zlib';

/** From this length on, zlib is quicker in spite of the cost of calling it. */
const LONG = 600;

/** Eight tables of 256 entries. Table n gives the effect of a byte that n more bytes follow ("slicing by 8"). */
const TABLES = new Int32Array(8 * 256);
for (let i = 0; i < TABLES.length; i++) {
  let crc = i < 256 ? i : (TABLES[i - 256] as number);
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  TABLES[i] = crc;
}

/**
 * Continues the CRC-32 `before` over a range of bytes. The result is zlib's as a signed integer, in a third of zlib's
 * time for a usual row.
 */
export function crcOf(bytes: DataView, start: number, end: number, before = 0): number {
  if (end - start >= LONG)
    return crc32(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start), before >>> 0) | 0;
  const tables = TABLES;
  let crc = ~before;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const low = crc ^ bytes.getInt32(at, true);
    const high = bytes.getInt32(at + 4, true);
    crc =
      (tables[0x700 + (low & 0xff)] as number) ^
      (tables[0x600 + ((low >>> 8) & 0xff)] as number) ^
      (tables[0x500 + ((low >>> 16) & 0xff)] as number) ^
      (tables[0x400 + (low >>> 24)] as number) ^
      (tables[0x300 + (high & 0xff)] as number) ^
      (tables[0x200 + ((high >>> 8) & 0xff)] as number) ^
      (tables[0x100 + ((high >>> 16) & 0xff)] as number) ^
      (tables[high >>> 24] as number);
  }
  for (; at < end; at++) crc = (crc >>> 8) ^ (tables[(crc ^ bytes.getUint8(at)) & 0xff] as number);
  return ~crc;
}
