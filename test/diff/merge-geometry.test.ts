import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeGeometry } from '../../src/diff/merge-geometry.js';

const line = (text) => ({
  type: 'line',
  vertices: text.split(' ').map((pair) => ({ x: Number(pair.split(',')[0]), y: Number(pair.split(',')[1]) })),
});
const lines = (text) => text.split(' | ').map(line);
const area = (text) => [
  { type: 'area', rings: lines(text).map((ring, i) => ({ ...ring, role: i ? 'hole' : 'outer' })) },
];

test.each([
  ['two moves', '0,1 1,0 2,0 3,0 4,0', '0,0 1,0 2,0 3,5 4,0', '0,1 1,0 2,0 3,5 4,0'],
  ['an insert and a delete', '0,0 0.5,1 1,0 2,0 3,0 4,0', '0,0 1,0 2,0 4,0', '0,0 0.5,1 1,0 2,0 4,0'],
  ['both ends extended', '-1,0 0,0 1,0 2,0 3,0 4,0', '0,0 1,0 2,0 3,0 4,0 5,0', '-1,0 0,0 1,0 2,0 3,0 4,0 5,0'],
  ['a shared edit and one more', '0,1 1,0 2,0 3,0 4,0', '0,1 1,0 2,0 3,0 4,1', '0,1 1,0 2,0 3,0 4,1'],
  ['one vertex moved twice', '0,0 1,0 2,1 3,0 4,0', '0,0 1,0 2,2 3,0 4,0', undefined],
  ['both ends of one segment', '0,0 1,1 2,0 3,0 4,0', '0,0 1,0 2,1 3,0 4,0', undefined],
  ['a reversal and a move', '4,0 3,0 2,0 1,0 0,0', '0,1 1,0 2,0 3,0 4,0', undefined],
  ['edits that cross each other', '3,3 1,0 2,0 3,0 4,0', '0,0 1,0 2,0 3,0 1,3', undefined],
])('a line with %s', (_, hub, partner, merged) => {
  expect(mergeGeometry(lines('0,0 1,0 2,0 3,0 4,0'), lines(hub), lines(partner))).toEqual(merged && lines(merged));
});

const SQUARE = '0,0 10,0 10,10 0,10 0,0';

test.each([
  ['opposite corners', '-1,-1 10,0 10,10 0,10 -1,-1', '0,0 10,0 11,11 0,10 0,0', '-1,-1 10,0 11,11 0,10 -1,-1'],
  ['two dents that pass through each other', '0,0 5,8 10,0 10,10 0,10 0,0', '0,0 10,0 10,10 5,2 0,10 0,0', undefined],
])('a ring with %s', (_, hub, partner, merged) => {
  expect(mergeGeometry(area(SQUARE), area(hub), area(partner))).toEqual(merged && area(merged));
});

test('a hole and its outer ring merge, unless the hole ends up outside', () => {
  const [hole, moved] = ['1,1 2,1 2,2 1,1', '8,8 9,8 9,9 8,8'];
  const merge = (outer) =>
    mergeGeometry(area(`${SQUARE} | ${hole}`), area(`${outer} | ${hole}`), area(`${SQUARE} | ${moved}`));
  expect(merge('0,0 10,0 12,12 0,10 0,0')).toEqual(area(`0,0 10,0 12,12 0,10 0,0 | ${moved}`));
  expect(merge('0,0 10,0 6,6 0,10 0,0')).toBeUndefined();
});

test('moves of vertices that are not neighbours always combine, whichever side made them', () => {
  const moved = (...indexes) => [
    line(Array.from({ length: 12 }, (_, i) => `${i},${indexes.includes(i) ? 1 : 0}`).join(' ')),
  ];
  fc.assert(
    fc.property(fc.nat(11), fc.nat(11), (a, b) => {
      expect(mergeGeometry(moved(), moved(a), moved(b))).toEqual(Math.abs(a - b) === 1 ? undefined : moved(a, b));
    }),
  );
});
