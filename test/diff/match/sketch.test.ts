import { expect, test } from 'vitest';
import { sketchOf } from '../../../src/diff/match/sketch.js';

const contentOf = (properties, ...at) => {
  const geometries = at.length > 0 ? [['g', [{ type: 'point', at: { x: at[0], y: at[1] } }]]] : [];
  const feature = { kind: 'k', id: '~', properties: Object.entries(properties), geometries };
  return sketchOf(feature, { degrees: false, whole: true }).content;
};

test('the hash of the content ignores the order of fields and the sign of zero', () => {
  expect(contentOf({ A: '1', B: '2' }, 0, 5)).toBe(contentOf({ B: '2', A: '1' }, -0, 5));
});

test('it tells swapped values and coordinates apart, and the origin from no place', () => {
  const fields = { A: '1', B: '2' };
  const places = [[], [0, 0], [1, 2], [2, 1], [-1, -2]].map((at) => contentOf(fields, ...at));
  expect(new Set([...places, contentOf({ A: '2', B: '1' })]).size).toBe(6);
});
