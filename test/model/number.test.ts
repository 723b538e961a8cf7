import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDecimal, parseDecimal, roundTo } from '../../src/model/number.js';

const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);

test.each([
  ['007', 7],
  [' -717179.648\n', -717179.648],
  ['+1.10', 1.1],
  ['.5', 0.5],
  ['3.', 3],
  ['1E-3', 0.001],
  ['-0.0', 0],
])('%j reads as %d', (text, expected) => {
  expect(parseDecimal(text)).toBe(expected);
});

test.each(['', ' ', '.', '-', '1,5', '1 2', '0x10', '1e', '1e999', 'NaN', 'Infinity', '5m'])(
  '%j is no number',
  (text) => {
    expect(parseDecimal(text)).toBeUndefined();
  },
);

test.each([
  [-0, '0'],
  [-977822.909, '-977822.909'],
  [1e-7, '0.0000001'],
  [-1.25e-8, '-0.0000000125'],
  [1.5e21, '1500000000000000000000'],
])('%d is written as %s', (number, expected) => {
  expect(formatDecimal(number)).toBe(expected);
});

test('every number reads back from plain digits', () => {
  fc.assert(
    fc.property(finite, (number) => {
      expect(formatDecimal(number)).toMatch(/^-?\d+(\.\d+)?$/);
      expect(parseDecimal(formatDecimal(number))).toBe(number);
    }),
  );
});

test.each([
  [-717179.6484, 3, -717179.648],
  [-717179.6486, 3, -717179.649],
  [0.1 + 0.2, 2, 0.3],
  [14.123456789, 7, 14.1234568],
  [-0.0004, 3, 0],
  [2.6, 0, 3],
  [1e308, 3, 1e308],
])('%d to %i decimals is %d', (number, decimals, expected) => {
  expect(roundTo(number, decimals)).toBe(expected);
});

test('rounding again changes nothing, even at more decimals than a number holds', () => {
  const coordinate = fc.noBias(fc.integer({ min: -1e15, max: 1e15 })).map((n) => n / 123_456_789);
  fc.assert(
    fc.property(fc.oneof(coordinate, finite), fc.nat(15), (number, decimals) => {
      const rounded = roundTo(number, decimals);
      expect(roundTo(rounded, decimals)).toBe(rounded);
    }),
    { numRuns: 5000 },
  );
});
