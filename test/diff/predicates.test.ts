import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { crossesItself, invalidity, touching } from '../../src/diff/predicates.js';
import { extentOfShapes } from '../../src/model/extent.js';
import { foreignFeature } from '../codecs/gas/arbitraries.js';
import { arc, area, circle, line, point, positions, square } from '../model/support.js';

const reasonOf = (shape) => invalidity(shape)?.message.replace('its geometry is not valid: ', '');

const BOX = [0, 0, 10, 10];
const UNPLACED = { x: 0, y: 0, unplaced: true };
const bowTie = line(-20, -20, 30, 30, 30, -20, -20, 30, -20, -20);

describe.each([
  ['a box', { box: BOX }],
  ['a polygon', { box: BOX, shapes: [area(square(0, 0, 10))] }],
  ['a polygon with a fifth corner', { box: BOX, shapes: [area(line(0, 0, 5, 0, 10, 0, 10, 10, 0, 10, 0, 0))] }],
])('%s', (_, region) => {
  test.each([
    ['a point inside', point(5, 5), true],
    ['a point on the edge', point(10, 5), true],
    ['a point outside', point(10.001, 5), false],
    ['a line that passes through', line(-5, 5, 15, 5), true],
    ['a line that grazes a corner', line(5, 15, 15, 5), true],
    ['a line that passes a corner', line(6, 15, 15, 6), false],
    ['a line of no length', line(5, 5, 5, 5), true],
    ['an arc that bulges in', arc([0, -3], [5, 1], [10, -3]), true],
    ['an arc whose chord alone passes through', arc([-10, 5], [5, 20], [20, 5]), false],
    ['a circle around it', circle(5, 5, 20), false],
    ['a disc around it', area(circle(5, 5, 20)), true],
    ['an area whose hole holds it', area(square(-9, -9, 30), square(-1, -1, 12)), false],
    ['an area that crosses itself', area(bowTie), true],
    ['overlapping outer rings', area(square(-9, -9, 30, 'outer'), square(-5, -5, 30, 'outer')), true],
    ['an area with a collapsed hole', area(square(-9, -9, 30), line(15, 15, 16, 16, 15, 15)), true],
    ['an area whose hole crosses its edge', area(square(-9, -9, 30, 'outer'), square(15, 15, 30, 'hole')), true],
    ['a ring of two corners', area(line(-5, 5, 15, 5, -5, 5)), true],
    [
      'a ring that starts unplaced',
      area({ ...line(), vertices: [UNPLACED, ...positions(-9, -9, 20, -9, 20, 20, -9, 20), UNPLACED] }),
      true,
    ],
    [
      'a mesh with an unplaced vertex',
      { type: 'mesh', vertices: [UNPLACED, ...positions(6, 15, 15, 6)], triangles: [] },
      false,
    ],
  ])('and %s', (_, shape, expected) => {
    expect(touching(region)([shape])).toBe(expected);
  });

  test('with a margin reaches that far', () => {
    const reaches = touching(region, 2);
    const shapes = [point(12, 5), point(12.01, 5), line(-2, -50, -2, 50), line(-2.01, -50, -2.01, 50)];
    expect(shapes.map((shape) => reaches([shape]))).toEqual([true, false, true, false]);
  });

  test('is touched by a geometry where any of its shapes touches', () => {
    expect([[], [point(50, 50), point(5, 5)]].map(touching(region))).toEqual([false, true]);
  });
});

test('a polygon is less than its box, and its margin is a distance', () => {
  const triangle = { box: BOX, shapes: [area(line(0, 0, 10, 0, 0, 10, 0, 0))] };
  // The point is √2 from the long side.
  expect([0, 1.41, 1.42].map((margin) => touching(triangle, margin)([point(6, 6)]))).toEqual([false, false, true]);
});

test.each([
  ['a point', [5, 5, 5, 5]],
  ['a line', [5, 4, 5, 6]],
])('a box may be %s', (_, box) => {
  const shapes = [line(0, 0, 10, 10), line(0, 3, 7, 10), area(square(0, 0, 10)), area(bowTie)];
  expect(shapes.map((shape) => touching({ box })([shape]))).toEqual([true, false, true, true]);
});

test('any shape, however invalid, touches a polygon around it and can be judged', () => {
  const world = touching({ box: [-1e30, -1e30, 1e30, 1e30], shapes: [area(circle(0, 0, 1e30))] });
  fc.assert(
    fc.property(foreignFeature, ({ geometries }) => {
      for (const shape of geometries.flatMap(([, shapes]) => shapes)) {
        expect(world([shape])).toBe(extentOfShapes([shape]) !== undefined);
        expect(reasonOf(shape) ?? 'valid').toMatch(/^[a-z]/);
      }
    }),
    { numRuns: 60 },
  );
});

test.each([
  ['a point', point(1, 1), undefined],
  ['a line that crosses itself', bowTie, undefined],
  ['an area with a round hole', area(square(0, 0, 10), circle(5, 5, 2)), undefined],
  ['a half disc', area({ ...line(), vertices: [...arc([0, 0], [5, 5], [10, 0]).vertices, { x: 0, y: 0 }] }), undefined],
  ['a bow tie', area(bowTie), 'self-intersection at 5;5'],
  ['a hole outside', area(square(0, 0, 10, 'outer'), square(20, 20, 1, 'hole')), 'hole lies outside shell at 20;20'],
  ['an outer ring in another', area(square(0, 0, 10, 'outer'), square(2, 2, 1, 'outer')), 'nested shells at 2;2'],
  ['a ring of two corners', area(line(0, 0, 1, 1, 0, 0)), 'a ring has under 3 corners'],
  ['an open ring', area(line(0, 0, 9, 0, 9, 9, 0, 9)), 'ring is not closed at 0;0'],
  ['a line of no length', line(1, 2, 1, 2), 'too few distinct points in geometry component at 1;2'],
])('the invalidity of %s', (_, shape, expected) => {
  expect(reasonOf(shape)).toBe(expected);
});

test.each([
  ['a bend', line(0, 0, 5, 0, 5, 5), false],
  ['a ring', square(0, 0, 5), false],
  ['a loop', line(0, 0, 5, 5, 5, 0, 0, 5), true],
])('whether %s crosses itself', (_, shape, expected) => {
  expect(crossesItself(shape)).toBe(expected);
});
