import fc from 'fast-check';
import { expect, test } from 'vitest';
import { escapeFormula, unescapeFormula } from '../../../src/codecs/text/formulas.js';

test.each([
  ['=1+1', "'=1+1"],
  ['+420 123', "'+420 123"],
  ['-2+3', "'-2+3"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' =A1', "' =A1"],
  ["'=A1", "''=A1"],
  ['-717179.648', '-717179.648'],
  ['-1,5', '-1,5'],
  ["'t Zandt", "'t Zandt"],
  ['a=b', 'a=b'],
])('%s is written as %s', (text, cell) => {
  expect(escapeFormula(text)).toBe(cell);
});

test('the escape comes off again, and leaves only numbers to start with a sign', () => {
  const texts = fc.string({ unit: fc.constantFrom(..."'=+-@ \t1.ea"), maxLength: 5 });
  const law = fc.property(texts, (text) => {
    const cell = escapeFormula(text);
    expect(unescapeFormula(cell)).toBe(text);
    if (/^\s*[=+\-@]/.test(cell)) expect(Number(cell)).not.toBeNaN();
  });
  fc.assert(law, { numRuns: 1000 });
});
