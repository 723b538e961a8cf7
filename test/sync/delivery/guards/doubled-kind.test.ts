import { describe, expect, test } from 'vitest';
import { run } from '../../../support/cli.js';
import { collection, spot } from '../../../support/geojson-points.js';
import { counts, makeHome } from '../../../support/home.js';

const three = (make) => [1, 2, 3].map(make);
const trees = (hasIds, height = '9') =>
  three((n) => spot(n * 100, { id: hasIds ? n : undefined, species: 'oak', tag: `t${n}`, height }));

async function planted(features = trees(true)) {
  const home = await makeHome('partners: { p: { format: geojson }, q: { format: geojson, kinds: [trees] } }');
  await home.from('p', collection(features));
  return Object.assign(home, { size: async () => Object.keys(await home.state()).length });
}

describe.each([true, false])('features that come back under a collection name (IDs: %s)', (hasIds) => {
  const renamed = collection(trees(hasIds, '10'), 'trees');

  test('are held as a whole, and can be dropped', async () => {
    const home = await planted(trees(hasIds));
    const held = await home.from('p', renamed);
    expect(held).toMatchObject({ outcome: 'held', conflicts: 0, inserted: 0, pending: { inserted: 3 } });
    expect(home.receipt('p', held)).toMatch(/as a whole awaits.*looks like a copy of feature/s);
    expect(await home.hub.transaction('T1')).toMatchObject({
      findings: [{ code: 'doubled-kind', kind: 'trees' }],
      details: [],
      changes: three(() => ({ op: 'insert' })),
    });
    await expect(home.hub.resolve('T1', { take: 'hub' })).rejects.toThrow('held as a whole');
    await home.hub.cancel('T1');
    expect(await home.size()).toBe(3);
    expect(counts(await home.from('p', collection(trees(hasIds, '10'))))).toEqual([0, 3, 0]);
  });

  test("are applied on the owner's word", async () => {
    const home = await planted(trees(hasIds));
    await home.from('p', renamed);
    expect(await home.hub.resolve('T1', { take: 'partner' })).toMatchObject({ outcome: 'applied', inserted: 3 });
    expect([await home.size(), (await home.hub.transaction('T1')).state]).toEqual([6, 'committed']);
  });
});

test("settling a file's conflicts overrides the guard, whose finding stays in the receipt", async () => {
  const home = await planted();
  const tree = (height) => spot(100, { _kind: 'feature', _id: '1', species: 'oak', tag: 't1', height });
  const doubles = [2, 3].map((n) => spot(n * 100, { _kind: 'trees', _id: `${n}`, species: 'oak', tag: `t${n}` }));
  await home.load(collection([tree('20')]));
  const held = await home.from('p', collection([tree('30'), ...doubles]));
  expect(held).toMatchObject({ outcome: 'held', conflicts: 1, problems: [{ code: 'doubled-kind' }] });
  const settled = await home.hub.resolve('T1', { take: 'hub' });
  expect(settled).toMatchObject({ outcome: 'applied', inserted: 2, updated: 0, problems: [{ code: 'doubled-kind' }] });
});

test('a dry run holds nothing, and force applies the file in place of the held one', async () => {
  const [home, renamed] = [await planted(), collection(trees(true), 'trees')];
  const dry = await home.from('p', renamed, { dryRun: true });
  expect(dry).toMatchObject({ outcome: 'held', delivery: null, problems: [{ code: 'doubled-kind' }] });
  expect((await home.hub.transactions()).transactions).toEqual([]);
  await home.from('p', renamed);
  expect(await home.from('p', renamed, { force: true })).toMatchObject({ outcome: 'applied', inserted: 3 });
  expect((await home.hub.transactions()).transactions).toEqual([]);
});

test('records without a geometry are doubles by their IDs and values', async () => {
  const owners = three((id) => spot(null, { id, name: `n${id}` }));
  expect((await (await planted(owners)).from('p', collection(owners, 'owners'))).outcome).toBe('held');
});

test.each([
  [
    'a layer of its own on the same points',
    'p',
    three((id) => spot(id * 100, { id, tag: `t${id}`, day: '3', by: 'Eva' })),
  ],
  [
    'like features elsewhere',
    'p',
    trees(true).map((tree, i) => ({ ...tree, geometry: spot(i * 100 + 20, {}).geometry })),
  ],
  ['a table with the same IDs', 'p', three((id) => spot(null, { id, species: 'oak' }))],
  ['what the sender cannot have copied', 'q', trees(true)],
])('%s passes as a new kind', async (_, sender, features) => {
  expect(counts(await (await planted()).from(sender, collection(features, 'trees')))).toEqual([3, 0, 0]);
});

test('a snapshot that moves its features to a new kind doubles none, and a first import may have the same ones twice', async () => {
  const moved = await (await planted()).from('p', collection(trees(true), 'trees'), { snapshot: true });
  expect(moved.problems.map(({ code }) => code)).toEqual(['missing-kind', 'new-kind']);
  const twice = ['a', 'b'].map((_kind) => spot(0, { id: 1, _kind, species: 'oak' }));
  expect(await (await planted(twice)).size()).toBe(2);
});

test('the command line says why the file is held, and what to do', async () => {
  const home = await planted();
  const file = home.file(collection(trees(true), 'trees'));
  await home.hub.close();
  const geodelta = (...args) => run(['--home', home.root, ...args]);
  expect(await geodelta('import', file, '--from', 'p')).toMatchObject({
    code: 4,
    out: expect.stringMatching(/Held as transaction T1: the file as a whole.*tx approve T1.*tx reject T1/s),
    err: expect.stringContaining('looks like a copy of feature 1'),
  });
  expect((await geodelta('tx', 'show', 'T1')).out).toMatch(/copy of feature 1.*3 inserted.*trees 3/s);
  expect((await geodelta('tx', 'show', 'T1', '--json')).json.changes).toHaveLength(3);
  expect((await geodelta('tx', 'resolve', 'T1', '--take', 'partner')).code).toBe(0);
});
