import { expect, onTestFinished, test, vi } from 'vitest';
import { LevelReader } from '../../../src/store/level/reader.js';
import { valueHolders } from '../../../src/sync/records/tables.js';
import { gas, pipe } from '../../support/gas.js';
import { playHistory } from './histories.js';
import { findings, gone, homeWith, run, tap, xy } from './support.js';

test('findings agree with brute force, through reverts, restores and changes of the rules', async () => {
  const codes = await playHistory(Number(process.env.SEED ?? 1), Number(process.env.STEPS ?? 45));
  expect(codes).toEqual(['loose-end', 'not-lying-on', 'not-unique', 'stacked']);
});

test('a small change reads its neighbours and not the store, also after a refusal', async () => {
  const cells = Array.from({ length: 40 * 40 }, (_, i) => [i, 300 * (i % 40), 300 * Math.floor(i / 40)]);
  const data = cells.map(([i, x, y]) => tap(i, [x, y], { N: i }));
  const rules = '{ valve: { lies-on: pipe, unique: N, stacked: false }, pipe: { overlap: false } }';
  // The extent of this pipe is the whole town.
  const home = await homeWith([...data, run(1, xy(0, 0, 11_700, 11_700))], rules);
  const file = gas(tap(5000, [1, 1], { N: 7 }), tap(5001, [11_000, 11_000]), gone(pipe, 1));
  expect((await home.from('s', file)).outcome).toBe('refused');

  const [newest, indexed] = [vi.spyOn(LevelReader.prototype, 'newest'), vi.spyOn(valueHolders, 'setMany')];
  onTestFinished(() => vi.restoreAllMocks());
  const found = findings(await home.from('s', file));
  expect(found).toContain('not-unique valve 5000');
  expect(found.filter((one) => one.startsWith('not-lying-on'))).toHaveLength(42);
  expect(indexed.mock.calls.flatMap(([, rows]) => rows)).toHaveLength(1);
  const read = new Set(newest.mock.calls.flatMap(([refs]) => refs.map(({ id }) => id)));
  expect(read.size).toBeGreaterThan(40);
  expect(read.size).toBeLessThan(cells.length / 2);
});
