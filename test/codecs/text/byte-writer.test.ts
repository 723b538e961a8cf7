import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../../../src/codecs/text/byte-writer.js';
import { formatDecimal } from '../../../src/model/number.js';

test('numbers are spelled as by formatDecimal', () => {
  const short = fc.stringMatching(/^-?\d{1,10}\.\d{0,9}$/).map(Number);
  const number = fc.oneof(short, fc.double({ noNaN: true, noDefaultInfinity: true }));
  const out = new ByteWriter();
  fc.assert(
    fc.property(number, (value) => {
      expect(out.markup('x').decimal(value).take().toString()).toBe(`x${formatDecimal(value)}`);
    }),
    { numRuns: 3000 },
  );
});

test('nothing is lost when the buffer grows', () => {
  const out = new ByteWriter();
  for (let i = 0; i < 20_000; i++) out.utf8('ž').decimal(-1.5);
  expect(out.take().toString()).toBe('ž-1.5'.repeat(20_000));
});
