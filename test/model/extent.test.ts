import { expect, test } from 'vitest';
import { extentOf, extentOfShapes } from '../../src/model/extent.js';
import { area, circle, line, point, positions, square } from './support.js';

test.each([
  ['a point', point(-1, 2), [-1, 2, -1, 2]],
  ['a line', line(3, 1, -2, 5, 0, -4), [-2, -4, 3, 5]],
  ['a circle', circle(1, 2, 3), [-2, -1, 4, 5]],
  ['an area', area(square(0, 0, 2), circle(10, 0, 1)), [0, -1, 11, 2]],
  ['a text', { type: 'text', at: { x: 1, y: 2 }, text: 'DN 80' }, [1, 2, 1, 2]],
  ['a dimension', { type: 'dimension', points: [{ text: '' }, { at: { x: 1, y: 2 }, text: '' }] }, [1, 2, 1, 2]],
  ['a mesh', { type: 'mesh', vertices: positions(0, 0, 4, 1, 2, 3), triangles: [[0, 1, 2]] }, [0, 0, 4, 3]],
  ['a line without vertices', line(), undefined],
  ['an unplaced point', { type: 'point', at: { x: 0, y: 0, unplaced: true } }, undefined],
])('the extent of %s', (_, shape, extent) => {
  expect(extentOfShapes([shape])).toEqual(extent);
});

test('the extent of a feature covers all its geometries', () => {
  const geometries = Object.entries({ axis: [line(0, 0, 1, 1)], empty: [], labels: [point(5, -1), point(-3, 0)] });
  expect(extentOf({ geometries })).toEqual([-3, -1, 5, 1]);
  expect(extentOf({ geometries: [] })).toBeUndefined();
});
