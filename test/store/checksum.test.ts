import fc from 'fast-check';
import { expect, test } from 'vitest';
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
