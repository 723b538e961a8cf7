import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plainDecimal } from '../../../src/codecs/text/plain-decimal.js';
import { Properties } from '../../../src/codecs/text/properties.js';
import { parseDecimal } from '../../../src/model/number.js';

test('a plain decimal is what parseDecimal gives, and any other text is left to that', () => {
  const junk = fc.string({ unit: fc.constantFrom(...'0019.-+e, '), maxLength: 5 });
  fc.assert(
    fc.property(fc.oneof(junk, fc.stringMatching(/^-?\d{1,12}\.\d{1,12}$/)), (text) => {
      const value = plainDecimal(`1${text}1`, 1, text.length + 1);
      if (!Number.isNaN(value) || /^-?\d{1,7}(\.\d{1,7})?$/.test(text)) expect(value).toBe(parseDecimal(text));
    }),
    { numRuns: 2000 },
  );
});

test('a repeated name makes a list, however many names there are', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(30), { size: 'medium' }), (names) => {
      const properties = new Properties();
      for (const [i, name] of names.entries()) properties.add(`n${name}`, String(i));
      const lists = [...new Set(names)].map((name) => [name, names.flatMap((n, i) => (n === name ? String(i) : []))]);
      expect(properties.pairs).toEqual(lists.map(([name, all]) => [`n${name}`, all.length > 1 ? all : all[0]]));
    }),
  );
});
