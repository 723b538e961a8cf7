import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extentOf } from '../../src/model/extent.js';
import { writeFeature } from '../../src/store/feature-row.js';
import { packedRowOf, packFeatures, unpackFeatures } from '../../src/store/packed-features.js';
import { RowWriter } from '../../src/store/row-bytes.js';
import { featureLists } from './arbitraries.js';

function sent(features) {
  const packed = packFeatures(features);
  return unpackFeatures(structuredClone(packed, { transfer: [packed] }));
}

const point = (kind, at, note = '') => ({
  kind,
  id: '1',
  properties: [['note', note]],
  geometries: [['g', [{ type: 'point', at }]]],
});

test('features come back equal, each with its own row and extent', () => {
  const row = new RowWriter();
  fc.assert(
    fc.property(featureLists, featureLists, (features, later) => {
      const unpacked = sent(features);
      sent(later);
      expect(unpacked).toStrictEqual(JSON.parse(JSON.stringify(features)));
      for (const [i, feature] of unpacked.entries()) {
        const { bytes, start, end, extent } = packedRowOf(feature);
        row.rewind(0);
        writeFeature(row, feature);
        expect(Buffer.from(bytes.buffer, start, end - start).equals(row.take())).toBe(true);
        expect(extent).toEqual(extentOf(features[i]));
      }
    }),
    { numRuns: 40 },
  );
});

test('numbers that JSON lacks come back too', () => {
  const features = [
    point('pipe', { x: 1, y: 2 }),
    point('valve', { x: Number.NaN, y: 2 }),
    point('valve', { x: 1, y: 2 }),
    point('pipe', { x: 1, y: 2, z: -Infinity }),
  ];
  const unpacked = sent(features);
  expect(unpacked).toStrictEqual(features);
  expect(unpacked.map((feature) => packedRowOf(feature) !== undefined)).toEqual([true, false, true, false]);
});

test('a copy has no row, and an old batch is let go', () => {
  const [feature] = sent([point('pipe', { x: 1, y: 2 })]);
  expect([feature, { ...feature }].map((one) => packedRowOf(one) !== undefined)).toEqual([true, false]);
  sent([point('pipe', { x: 1, y: 2 }, 'x'.repeat(5_000_000))]);
  sent([point('pipe', { x: 3, y: 4 })]);
  expect(packedRowOf(feature)).toBeUndefined();
});
