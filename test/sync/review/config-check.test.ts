import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { init, openHub } from '../../../src/index.js';
import { LevelReader } from '../../../src/store/level/reader.js';
import { gas, pipe } from '../../support/gas.js';
import { makeHome, save, tempFolder, writeFeatures } from '../../support/home.js';

const warningsOf = async (home) => (await home.hub.status()).problems;
const DATA = gas(pipe(1, { Owner: 'Novák', DN: '100' }));

test('a misspelt hidden field is reported in status, and with each file for that partner alone', async () => {
  const home = await makeHome('partners: { a: { hide: [Ownr] }, b: { hide: [Owner] } }');
  expect(await warningsOf(home)).toEqual([]);
  await home.load(DATA);
  const message = 'partners.a.hide names the field "Ownr", which no feature has. The nearest name is "Owner"';
  const { hub, root } = home;
  const results = [
    await hub.status(),
    await hub.send('a'),
    await hub.checkout('a'),
    await hub.refresh('T1'),
    await hub.export({ partner: 'a', output: join(root, 'out.xml') }),
  ];
  for (const { problems } of results) expect(problems).toMatchObject([{ severity: 'warning', message }]);
  expect((await hub.send('b')).problems).toEqual([]);
  await home.load(gas(pipe(2, { Ownr: 'Dvořák' })));
  expect(await warningsOf(home)).toEqual([]);
});

test.each([
  'partners: { a: { kinds: [KIND] } }',
  'partners: { a: { show: [FIELD] } }',
  'partners: { a: { read-only: { kinds: [KIND] } } }',
  'partners: { a: { read-only: { fields: [FIELD] } } }',
  'partners: { a: { where: { KIND: { DN: "100" } } } }',
  'partners: { a: { where: { "*": { FIELD: x } } } }',
  'partners: { a: { translate: { KIND: { kind: rura } } } }',
  'partners: { a: { translate: { pipe: { key: FIELD } } } }',
  'partners: { a: { translate: { pipe: { names: { FIELD: x } } } } }',
  'partners: { a: { translate: { pipe: { values: { FIELD: { x: y } } } } } }',
  'partners: { a: { translate: { pipe: { dates: { FIELD: { hub: yyyy, partner: yyyy } } } } } }',
  'partners: { a: { rules: { pipe: { types: { FIELD: text } } } } }',
  'partners: { a: {}, b: {} }\nrules: { pipe: { required: [FIELD] } }',
  'rules: { pipe: { values: { FIELD: [x] } } }',
  'rules: { KIND: { valid: true } }',
  'keys: { pipe: FIELD }',
  'links: { pipe: { FIELD: pipe } }',
  'links: { pipe: { Owner: KIND } }',
  'links: { KIND: { Owner: pipe } }',
])('%j is reported once if misspelt, and else not', async (config) => {
  const home = await makeHome();
  await home.load(DATA);
  await home.restart(config.replace('KIND', 'pipe').replace('FIELD', 'Owner'));
  expect(await warningsOf(home)).toEqual([]);
  await home.restart(config.replace('KIND', 'pipes').replace('FIELD', 'owner'));
  const [code, nearest] = config.includes('KIND') ? ['unknown-kind', 'pipe'] : ['unknown-field', 'Owner'];
  expect(await warningsOf(home)).toMatchObject([{ code, params: { nearest } }]);
});

test('a hidden name may be a part of a path', async () => {
  const home = await makeHome('partners: { a: { hide: [Year] } }');
  await home.load(gas(pipe(1, { 'Check.Year': '2020' })));
  expect(await warningsOf(home)).toEqual([]);
});

test('only the first check reads the whole store', async () => {
  const home = await makeHome('partners: { a: { hide: [Ownr] } }');
  await home.load(DATA);
  await warningsOf(home);
  await home.load(gas(pipe(2, { Own: 'x', Ownrs: 'y' })));
  const scan = vi.spyOn(LevelReader.prototype, 'scan');
  expect(await warningsOf(home)).toHaveLength(1);
  expect(scan).not.toHaveBeenCalled();
  scan.mockRestore();
});

