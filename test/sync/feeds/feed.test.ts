import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gas, pipe, point, valve } from '../../support/gas.js';
import { contentOf, makeHome } from '../../support/home.js';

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

test.each(['kinds: [pipe]', 'bbox: [0, 0, 10, 10]'])(
  'narrowing to %s takes back what the sender of revision 1 may no longer see',
  async (terms) => {
    const home = await makeHome('partners: { a: {} }');
    await home.from('a', gas(pipe(1, { g: point(1, 1) }), valve(2, { g: point(50, 50) })));
    expect(await home.feed('a')).toBeNull();
    await home.restart(`partners: { a: { ${terms} } }`);
    expect(await home.feed('a')).toEqual({ 'valve 2': { mark: 'delete' } });
  },
);

test('without its outbox a feed fails, and is sent once that is back', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1)));
  rmSync(home.box('a', 'outbox'), { recursive: true });
  await expect(home.hub.send('a')).rejects.toMatchObject({ problems: [{ code: 'folder-missing' }] });
  mkdirSync(home.box('a', 'outbox'));
  expect(await home.feed('a')).toEqual({ 'pipe 1': { mark: 'insert' } });
});

test('a file can be sent again, byte for byte, and a full copy on demand', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1, { DN: '1' }), pipe(2)));
  const { file } = await home.hub.send('a');
  const bytes = readFileSync(file);
  rmSync(file);
  await home.from('a', gas(pipe(3)));
  await home.load(gas(pipe(1, { DN: '2' }), pipe(2, { c: 'd' })));
  expect(readFileSync((await home.hub.send('a', { resend: 1 })).file)).toEqual(bytes);
  await expect(home.hub.send('a', { resend: 2 })).rejects.toMatchObject({ problems: [{ code: 'unknown-feed' }] });
  const full = await home.hub.send('a', { full: true });
  expect(full.file).toMatch(/feed-000002-full.xml$/);
  expect(await contentOf(full.file)).toEqual({ 'pipe 1': { mark: 'insert', DN: '2' }, 'pipe 3': { mark: 'insert' } });
  expect(await home.feed('a')).toBeNull();
});

test('status shows how far behind a partner is, and an acknowledgement confirms', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot } }');
  const behind = async () => (await home.hub.status()).partners[0].behind;
  await home.from('m', gas(pipe(1, { DN: '1' })));
  for (const DN of ['2', '3']) {
    await home.load(gas(pipe(1, { c: 'u', DN })));
    await home.feed('m');
  }
  expect(await behind()).toEqual({ files: 2, revisions: 2 });
  await home.hub.ack('m', 1);
  expect(await behind()).toEqual({ files: 1, revisions: 1 });
  await home.hub.ack('m', 2);
  expect(await behind()).toEqual({ files: 0, revisions: 0 });
  expect((await home.from('m', gas(pipe(1, { DN: '4' })))).updated).toBe(1);
});

test('numbered files apply in order, unless forced', async () => {
  const home = await makeHome('partners: { a: { sequence: "GIS_{n}*.xml" } }');
  const deliver = (name, DN, options) =>
    home.hub.import(home.file(gas(pipe(1, { DN })), name), { from: 'a', ...options });
  expect((await deliver('GIS_002.xml', '2')).problems).toMatchObject([{ code: 'out-of-sequence' }]);
  expect((await deliver('gis_001 (copy).XML', '1')).outcome).toBe('applied');
  expect((await deliver('GIS_003.xml', '3', { force: true })).outcome).toBe('applied');
  expect((await deliver('GIS_002.xml', '2')).disputes).toMatchObject([{ reason: 'stale-file' }]);
  expect((await deliver('GIS_004.xml', '4')).problems[0].message).toContain('is held as T1');
});

test('an edited copy of a feed file is an edit, though it still has our insert marks', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1, { DN: '1' }), pipe(2, { DN: '2' })));
  const sent = readFileSync((await home.hub.send('a')).file, 'latin1');
  expect(await home.from('a', sent.replace('"DN" v="1"', '"DN" v="9"'))).toMatchObject({ inserted: 0, updated: 1 });
});

test('an insert in gas blanks the properties that the partner may still have of the feature', async () => {
  const home = await makeHome('partners: { a: { conflicts: partner } }');
  await home.load(gas(pipe(1, { A: '1' })));
  await home.feed('a');
  await home.load(gas(pipe(1, { c: 'u', C: 'old' })));
  await home.feed('a', { leave: true });
  await home.from('a', gas(pipe(1, { c: 'd' })));
  await home.hub.ack('a', 2);
  await home.load(gas(pipe(1, { c: 'i', A: '2' })));
  expect(await home.feed('a')).toEqual({ 'pipe 1': { mark: 'insert', A: '2', C: '' } });
});
