import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crcOf } from '../../src/store/crc.js';
import { checksumOf } from '../../src/store/postgres/checksum.js';
import { CopyRows } from '../../src/store/postgres/copy.js';

test('the checksum is the standard CRC-32, as stored databases have it', () => {
  expect(checksumOf('1234', null, '', Buffer.from('56789'))).toBe(0xcbf43926 | 0);
});

test('fields have the same checksum when they are written as when they are read, also empty ones', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'grapheme' })), (texts) => {
      const rows = new CopyRows();
      let written = 0;
      for (const text of texts) {
        const start = rows.mark;
        rows.text(text);
        written = rows.checksum(start, written);
      }
      expect(written).toBe(checksumOf(...texts));
    }),
  );
});

test("our own CRC-32 is zlib's, over any range and from any start", () => {
  const data = fc.uint8Array({ minLength: 20, maxLength: 900, size: 'max' });
  fc.assert(
    fc.property(data, fc.nat(9), fc.nat(9), fc.integer(), (bytes, start, back, before) => {
      const view = new DataView(bytes.buffer, 1);
      const end = view.byteLength - back;
      expect(crcOf(view, start, end, before)).toBe(crc32(bytes.subarray(1 + start, 1 + end), before >>> 0) | 0);
    }),
  );
});
