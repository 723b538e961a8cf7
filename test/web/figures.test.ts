import { expect, test } from 'vitest';
import { areaOf, cornersOf, differenceOf, figuresOf } from '../../src/web/map/figures.js';
import { LOOKS } from '../../src/web/map/looks.js';

const line = (...points) => ({ type: 'line', vertices: points.map(([x, y]) => ({ x, y })) });
const square = (low, high) => areaOf(cornersOf([low, low, high, high])).rings[0];

test('an arc is drawn along its circle', () => {
  const vertices = [
    { x: 10, y: 0, join: { type: 'arc', via: { x: 0, y: 10 } } },
    { x: -10, y: 0 },
  ];
  const [steps] = figuresOf({ type: 'line', vertices })[0].lines;
  expect(steps.length).toBeGreaterThan(10);
  for (const [x, y] of steps) expect(Math.hypot(x, y)).toBeCloseTo(10, 2);
});

test('a hole belongs to its polygon, and an island in it stands alone', () => {
  const figures = figuresOf({ type: 'area', rings: [square(2, 8), square(0, 10), square(4, 6)] });
  expect(figures.map(({ rings }) => rings.map(([[x]]) => x))).toEqual([[0, 2], [4]]);
});

test.each([
  [1, ['3 m', '4']],
  [4, ['3 m', '7']],
])('a dimension of type %i has its line, extension lines and labels', (measure, labels) => {
  const at = (x, y, text = '') => ({ at: { x, y }, text, measure });
  const [{ lines }, ...texts] = figuresOf({
    type: 'dimension',
    points: [at(0, 2), at(0, 0, '3 m'), at(3, 1), at(7, 0)],
  });
  expect(lines.map((one) => one.join(' '))).toEqual(['0,2 3,2 7,2', '0,0 0,2', '3,1 3,2', '7,0 7,2']);
  expect(texts.map(({ text }) => text)).toEqual(labels);
});

test('a point that has no position yet is not drawn at the origin', () => {
  expect(figuresOf({ type: 'point', at: { x: 0, y: 0, unplaced: true } })).toEqual([]);
});

test('the difference of two long lines is the vertex that moved', () => {
  const route = (y) => [line([0, 0], [50, y], [900, 0])];
  expect(differenceOf([route(1), route(3)])).toEqual([50, 1, 50, 3]);
  expect(differenceOf([route(1), route(1)])).toBeUndefined();
});

test.each([
  [['insert', 'update', 'delete', 'old']],
  [['base', 'hub', 'partner', 'merged']],
  [['open', 'held', 'expired']],
])('%j differ without colour', (roles) => {
  for (const trait of ['dash', 'symbol'])
    expect(new Set(roles.map((role) => String(LOOKS[role][trait]))).size).toBe(roles.length);
});
