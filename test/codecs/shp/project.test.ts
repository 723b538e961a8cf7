import { expect, test } from 'vitest';
import { shapefile } from '../../../src/codecs/shp/codec.js';

const WHOLE = Array.from({ length: 60 }, (_, i) => `ř${String(i).padStart(4, '0')}`).join('-');
const stored = { kind: 'k', id: '1', properties: [['Note', WHOLE]], geometries: [] };
const [[, shown]] = shapefile.project(stored, () => {}).properties;

test.each([
  ['its start', `new${shown.slice(9)}`, `new${WHOLE.slice(9)}`],
  ['an insertion that pushes its end out', `new ${shown.slice(0, -4)}`, `new ${WHOLE}`],
  ['the longer cut of a code page', `X${WHOLE.slice(1, 254)}`, `X${WHOLE.slice(1)}`],
  ['its end', `${shown.slice(0, -1)}!`, `${shown.slice(0, -1)}!${WHOLE.slice(shown.length)}`],
  ['all of it', 'new', 'new'],
])('an edit of a cut text: %s', (_, value, expected) => {
  expect(shapefile.restore({ part: 'properties', name: 'Note', value }, stored)[0].value).toBe(expected);
});