const labelled = (id, text, Owner) => ({
  kind: 'pipe',
  id: String(id),
  properties: Object.entries({ Owner, DN: '100' }),
  geometries: [['label', [{ type: 'text', at: { x: 0, y: 0 }, text }]]],
});
const load = async (home, features) => home.hub.import(await writeFeatures(home.root, 'gas', features));

test.each([
  ['Owner: NOVÁK', 'Novák', 'hide: [Owner]', true],
  ['Novák', 'Novák', 'show: [DN]', true],
  ['no.4711', '4711', 'hide: [Owner]', true],
  ['7', '7', 'hide: [Owner]', true],
  ['7 bar', '7', 'hide: [Owner]', false],
  ['Nováková', 'Novák', 'hide: [Owner]', false],
  ['DN 100', '100', 'hide: [Owner]', false],
  ['Novák', 'Novák', 'hide: [Owner, label]', false],
  ['Novák', 'Novák', 'hide: [Owner], bbox: [5, 5, 6, 6]', false],
])('the label %j with the owner %j and %s is reported: %s', async (text, owner, terms, reported) => {
  const home = await makeHome(`partners: { a: { ${terms} } }`);
  await load(home, [labelled(1, text, owner)]);
  const expected = reported ? [{ code: 'label-reveals', kind: 'pipe', id: '1', params: { field: 'Owner' } }] : [];
  expect(await warningsOf(home)).toMatchObject(expected);
});

test('labels are reported until the last one is corrected', async () => {
  const home = await makeHome('partners: { a: { hide: [Owner] } }');
  const ids = Array.from({ length: 30 }, (_, i) => 10 + i);
  await load(
    home,
    ids.map((id) => labelled(id, 'Novák', 'Novák')),
  );
  expect((await home.hub.send('a')).problems).toMatchObject([{ params: { others: 19, more: true } }]);
  await load(
    home,
    ids.slice(0, -1).map((id) => labelled(id, 'private', 'Novák')),
  );
  expect(await warningsOf(home)).toMatchObject([{ id: '39', params: { others: 0, more: false } }]);
  await load(home, [labelled(39, 'private', 'Novák')]);
  expect(await warningsOf(home)).toEqual([]);
});

test('a cron expression that never fires is reported', async () => {
  const home = await makeHome('partners: { a: { feed: "0 0 30 2 *" }, b: { feed: "0 0 29 2 *" } }');
  expect(await warningsOf(home)).toMatchObject([{ code: 'never-fires', params: { partner: 'a' } }]);
});

test.each(['ACME', 'con', 'Aux.roads', 'LPT1', 'Plzen\u030c'])('the new partner %s is refused', async (name) => {
  const before = 'partners:\n  Acme:\n  Plzeň:\n  console:\n';
  const home = await makeHome(before);
  await expect(home.restart(`${before}  ${name}:\n`)).rejects.toMatchObject({
    category: 'usage',
    problems: [{ code: 'bad-config', line: 5, params: { name } }],
  });
  save(home.root, before, 'geodelta.yaml');
  home.hub = await openHub(home.root);
});

test.runIf(process.platform === 'linux')(
  'a home that has such names gets warnings, as does its restored backup',
  async () => {
    const home = await makeHome('partners: { Acme: {} }');
    for (const name of ['ACME', 'con']) mkdirSync(join(home.root, 'exchange', name));
    await home.restart('partners: { Acme: {}, ACME: {}, con: {} }');
    const { file } = await home.hub.backup(join(home.root, 'backup'));
    const restored = await openHub((await init(tempFolder())).home);
    await restored.restore(file);
    for (const hub of [home.hub, restored])
      expect((await hub.status()).problems.map(({ code }) => code)).toEqual(Array(3).fill('unportable-name'));
    await restored.close();
  },
);
