import { expect, test } from 'vitest';
import { LevelStore } from '../../../../src/store/level/level-store.js';
import { gas, record } from '../../../support/gas.js';
import { makeHome } from '../../../support/home.js';
import { aPipe, aValve, copyOf, lent, network, numbers, ofKind, set, verdict } from './support.js';

const PARTNERS = 'partners: { p: { format: gas }, sub: { format: gas, hide: [Owner] } }';

async function loaded(records = network(), settings = '') {
  const home = await makeHome(`guards: hold\n${settings}\n${PARTNERS}`);
  await home.load(gas(records));
  return home;
}

test('a column that one feature has, or has had, is not new', async () => {
  const home = await loaded([...network(300, 0), aPipe(999, { Depth: '1' })]);
  await home.load(gas(aPipe(999, { c: 'd' }), aPipe(998, { c: 'i', Slope: '2' })));
  expect(verdict(await home.from('p', gas(aPipe(1, { c: 'u', Depth: '2', Slope: '1' }))))).toEqual(['applied']);
});

test('a column is new until a file with it is applied', async () => {
  const home = await loaded();
  const deliver = (n) => home.from('p', gas(aPipe(n, { c: 'u', Depth: '2' })));
  expect([verdict(await deliver(1)), verdict(await deliver(2))]).toEqual(Array(2).fill(['held', 'new-column']));
  await home.hub.resolve('T1', { take: 'partner' });
  expect(verdict(await deliver(3))).toEqual(['applied']);
});

test('a store without the list of columns is searched instead', async () => {
  const home = await loaded([...network(), aPipe(9, { Depth: '1' })]);
  await home.hub.close();
  const store = await LevelStore.open(`${home.root}/store`);
  await store.write((writer) => writer.setRecords('kind-columns', [['pipe', undefined]]));
  await store.close();
  await home.restart();
  await home.load(gas(aPipe(8, { c: 'i' })));
  expect(verdict(await home.from('p', gas(aPipe(1, { c: 'u', Slope: '2' }))))).toEqual(['held', 'new-column']);
  expect(verdict(await home.from('p', gas(aPipe(2, { c: 'u', Depth: '2' }))))).toEqual(['applied']);
});

test('a kind or column that the rules name is expected', async () => {
  const home = await loaded(network(), 'rules: { pipe: { types: { Depth: number } }, station: { required: [Name] } }');
  const file = gas(aPipe(1, { c: 'u', Depth: '2' }), record('station', 1, { c: 'i', Name: 'North' }));
  expect(verdict(await home.from('p', file))).toEqual(['applied']);
});

test.each([
  ['its values', (n) => ({ Holder: `owner ${n}` })],
  ['nearly its name', () => ({ OWNER_1: 'someone' })],
])('a new column with %s would leak a hidden one', async (_, fields) => {
  const home = await loaded();
  for (const sender of ['p', 'sub']) {
    const records = numbers(2).map((n) => record('pipe', n, { c: 'u', ...fields(n) }));
    const held = await home.from(sender, gas(records));
    expect(verdict(held)).toEqual(['held', 'hidden-column']);
    expect(JSON.stringify(held.problems)).not.toMatch(/Owner|owner \d/);
  }
});

test("findings use the sender's names, and name no kind outside its scope", async () => {
  const home = await lent({
    sub: 'crs: "EPSG:5514", where: { station: { Open: "1" } }, translate: { pipe: { kind: roura, names: { DN: prumer } } }',
    data: gas(network(), aValve(9, { Open: '0' }).replace('"valve"', '"station"')),
  });
  const { problems } = await home.tryOut((all) => {
    set(all, { prumer: undefined });
    return [...all, copyOf(ofKind(all, 'valve')[0], { _kind: 'Station', _id: 'n' })];
  });
  expect(problems.map(({ message }) => message)).toEqual([
    expect.stringContaining('prumer is cleared in all 6 roura features'),
    'the kind Station is new to the hub, and comes with 1 feature',
  ]);
});

test('many new columns do not flood the receipt', async () => {
  const home = await loaded();
  const fields = Object.fromEntries(numbers(25).map((n) => [`Extra${n}`, 'x']));
  const held = await home.from('p', gas(aPipe(1, { c: 'u', ...fields })));
  expect(verdict(held)).toEqual(['held', ...Array(10).fill('new-column'), 'more-problems']);
});
