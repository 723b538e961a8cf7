import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checksumWithin } from '../../src/store/postgres/checksum.js';

test("the checksum of any stretch of bytes is zlib's", () => {
  const bytes = fc.uint8Array({ maxLength: 1500, size: 'max' });
  fc.assert(
    fc.property(bytes, fc.nat(9), fc.integer(), (all, skipped, before) => {
      const start = Math.min(skipped, all.length);
      const expected = start === all.length ? before : crc32(all.subarray(start), before >>> 0) | 0;
      expect(checksumWithin(new DataView(all.buffer), start, all.length, before)).toBe(expected);
    }),
  );
});
