import fc from 'fast-check';
import { expect, test } from 'vitest';
import { literal, Scanner } from '../../../src/codecs/xml/scanner.js';
import { Window } from '../../../src/codecs/xml/window.js';

function scannerOf(text) {
  const [window, scanner] = [new Window(), new Scanner({ decode: (raw) => raw })];
  window.add(Buffer.from(text, 'latin1'));
  window.advance();
  scanner.enter(window);
  return scanner;
}

test('a decimal is what Number makes of it, and only one of more than 15 digits may be left to the general way', () => {
  const digits = fc.string({ unit: fc.constantFrom(...'0001599'), maxLength: 18, size: 'max' });
  fc.assert(
    fc.property(fc.constantFrom('', '-'), digits, digits, (sign, whole, fraction) => {
      fc.pre(whole + fraction !== '');
      const text = `${sign}${whole}.${fraction}`;
      const value = scannerOf(`${text};1`).decimal();
      if (!Number.isNaN(value) || (whole + fraction).length <= 15) expect(value).toBe(Number(text) + 0);
    }),
    { numRuns: 3000 },
  );
});

test('markup is taken where the text starts with it, also at the end of the window', () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\xe1'), maxLength: 10, size: 'max' });
  fc.assert(
    fc.property(text, text, fc.nat(10), (markup, tail, kept) => {
      const found = markup.slice(0, kept) + tail;
      expect(scannerOf(found).take(literal(markup))).toBe(found.startsWith(markup));
    }),
    { numRuns: 1000 },
  );
});
