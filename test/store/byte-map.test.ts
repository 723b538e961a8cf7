import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteMap } from '../../src/store/byte-map.js';
import { byBytes } from './support.js';

test('after any run of rising keys, a map finds each of them again', () => {
  const later = fc.array(fc.tuple(fc.nat(3000), fc.boolean()), { maxLength: 5 });
  fc.assert(
    fc.property(fc.nat(3000), fc.constantFrom('', 'ž', 'v'.repeat(900)), later, (rising, value, sets) => {
      const [map, model] = [new ByteMap(), new Map()];
      for (const [number, keep] of [...Array.from({ length: rising }, (_, i) => [i, true]), ...sets]) {
        const [key, own] = [`pipe ${number}`, `${value}${model.size}`];
        if (map.set(key, own, keep) !== (keep ? model.get(key) : undefined)) expect.fail(key);
        if (!keep || !model.has(key)) model.set(key, own);
      }
      expect(map.size).toBe(model.size);
      expect([...model].filter(([key, own]) => map.get(key) !== own)).toEqual([]);
      expect([...map.batches(500)].flat().map(([key]) => key)).toEqual([...model.keys()].sort(byBytes));
    }),
    { numRuns: 30 },
  );
});

test('the key that has just been set is not taken for a new one', () => {
  const map = new ByteMap();
  expect(['1', '2', '2'].map((key, i) => map.set(key, `${i}`, true))).toEqual([undefined, undefined, '1']);
});

test('any keys come back in the order of their bytes', () => {
  const key = fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'ž', '\uffee', '😀'), maxLength: 5 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 400, size: 'max' }), (keys) => {
      const map = new ByteMap();
      for (const one of keys) map.set(one, '');
      expect([...map.batches(50)].flat().map(([one]) => one)).toEqual([...new Set(keys)].sort(byBytes));
    }),
    { numRuns: 20 },
  );
});

test('keys and values of every length around that of a byte come back whole', () => {
  const lengths = [0, 84, 85, 254, 255, 256];
  const pairs = lengths.flatMap((keyLength) =>
    lengths.map((length, i) => [`${i}`.repeat(keyLength || 1), '€'.repeat(length)]),
  );
  const map = new ByteMap();
  for (const pair of pairs) map.set(...pair);
  expect([...map.batches(500)].flat()).toEqual(pairs.toSorted(([a], [b]) => byBytes(a, b)));
});
