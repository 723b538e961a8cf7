import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeVersion, encodeVersion } from '../../src/store/level/version-record.js';
import { feature, foreignFeature } from '../codecs/gas/arbitraries.js';
import { swingFile } from '../codecs/swing/arbitraries.js';

const coordinate = fc.oneof(
  fc.integer().map((n) => n / 1e3),
  fc.integer().map((n) => n / 1e7),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const plain = fc.array(fc.record({ x: coordinate, y: coordinate }), { maxLength: 3 }).map((vertices) => ({
  kind: 'k',
  id: '1',
  properties: [],
  geometries: [
    [
      'g',
      [
        { type: 'line', vertices },
        { type: 'area', rings: [{ type: 'line', role: 'hole', vertices }] },
      ],
    ],
  ],
}));

test('a stored feature comes back to the last digit', () => {
  fc.assert(
    fc.property(fc.oneof(fc.array(fc.oneof(feature, foreignFeature, plain)), swingFile), (features) => {
      const stored = features.map(
        (one) =>
          decodeVersion(one, new TextDecoder().decode(encodeVersion({ ...one, revision: 1, feature: one }))).feature,
      );
      expect(stored).toEqual(JSON.parse(JSON.stringify(features)));
    }),
  );
});
