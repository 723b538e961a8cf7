import { expect, test } from 'vitest';
import { differing } from '../../src/web/parts/differing.js';

const feature = (shape, details = {}) => ({
  kind: 'pipe',
  id: '1',
  properties: [['DN', '100']],
  geometries: [['place', [{ type: 'point', ...shape }]]],
  details: [['extra', details]],
});
const at = { x: 1, y: 2 };

test.each([
  ['the order of keys', feature({ at: { y: 2, x: 1 } }), []],
  ["a shape's spelling", feature({ at, note: '1.00' }), []],
  ['a height', feature({ at: { ...at, z: 3 } }), ['place']],
  ['a detail that is called note', feature({ at }, { note: 'x' }), ['extra']],
  ['a delete', undefined, ['DN', 'place', 'extra']],
])('the changed fields of a revision, with %s', (_, after, names) => {
  expect(differing(feature({ at }), after).map(({ name }) => name)).toEqual(names);
});
