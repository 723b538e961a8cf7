import { expect, test } from 'vitest';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { makeHome } from '../../support/home.js';
import { membersOf } from '../../support/layer-files.js';

test('a check-out of an empty area has an empty layer of the right shape for each kind', async () => {
  const home = await makeHome('partners: { a: { format: shp } }');
  await home.load(gas(pipe(1, { DN: '90', g: line([1000, 1], [1010, 1]) }), valve(2, { g: point(1000, 1) })));
  const { writable } = await home.hub.checkout('a', { bbox: [5000, 0, 5100, 100] });
  const files = membersOf(writable);
  // The header of a .shp has 100 bytes, with the type at byte 32: 3 for lines, and 1 for points.
  const shapes = ['pipe.shp', 'valve.shp'].map((name) => [files[name].length, files[name].readInt32LE(32)]);
  expect(shapes).toEqual([
    [100, 3],
    [100, 1],
  ]);
  expect(files['pipe.dbf'].includes('DN')).toBe(true);
  expect(await home.hub.checkin(writable, { from: 'a' })).toMatchObject({ outcome: 'unchanged', problems: [] });
});
