import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { conversion } from '../../src/sync/crs/conversion.js';
import { systemOf } from '../../src/sync/crs/systems.js';

/** Codes, the box of longitudes and latitudes that is sampled, and the metres by which GDAL may differ. */
const CASES = [
  [[5514, 5513], [12.6, 48.9, 16.8, 50.7], 0.001],
  [[5514], [19, 48.2, 22, 49.2], 4],
  [[2180, 2176, 2177, 2178, 2179], [14.5, 49.5, 24, 54.5], 0.001],
  [[3120], [19.5, 49.6, 23, 51.5], 0.01],
  [[2172], [20, 52, 23, 54], 0.01],
  [[2173], [15, 52.5, 19, 54], 0.01],
  [[2174], [15.5, 51, 18, 52.5], 0.01],
  [[2175], [18.5, 49.8, 19.4, 50.8], 0.01],
  [[31466, 31467, 31468, 31469], [7.5, 48, 12, 53], 3],
  [[3396, 3397], [10, 50.4, 12.4, 51.5], 3],
  [[3398, 3399], [12.2, 50.4, 14.8, 51.5], 3],
  [[2398, 2399], [11, 51, 14, 54], 3],
  [[25832, 25833, 32632, 32633, 4647, 5650, 3857], [7, 47.5, 15, 54.5], 0.001],
];

test.each(CASES.flatMap(([codes, box, metres]) => codes.map((code) => [code, box, metres])))(
  'EPSG:%i over %j is within %d m of GDAL, and converts back to a tenth of a millimetre',
  (code, [west, south, east, north], metres) => {
    const grid = Array.from({ length: 25 }, (_, i) => ({
      x: west + ((i % 5) * (east - west)) / 4,
      y: south + (Math.floor(i / 5) * (north - south)) / 4,
    }));
    const input = grid.map(({ x, y }) => `${x} ${y}\n`).join('');
    const theirs = execFileSync('gdaltransform', ['-s_srs', 'EPSG:4326', '-t_srs', `EPSG:${code}`], {
      input,
      encoding: 'utf8',
    })
      .trim()
      .split('\n');
    const { forward, inverse } = conversion(systemOf('EPSG:4326'), systemOf(`EPSG:${code}`));
    const distances = grid.map((place, i) => {
      const [ours, [x, y]] = [forward(place), theirs[i].split(' ').map(Number)];
      const back = inverse(ours);
      expect(Math.hypot(back.x - place.x, back.y - place.y) * 111_000).toBeLessThan(0.0001);
      return Math.hypot(ours.x - x, ours.y - y);
    });
    expect(Math.max(...distances)).toBeLessThan(metres);
  },
);
