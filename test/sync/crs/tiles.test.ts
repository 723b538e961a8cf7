import fc from 'fast-check';
import { expect, test } from 'vitest';
import { roundTo } from '../../../src/model/number.js';
import { conversion } from '../../../src/sync/crs/conversion.js';
import { Frame } from '../../../src/sync/crs/frame.js';
import { systemOf } from '../../../src/sync/crs/systems.js';
import { Tiles } from '../../../src/sync/crs/tiles.js';

const between = (from, to) => conversion(systemOf(`EPSG:${from}`), systemOf(`EPSG:${to}`));
const rounded = ({ x, y }, decimals) => ({ x: roundTo(x, decimals), y: roundTo(y, decimals) });

/** Enough positions around a place for its tiles to be fitted, spread without a pattern. */
const cluster = ({ x, y }, width, count = 400) =>
  Array.from({ length: count }, (_, i) => ({
    x: x + (((i * Math.SQRT2) % 1) - 0.5) * width,
    y: y + (((i * Math.PI) % 1) - 0.5) * width,
  }));

/** The store's system, the partner's, and a longitude and latitude that both cover. */
const PAIRS = [
  [5514, 4326, 15, 49.8],
  [5513, 25833, 15, 49.8],
  [4326, 5514, 18, 49],
  [2180, 2177, 18, 52],
  [2173, 4326, 17, 53],
  [31467, 25832, 9, 50],
  [25832, 3857, 9, 50],
  [32660, 4326, 180, 60],
  [32633, 4326, 15, 88],
];

test.each(PAIRS)('between EPSG:%i and EPSG:%i, a frame gives the exact conversion, rounded', (from, to, x, y) => {
  const { forward, inverse } = between(from, to);
  const offset = fc.integer({ min: -2000, max: 1999 }).map((n) => n / 1000);
  const law = (east, north) => {
    const frame = new Frame(`EPSG:${from}`, { crs: `EPSG:${to}` });
    const middle = between(4326, from).forward({ x: x === 180 ? x : x + east, y: y + north });
    const stored = cluster(middle, from === 4326 ? 0.05 : 5000);
    const shown = frame.show({ type: 'line', vertices: stored }).vertices;
    expect(shown).toEqual(stored.map((position) => rounded(forward(position), to === 4326 ? 7 : 3)));
    const storedDecimals = from === 4326 ? 9 : to === 4326 ? 3 : 4;
    expect(frame.adopt({ type: 'line', vertices: shown }).vertices).toEqual(
      shown.map((position) => rounded(inverse(position), storedDecimals)),
    );
  };
  fc.assert(fc.property(offset, offset, law), { numRuns: 2 });
});

test.each([
  ['EPSG:4326', true],
  ['+proj=utm +zone=33 +ellps=intl +towgs84=-87,-98,-121', true],
  ['+proj=utm +zone=33 +approx +ellps=GRS80', false],
  ['+proj=laea +lat_0=52 +lon_0=10 +ellps=GRS80', false],
])('a dense network needs few exact conversions to %s: %s', (crs, isTiled) => {
  const frame = new Frame('EPSG:5514', { crs });
  const vertices = cluster({ x: -750_000, y: -1_050_000 }, 10_000, 2000);
  const shown = frame.show({ type: 'line', vertices }).vertices;
  expect(frame.shared.count < 300).toBe(isTiled);
  const { forward } = conversion(systemOf('EPSG:5514'), systemOf(crs));
  expect(shown).toEqual(vertices.map((position) => rounded(forward(position), crs === 'EPSG:4326' ? 7 : 3)));
});

const TILING = { size: 100, margin: 1e-4, decimals: 2 };

function tilesFor(exact) {
  const tiles = new Tiles(exact, TILING);
  for (const position of cluster({ x: 50, y: 50 }, 99)) tiles.rounded(position);
  return tiles;
}

test('a value near half-way is left to the exact conversion', () => {
  const tiles = tilesFor((position) => position);
  expect(tiles.rounded({ x: 1.2348, y: 7.0052 })).toEqual({ x: 1.23, y: 7.01 });
  expect(tiles.rounded({ x: 1.23495, y: 7 })).toBeUndefined();
  expect(tiles.rounded({ x: 1, y: 7.00505 })).toBeUndefined();
});

test.each([
  ['jumps in a corner', ({ x, y }) => ({ x: x + y > 199 ? x + 0.01 : x, y })],
  ['has a kink', ({ x, y }) => ({ x, y: Math.abs(y - 30) })],
  ['fails at an edge', ({ x, y }) => ({ x: x === 0 ? NaN : x, y })],
])('a tile in which the conversion %s is not interpolated', (_, exact) => {
  expect(tilesFor(exact).rounded({ x: 50, y: 50 })).toBeUndefined();
});
