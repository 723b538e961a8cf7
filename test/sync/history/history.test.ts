import { afterEach, expect, test, vi } from 'vitest';
import { gas, pipe, valve } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';

afterEach(() => vi.useRealTimers());

async function threeDays() {
  const home = await makeHome('links: { valve: { Pipe: pipe } }\npartners: { a: {} }');
  vi.setSystemTime(new Date(2027, 0, 1, 12));
  await home.load(gas(pipe(1, { A: '1', B: '1' }), pipe(2, { A: '1' })));
  vi.setSystemTime(new Date(2027, 0, 2, 12));
  await home.from('a', gas(pipe(1, { c: 'u', A: '2' }), pipe(2, { c: 'd' }), pipe(3, { c: 'i' })));
  vi.setSystemTime(new Date(2027, 0, 3, 12));
  await home.load(gas(pipe(1, { c: 'u', B: '3' }), valve(1)));
  return home;
}

test('the log by partner, kind and feature', async () => {
  const { hub } = await threeDays();
  const numbers = async (options) => (await hub.log(options)).revisions.map(({ revision }) => revision);
  expect(await numbers({ partner: 'a' })).toEqual([2]);
  expect(await numbers({ kind: 'valve' })).toEqual([3]);
  expect(await numbers({ kind: 'pipe', id: '2' })).toEqual([2, 1]);
  expect(await numbers({ limit: 2 })).toEqual([3, 2]);
});

test('show, blame and export, at a revision or a date', async () => {
  const home = await threeDays();
  expect((await home.hub.blame('pipe', '1')).fields).toMatchObject([
    { name: 'A', revision: 2, sender: 'a' },
    { name: 'B', revision: 3, sender: null },
  ]);
  expect(await home.hub.show('pipe', '2')).toMatchObject({
    feature: null,
    versions: [{ op: 'insert' }, { op: 'delete' }],
  });
  expect((await home.hub.show('pipe', '2', { at: 1 })).feature.properties).toEqual([['A', '1']]);
  expect(await home.state({ at: '2027-01-02' })).toEqual(await home.state({ at: 2 }));
  expect(await home.state({ at: '2027-01-02T11:00' })).toEqual(await home.state({ at: 1 }));
  expect(await home.state({ at: '2026-12-31' })).toEqual({});
  await expect(home.state({ at: '2027-02-30' })).rejects.toMatchObject({ category: 'usage' });
});

test('a revert keeps later edits of other fields, and reaches the feeds', async () => {
  const home = await threeDays();
  await home.feed('a');
  expect(await home.hub.revert(2)).toEqual({ revision: 4, inserted: 1, updated: 1, deleted: 1 });
  expect(await home.feed('a')).toEqual({
    'pipe 1': { mark: 'update', A: '1', B: '3' },
    'pipe 2': { mark: 'insert', A: '1' },
    'pipe 3': { mark: 'delete' },
  });
  expect(counts(await home.hub.revert(2))).toEqual([0, 0, 0]);
  await home.hub.revert(4);
  expect(await home.state()).toEqual(await home.state({ at: 3 }));
});

test.each([
  ['the same field', pipe(1, { A: '4' })],
  ['an edit of what it inserted', pipe(3, { A: '4' })],
  ['a delete of what it updated', pipe(1, { c: 'd' })],
  ['a new feature under the ID that it deleted', pipe(2, { c: 'i', A: '4' })],
  ['a link to what it inserted', valve(1, { Pipe: '3' })],
])('a revert refuses to trample %s', async (_, edit) => {
  const home = await threeDays();
  await home.load(gas(edit));
  await expect(home.hub.revert(2)).rejects.toMatchObject({ category: 'refused', problems: [{ code: 'later-edit' }] });
  expect((await home.hub.status()).revision).toBe(4);
});
