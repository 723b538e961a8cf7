import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exactDecimal } from '../../../src/codecs/text/decimal.js';

test('a decimal is exactly what JavaScript reads, or NaN where its parts are too large', () => {
  fc.assert(
    fc.property(fc.boolean(), fc.bigInt(0n, 2n ** 54n), fc.nat(25), (negative, digits, places) => {
      const held = digits < 2n ** 53n && places <= 22;
      const expected = held ? Number(`${negative ? '-' : ''}${digits}e-${places}`) + 0 : Number.NaN;
      expect(exactDecimal(negative, Number(digits), places)).toBe(expected);
    }),
    { numRuns: 3000 },
  );
});
