import { readFileSync } from 'node:fs';
import proj4 from 'proj4';
import { describe, expect, test } from 'vitest';
import { init, openHub } from '../../../../src/index.js';
import { GUARD_NAMES } from '../../../../src/sync/config/guard-levels.js';
import { gas } from '../../../support/gas.js';
import { counts, makeHome, save, tempFolder } from '../../../support/home.js';
import { aPipe, aValve, copyOf, lent, move, network, numbers, ofKind, rename, set, verdict } from './support.js';

const pipes = (features) => ofKind(features, 'pipe');

/** Each accident in a returned loan: what is done, the guard, whether it holds without `guards: hold`, and its words. */
const ACCIDENTS = [
  [(all) => move(all, -7, 7), 'uniform-shift', false, 'all 9 features moved 9.9 m to the north-west'],
  [(all) => move(pipes(all), 0, -2), 'uniform-shift', false, 'all 6 pipe features moved 2 m to the south'],
  [(all) => move(all, 900, 0), 'uniform-shift', false, 'moved 900 m to the east'],
  [(all) => move(all.slice(0, 1), 3000, 0), 'far-move', false, 'it has moved 3 km to the east'],
  [(all) => void pipes(all)[0].geometry.coordinates[1].splice(1, 1, -1035000), 'far-move', false, '10 km to the north'],
  [(all) => void pipes(all)[0].geometry.coordinates[1].splice(1, 1, -1043995), 'far-move', false, '1 km to the north'],
  [(all) => [...all, copyOf(pipes(all)[0], { _id: 'n', Street: 'NovĂˇ' })], 'garbled-text', true, '"NovĂˇ"'],
  [(all) => set(all, { DN: undefined }), 'cleared-column', false, 'DN is cleared in all 6 pipe features'],
  [
    (all) => all.map((one) => ({ ...one, geometry: one.properties.DN ? null : one.geometry })),
    'cleared-column',
    false,
    'geometry is',
  ],
  [
    (all) => [...all, copyOf(pipes(all)[0], { _kind: 'Pipe', _id: 'n' })],
    'new-kind',
    false,
    'Pipe is new to the hub, which already has pipe',
  ],
  [(all) => set(pipes(all).slice(0, 1), { Depth: '1.2' }), 'new-column', false, 'Depth is new to pipe'],
  [(all) => set(pipes(all).slice(0, 1), { street: 'x' }), 'new-column', false, 'already has Street'],
  [(all) => set(pipes(all), { Street: 'P\uFFFD\uFFFD\uFFFDn\uFFFD' }), 'garbled-text', true, 'garbled in 6 values'],
  [(all) => set(pipes(all).slice(0, 1), { Street: 'P?í?ná' }), 'garbled-text', true, '"Příčná" has become "P?í?ná"'],
  [
    (all) => [...all, copyOf(pipes(all)[0], { _id: 'n', Street: 'Nov\uFFFD' })],
    'garbled-text',
    true,
    'letters are lost',
  ],
  [(all) => rename(all, 'InstallationDate', 'Installati'), 'truncated-column', true, 'a column Installati appears'],
  [pipes, 'missing-kind', true, 'no valve at all, and so would delete 3 features'],
];

const ORDINARY_WORK = {
  'nothing is changed': () => {},
  'one pipe is moved': (all) => move(pipes(all).slice(0, 1), 12, 30),
  'a pipe is moved with two valves': (all) => move([pipes(all)[0], ...ofKind(all, 'valve').slice(0, 2)], 1, 1),
  'every valve is moved alike': (all) => move(ofKind(all, 'valve'), 1, 1),
  'everything is surveyed anew': (all) => all.forEach((one, i) => void move([one], Math.cos(i * 2), Math.sin(i * 2))),
  'everything is rounded': (all) => move(all, 0.004, 0.004),
  'a pipe is extended by a kilometre': (all) => void pipes(all)[5].geometry.coordinates.push([-743650, -1045000]),
  'every pipe gets a new DN': (all) => set(pipes(all), { DN: '110' }),
  'most values are cleared': (all) => set(pipes(all).slice(1), { DN: null }),
  'a street is renamed': (all) => set(pipes(all), { Street: 'Nádražní?' }),
  'accents are dropped': (all) => set(pipes(all), { Street: 'Pricna' }),
  'a pipe is added': (all) => [...all, copyOf(pipes(all)[0], { _id: 'n' })],
  'some of each kind are deleted': (all) => all.filter(({ properties }) => properties._id === '3'),
};

