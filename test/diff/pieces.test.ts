import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pairClosest } from '../../src/diff/closest.js';
import { footprintOf, shareOn } from '../../src/diff/footprint.js';
import { FITS, fitOf, partOf } from '../../src/diff/parts.js';
import { reassemble } from '../../src/diff/reassemble.js';
import { lineOf } from '../support/edited-copy.js';

const METRES = { metre: 1, rounding: 0 };

const featureOf = (...shapes) => ({ kind: 'pipe', id: '1', properties: [], geometries: [['route', shapes]] });
const lengthOf = (points) =>
  points.slice(1).reduce((sum, [x, y], i) => sum + Math.hypot(x - points[i][0], y - points[i][1]), 0);

/** A line in national coordinates that always goes east, so that it never runs along itself. */
const routes = fc
  .array(fc.tuple(fc.integer({ min: 1, max: 50 }), fc.integer({ min: -50, max: 50 })), { minLength: 2, maxLength: 8 })
  .map((steps) => {
    const points = [[-740_000, -1_040_000]];
    for (const [dx, dy] of steps) points.push([points.at(-1)[0] + dx, points.at(-1)[1] + dy]);
    return points;
  });

test('the longer piece of a cut line continues it, in either order, though the cut is rounded off the line', () => {
  fc.assert(
    fc.property(routes, fc.nat(), fc.integer({ min: 1, max: 9 }), (points, n, tenths) => {
      const leg = n % (points.length - 1);
      const cut = [0, 1].map((i) =>
        Number((points[leg][i] + ((points[leg + 1][i] - points[leg][i]) * tenths) / 10.3).toFixed(2)),
      );
      const pieces = [
        [...points.slice(0, leg + 1), cut],
        [cut, ...points.slice(leg + 1)],
      ].sort((a, b) => lengthOf(b) - lengthOf(a));
      fc.pre(lengthOf(pieces[0]) > lengthOf(pieces[1]) + 0.1);
      const [long, short] = pieces.map((piece) => featureOf(lineOf(...piece)));
      const original = [featureOf(lineOf(...points))];
      expect(pairClosest([long, short], original, 0.05)).toEqual([{ record: 0, state: 0, share: 1 }]);
      expect(pairClosest([short, long], original, 0.05)).toEqual([{ record: 1, state: 0, share: 1 }]);
    }),
  );
});

test('of two equal halves, the one with the start of the line continues it', () => {
  const halves = [lineOf([5, 0], [10, 0]), lineOf([0, 0], [5, 0])].map((half) => featureOf(half));
  expect(pairClosest(halves, [featureOf(lineOf([0, 0], [10, 0]))], 0.05)).toMatchObject([{ record: 1 }]);
});

test('an area does not lie on the hole of another', () => {
  const square = (from, to) => lineOf([from, from], [to, from], [to, to], [from, to], [from, from]);
  const area = (...rings) => footprintOf([{ type: 'area', rings }]);
  const frame = area(square(0, 10), square(2, 8));
  expect([frame.size, shareOn(area(square(3, 7)), frame, 0.05), shareOn(area(square(0, 2)), frame, 0.05)]).toEqual([
    64, 0, 1,
  ]);
});

test('the segments of a line, in any order and direction, make that very line', () => {
  fc.assert(
    fc.property(routes, fc.infiniteStream(fc.nat()), (points, numbers) => {
      const segments = points.slice(1).map((to, i) => ({ ends: [points[i], to], key: numbers.next().value }));
      const drawn = segments
        .sort((a, b) => a.key - b.key)
        .map(({ ends, key }) => ({ part: 0, record: featureOf(lineOf(...(key % 2 ? ends : ends.toReversed()))) }));
      const sent = featureOf(lineOf(...points));
      expect(reassemble(sent, undefined, drawn, METRES)).toEqual({ pieces: [sent.geometries], isDoubtful: false });
    }),
  );
});

test('the spans of a chain of dimensions make that very chain', () => {
  const dimension = (...points) => ({
    type: 'dimension',
    points: points.map(([x, y]) => ({ at: { x, y }, text: '' })),
  });
  const chain = dimension([0, 2], [0, 0], [4, 0], [9, 0]);
  const spans = [dimension([0, 2], [0, 0], [4, 0]), dimension([4, 2], [4, 0], [9, 0])];
  expect(spans.map((span) => fitOf(partOf(span), partOf(chain), METRES, 5)[0])).toEqual([FITS.piece, FITS.piece]);
  const drawn = spans.map((span) => ({ part: 0, record: featureOf(span) }));
  expect(reassemble(featureOf(chain), undefined, drawn, METRES).pieces).toEqual([featureOf(chain).geometries]);
});
