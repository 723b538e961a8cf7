import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { digestOf } from '../../src/model/digest.js';
import { featureLists } from '../store/arbitraries.js';

/** The digest as release 0.1.0 made it. Its stores hold IDs made from it, so do not change this to follow the product. */
function releasedDigest(feature, idOf) {
  const canonical = (value) => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(canonical);
    const isTarget = 'kind' in value && 'id' in value;
    const isCompared = (key) => key !== 'note' && !(value.ref && ['x', 'y', 'z', 'unplaced'].includes(key));
    return Object.keys(value)
      .filter((key) => value[key] !== undefined && isCompared(key))
      .sort()
      .map((key) => [key, isTarget && key === 'id' ? idOf(value) : canonical(value[key])]);
  };
  const parts = ['properties', 'geometries', 'links', 'details'].map((part) =>
    [...(feature[part] ?? [])].sort((a, b) => (a[0] < b[0] ? -1 : 1)),
  );
  return createHash('sha256')
    .update(JSON.stringify(canonical(parts)))
    .digest('hex')
    .slice(0, 20);
}

const idOf = ({ id }) => `target ${JSON.stringify(id)}`;
function checkDigest(feature) {
  expect(digestOf(feature, idOf)).toBe(releasedDigest(feature, idOf));
}
const featureWith = (parts) => ({ kind: 'k', id: '1', properties: [], geometries: [], ...parts });

test('a generated feature has the digest that the release gave it', () => {
  fc.assert(fc.property(featureLists, (features) => features.forEach(checkDigest)));
});

test('a position has the digest of the release, in each notation that JSON has for numbers', () => {
  const edges = [0, -0, 1e-6, 9.99e-7, -1e-7, 0.001, 0.0005, 1e11, 99999999999.999, 1e20, 1e21, NaN, Infinity];
  const number = fc.oneof(
    fc.constantFrom(...edges),
    fc.double(),
    fc.maxSafeInteger().map((n) => n / 1000),
    fc.integer().map((n) => n / 1000),
  );
  const law = (x, y) => checkDigest(featureWith({ geometries: [['g', [{ type: 'point', at: { y, x } }]]] }));
  fc.assert(fc.property(number, number, law), { numRuns: 500 });
});

test('a detail has the digest of the release, even if it uses the names of positions and targets', () => {
  const name = fc.constantFrom('x', 'y', 'z', 'ref', 'note', 'kind', 'id', 'unplaced', '', '"', '10', '9');
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(undefined, null, true, 0, 1.5, '', 'ž\n', '\ud800'),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(name, tie('value'), { maxKeys: 4 }),
    ),
  }));
  const law = (detail) => checkDigest(featureWith({ details: [['d', detail]] }));
  fc.assert(fc.property(value, law), { numRuns: 500 });
});