describe('a returned loan', () => {
  test.each([
    ['guards: hold', () => 'held'],
    ['', (always) => (always ? 'held' : 'applied')],
  ])('with an accident gets one finding, under "%s"', async (settings, outcomeOf) => {
    const home = await lent({ home: settings });
    for (const [edit, code, always, words] of ACCIDENTS) {
      const receipt = await home.tryOut(edit);
      expect([words, ...verdict(receipt)]).toEqual([words, outcomeOf(always), code]);
      expect(receipt.problems[0].message).toContain(words);
    }
  });

  test('with ordinary work gets none', async () => {
    const home = await lent();
    for (const [work, edit] of Object.entries(ORDINARY_WORK)) {
      const { outcome, problems } = await home.tryOut(edit);
      expect([work, outcome === 'held', problems]).toEqual([work, false, []]);
    }
  });

  test('may lack its only valve, or move its only pipe', async () => {
    const home = await lent({ data: gas(network(1, 1)) });
    expect(verdict(await home.tryOut(pipes))).toEqual(['applied']);
    expect(verdict(await home.tryOut((all) => move(all, 5, 5)))).toEqual(['applied']);
  });

  test('that lacks one geometry type of a kind is held', async () => {
    const stubs = numbers(2, 7).map((n) => aValve(n).replace('"valve"', '"pipe"'));
    const home = await lent({ data: gas(network(6, 0), stubs) });
    const held = await home.giveBack((all) => all.filter(({ geometry }) => geometry.type !== 'Point'));
    expect(held.problems).toMatchObject([{ messageKey: 'missing-kind.type', params: { type: 'point', count: 2 } }]);
  });

  test("that another of the registry's datum shifts has moved by metres is held, and approving moves nothing", async () => {
    const home = await lent({ home: '' });
    const krovak = '+proj=krovak +lat_0=49.5 +lon_0=24.8333333333333 +alpha=30.2881397527778 +k=0.9999 +ellps=bessel';
    const converted = (shift) => (all, collection) => {
      const { forward } = proj4(`${krovak} +towgs84=${shift}`, 'EPSG:4326');
      const convert = (value) => (typeof value[0] === 'number' ? forward(value) : value.map(convert));
      for (const { geometry } of all) geometry.coordinates = convert(geometry.coordinates);
      set(all.slice(0, 1), { DN: '110' });
      collection.crs.properties.name = 'urn:ogc:def:crs:OGC:1.3:CRS84';
    };
    expect(verdict(await home.tryOut(converted('570.8,85.7,462.8,4.998,1.587,5.261,3.56')))).toEqual(['applied']);
    const held = await home.giveBack(converted('589,76,480'));
    expect(verdict(held)).toEqual(['held', 'datum-shift']);
    expect(held.problems[0].message).toContain('all 9 features moved 9.9 m');
    expect(counts(await home.hub.approve('T1'))).toEqual([0, 1, 0]);
  });

  test('is applied by a decision or by force', async () => {
    const home = await lent();
    const shift = (all) => move(all, 3, 0);
    expect(verdict(await home.giveBack(shift, { force: true, dryRun: true }))).toEqual(['applied']);
    const held = await home.giveBack(shift);
    expect(home.receipt('sub', held)).toContain('all 9 features moved 3 m to the east');
    expect((await home.hub.transaction('T1')).findings).toMatchObject([{ code: 'uniform-shift' }]);
    expect(counts(await home.hub.resolve('T1', { take: 'partner' }))).toEqual([0, 9, 0]);
  });
});

describe('the settings', () => {
  const shift = (all) => move(all, 3, 0);

  test.each([
    ['guards: hold', 'guards: warn', ['applied', 'uniform-shift'], ['held', 'missing-kind']],
    ['guards: hold', 'guards: off', ['applied'], ['applied']],
    ['guards: off', 'guards: hold', ['held', 'uniform-shift'], ['held', 'missing-kind']],
    ['guards: hold', 'guards: { missing-kind: warn }', ['held', 'uniform-shift'], ['applied', 'missing-kind']],
    ['guards: { missing-kind: off }', 'guards: { uniform-shift: hold }', ['held', 'uniform-shift'], ['applied']],
    ['guards: { default: hold, uniform-shift: off }', '', ['applied'], ['held', 'missing-kind']],
  ])('"%s" for the home and "%s" for the partner', async (settings, own, shifted, lacking) => {
    const home = await lent({ home: settings, sub: `crs: "EPSG:5514", ${own}` });
    expect([verdict(await home.tryOut(shift)), verdict(await home.tryOut(pipes))]).toEqual([shifted, lacking]);
  });

  test('a guard that only warns does not take the place of one that holds', async () => {
    const home = await lent({ sub: 'crs: "EPSG:5514", guards: { truncated-column: warn, new-column: off }' });
    const receipt = await home.tryOut((all) => rename(all, 'InstallationDate', 'Installati'));
    expect(verdict(receipt)).toEqual(['held', 'cleared-column']);
  });

  test.each([
    ['guards: true', /guards must be one of hold, warn, off, not "true"/],
    ['guards: { shift: off }', /shift is not a known key.*uniform-shift/],
    ['guards: [hold]', /guards must be a mapping/],
  ])('"%s" is explained', async (settings, message) => {
    const root = tempFolder();
    save(root, settings, 'geodelta.yaml');
    await expect(openHub(root)).rejects.toThrow(message);
  });

  test('a new home holds, and the manual lists every guard', async () => {
    expect(readFileSync((await init(tempFolder())).config, 'utf8')).toMatch(/^guards: hold$/m);
    const manual = readFileSync(new URL('../../../../docs/guards.md', import.meta.url), 'utf8');
    expect([...manual.matchAll(/^\| `([a-z]+-[a-z]+)` /gm)].map(([, name]) => name).sort()).toEqual(
      GUARD_NAMES.toSorted(),
    );
  });

  test("the operator's own file is warned of, and may bring new kinds and columns", async () => {
    const home = await makeHome('guards: hold');
    await home.load(gas(network(6, 0)));
    expect(verdict(await home.load(gas(aValve(1), aPipe(1, { Depth: '1' }))))).toEqual(['applied']);
    expect(verdict(await home.load(gas(aPipe(2, { Street: 'P???n?' }))))).toEqual(['applied', 'garbled-text']);
  });
});
