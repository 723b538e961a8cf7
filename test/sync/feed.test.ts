import { mkdirSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gas, pipe, point } from '../support/gas.js';
import { makeHome } from '../support/home.js';

test('the whole view comes first, then net changes in numbered files, and no file for none', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1, { DN: '1', Old: 'x' }), pipe(2)));
  expect(Object.keys(await home.feed('a', { leave: true }))).toEqual(['pipe 1', 'pipe 2']);
  await home.load(gas(pipe(3)));
  await home.load(gas(pipe(1, { DN: '2' })), { snapshot: true });
  expect(await home.feed('a', { leave: true })).toEqual({
    'pipe 1': { mark: 'update', DN: '2', Old: '' },
    'pipe 2': { mark: 'delete' },
  });
  expect(await home.hub.send('a')).toMatchObject({ file: null, inserted: 0, updated: 0, deleted: 0 });
  expect(home.list('a', 'outbox')).toEqual(['feed-000001.xml', 'feed-000002.xml']);
});

test("a partner's own changes do not come back", async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.from('a', gas(pipe(1, { DN: '1', Year: '1990' })));
  expect(await home.feed('a')).toBeNull();
  await home.from('a', gas(pipe(1, { c: 'u', DN: '2' }), pipe(2, { c: 'i' })));
  await home.from('a', gas(pipe(2, { c: 'd' })));
  expect(await home.feed('a')).toBeNull();
});

test('moving into the scope is an insert, and leaving it a delete', async () => {
  const home = await makeHome('partners: { a: { bbox: [0, 0, 10, 10] } }');
  await home.load(gas(pipe(1, { g: point(1, 1) }), pipe(2, { g: point(20, 20) })));
  await home.feed('a');
  await home.load(gas(pipe(2, { g: point(1, 1) }), pipe(1, { g: point(20, 20) })));
  expect(await home.feed('a')).toEqual({ 'pipe 1': { mark: 'delete' }, 'pipe 2': { mark: 'insert' } });
});

test('without its outbox a feed fails, and is sent once that is back', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1)));
  rmSync(home.box('a', 'outbox'), { recursive: true });
  await expect(home.hub.send('a')).rejects.toMatchObject({ problems: [{ code: 'folder-missing' }] });
  mkdirSync(home.box('a', 'outbox'));
  expect(await home.feed('a')).toEqual({ 'pipe 1': { mark: 'insert' } });
});
