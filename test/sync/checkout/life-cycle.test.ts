import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { gas, line, pipe, point, record, valve } from '../../support/gas.js';
import { contentOf, counts, makeHome } from '../../support/home.js';

afterEach(() => vi.useRealTimers());

const later = (days) => vi.setSystemTime(Date.now() + days * 86_400_000);
const at = (id, x, y, fields) => pipe(id, { A: '0', B: '0', g: point(x, y), ...fields });
const keysOf = async (file) => Object.keys(await contentOf(file));

async function network(config = '') {
  const home = await makeHome(`${config}\npartners: { a: {}, b: {} }`);
  await home.load(gas(at(1, 1, 1), at(2, 9, 9), at(3, 30, 30), valve(1, { Pipe: '1', g: point(500, 500) })));
  return home;
}

test('by polygon, with context within the margin and what is linked', async () => {
  const home = await network('links: { valve: { Pipe: pipe } }');
  const ring = line([0, 0], [10, 0], [0, 10], [0, 0]).replaceAll('sec', 'lr');
  const polygon = home.file(gas(record('area', 1, { g: `<reg>${ring}</reg>` })));
  const near = await home.hub.checkout('a', { polygon, margin: 5 });
  expect([await keysOf(near.writable), await keysOf(near.readOnly)]).toEqual([['pipe 1'], ['valve 1']]);
  expect(await keysOf((await home.hub.checkout('b', { polygon, margin: 6 })).readOnly)).toEqual(['pipe 1', 'pipe 2']);
});

test('by IDs, all of which must exist', async () => {
  const home = await network();
  expect(await keysOf((await home.hub.checkout('a', { ids: ['1', { kind: 'pipe', id: '3' }] })).writable)).toEqual([
    'pipe 1',
    'pipe 3',
    'valve 1',
  ]);
  await expect(home.hub.checkout('b', { ids: ['2', '4'] })).rejects.toMatchObject({
    problems: [{ code: 'unknown-id', id: '4' }],
  });
  expect((await home.hub.checkout('b', { ids: ['2'] })).features).toBe(1);
});

test('an expired check-out frees its locks, and a late return merges against what was lent', async () => {
  const home = await network('deadline: 10d');
  await home.hub.checkout('a', { kinds: ['pipe'] });
  later(9);
  await home.hub.extend('T1', { deadline: '2d' });
  later(2);
  expect((await home.hub.transaction('T1')).state).toBe('open');
  later(2);
  expect((await home.hub.checkout('b', { kinds: ['pipe'] })).features).toBe(3);
  await expect(home.hub.extend('T1')).rejects.toMatchObject({ problems: [{ code: 'lent-elsewhere' }] });
  await home.checkin('b', gas(pipe(1, { c: 'u', B: 'b' })), { keepOpen: true });
  expect(counts(await home.checkin('a', gas(at(1, 1, 1, { A: 'a' }), at(2, 9, 9), at(3, 30, 30))))).toEqual([0, 1, 0]);
  expect((await home.state())['pipe 1']).toEqual({ A: 'a', B: 'b' });
  expect((await home.hub.checkout('a', { kinds: ['pipe'] })).features).toBe(0);
});

test('extending an expired check-out locks again, and cancelling frees', async () => {
  const home = await network();
  await home.hub.checkout('a', { kinds: ['pipe'], deadline: '1d' });
  later(2);
  expect((await home.hub.extend('T1')).state).toBe('open');
  expect((await home.hub.show('pipe', '1')).lockedBy).toBe('T1');
  await home.hub.cancel('T1');
  expect((await home.hub.show('pipe', '1')).lockedBy).toBeNull();
  expect(home.list('a', 'outbox')).toContain('cancelled-T1.txt');
  await expect(home.hub.cancel('T1')).rejects.toMatchObject({ category: 'usage' });
  expect((await home.hub.transactions({ all: true })).transactions).toMatchObject([{ id: 'T1', state: 'cancelled' }]);
});

test('interim returns move the base, so a value can be corrected again or set back', async () => {
  const home = await network();
  await home.hub.checkout('a', { ids: ['2'] });
  await home.checkin('a', gas(at(2, 9, 9, { A: '1' }), at(7, 5, 5, { c: 'i' })), { keepOpen: true });
  await home.load(gas(pipe(2, { c: 'u', B: 'hub' })));
  expect((await home.hub.show('pipe', '7')).lockedBy).toBe('T1');
  expect(counts(await home.checkin('a', gas(at(2, 9, 9, { A: '0' }), at(7, 5, 5, { c: 'i', A: '2' }))))).toEqual([
    0, 2, 0,
  ]);
  expect(await home.state()).toMatchObject({ 'pipe 2': { A: '0', B: 'hub' }, 'pipe 7': { A: '2' } });
  expect((await home.hub.transactions()).transactions).toEqual([]);
});

test.each([
  ['the refreshed file', 1, 'hub', { A: 'a', B: '0' }],
  ['the first file', 0, '0', { A: 'hub', B: 'a' }],
])('after a refresh, %s may come back', async (_, issue, seen, expected) => {
  const home = await network();
  const issues = [await home.hub.checkout('a', { bbox: [0, 0, 10, 10] })];
  await home.load(gas(pipe(1, { c: 'u', A: 'hub' }), pipe(2, { c: 'd' }), at(4, 5, 5)));
  issues.push(await home.hub.refresh('T1'));
  expect(await keysOf(issues[1].writable)).toEqual(['pipe 1', 'pipe 4']);
  const edited = readFileSync(issues[issue].writable, 'latin1').replace(
    `"${issue ? 'A' : 'B'}" v="${seen}"`,
    `"${issue ? 'A' : 'B'}" v="a"`,
  );
  expect(counts(await home.checkin('a', edited))).toEqual([0, 1, 0]);
  expect((await home.state())['pipe 1']).toEqual(expected);
});

test('a return with no trace of its check-out is recognised by its IDs, unless two fit', async () => {
  const home = await network();
  await home.hub.checkout('a', { ids: ['2'] });
  await home.hub.checkout('a', { ids: ['3'] });
  const both = gas(pipe(2, { c: 'u', A: '1' }), pipe(3, { c: 'u', A: '1' }));
  expect((await home.from('a', both)).problems).toMatchObject([
    { code: 'which-transaction', message: expect.stringContaining('T1 or T2') },
  ]);
  expect((await home.checkin('a', both, { transaction: 'T2', dryRun: true })).disputes).toMatchObject([
    { id: '2', reason: 'not-lent' },
  ]);
  expect((await home.checkin('b', both, { transaction: 'T2' })).problems).toMatchObject([{ code: 'no-transaction' }]);
  expect(await home.from('a', gas(at(3, 30, 30, { A: '1' })))).toMatchObject({ outcome: 'applied', transaction: 'T2' });
  expect((await home.from('a', gas(at(8, 0, 0)))).transaction).toBeUndefined();
});
