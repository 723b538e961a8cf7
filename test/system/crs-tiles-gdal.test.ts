import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Frame } from '../../src/sync/crs/frame.js';

test('a dense network in EPSG:5514, most of it interpolated, has the degrees that GDAL gives', () => {
  const vertices = Array.from({ length: 5000 }, (_, i) => ({
    x: -760_000 + ((i * Math.SQRT2) % 1) * 40_000,
    y: -1_060_000 + ((i * Math.PI) % 1) * 40_000,
  }));
  const input = vertices.map(({ x, y }) => `${x} ${y}\n`).join('');
  const theirs = execFileSync('gdaltransform', ['-s_srs', 'EPSG:5514', '-t_srs', 'EPSG:4326'], {
    input,
    encoding: 'utf8',
  })
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
  const frame = new Frame('EPSG:5514', { crs: 'EPSG:4326' });
  const ours = frame.show({ type: 'line', vertices }).vertices;
  const errors = ours.map(({ x, y }, i) => Math.max(Math.abs(x - theirs[i][0]), Math.abs(y - theirs[i][1])));
  // Half of the seventh decimal, and a millimetre.
  expect(Math.max(...errors)).toBeLessThan(0.5e-7 + 1e-8);
  expect(frame.shared.count).toBeLessThan(1000);
});
