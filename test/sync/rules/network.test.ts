import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../../src/sync/config/parse.js';
import { gas, pipe, valve } from '../../support/gas.js';
import { makeHome } from '../../support/home.js';
import { featureCollection, findings, gone, homeWith, run, tap, verdict, xy } from './support.js';

const RULES = `
  pipe: { ends-on: [pipe, valve], tolerance: 0.05, ranges: { DN: [20, 1200] }, overlap: false }
  valve: { lies-on: [pipe], unique: [Number], stacked: false, patterns: { Number: 'V\\d+' } }`;

// Pipe 3 has a dead end at 200;50, and valve 9 is off the network: two old faults.
const NETWORK = [
  run(1, xy(0, 0, 100, 0), { DN: 100 }),
  run(2, xy(100, 0, 200, 0), { DN: 100 }),
  run(3, xy(200, 0, 200, 50), { DN: 5 }),
  tap(6, [0, 0], { Number: 'V6' }),
  tap(7, [50, 0], { Number: 'V7' }),
  tap(9, [50, 30], { Number: 'V7' }),
];
const withBreach = (breach) => `${RULES}\n  "*": { breach: ${breach} }`;
const layerOf = (home, name) => JSON.parse(readFileSync(join(home.box('s', 'outbox'), name), 'utf8')).features;

test('each change is judged with its neighbours, and old faults do not count', async () => {
  const home = await homeWith(NETWORK, RULES);
  const cases = {
    'a branch between a pipe and a new valve': [[run(4, xy(20, 0.05, 20, 9)), tap(8, [20, 9])]],
    'a branch just beyond the tolerance': [[run(4, xy(20, 0.051, 20, 9)), tap(8, [20, 9])], 'loose-end pipe 4'],
    'a deleted pipe': [[gone(pipe, 1)], 'loose-end pipe 2', 'not-lying-on valve 6', 'not-lying-on valve 7'],
    'a pipe bent away from its valve': [[run(1, xy(0, 0, 50, 5, 100, 0))], 'not-lying-on valve 7'],
    'a pipe bent with its valve': [[run(1, xy(0, 0, 50, 5, 100, 0)), tap(7, [50, 5])]],
    'a deleted valve at the end of a pipe': [[gone(valve, 6)], 'loose-end pipe 1'],
    'a split pipe': [[run(1, xy(0, 0, 40, 0)), run(4, xy(40, 0, 100, 0))]],
    'other values on faulty features': [[pipe(3, { Material: 'PE' }), valve(9, { Note: 'x' })]],
    'a dead end that is extended and reversed': [[run(3, xy(200, 60, 200, 0))]],
    'a dead end that passes to a new piece': [[run(3, xy(200, 0, 200, 20)), run(4, xy(200, 20, 200, 50))]],
    'one end mended and the other broken': [
      [run(3, xy(200, 1, 200, 50)), tap(8, [200, 50])],
      'loose-end pipe 3',
      'loose-end pipe 2',
    ],
    'a pipe along another': [[run(4, xy(10, 0.01, 30, 0.01))], 'overlap pipe 4'],
    'a valve on another': [[tap(5, [50.005, 0])], 'stacked valve 5'],
    'a number that is taken': [[tap(8, [60, 0], { Number: 'V6' })], 'not-unique valve 8'],
    'two numbers exchanged': [[valve(6, { Number: 'V1' }), tap(8, [60, 0], { Number: 'V6' })]],
    'faults of every sort': [
      [pipe(1, { DN: 1201 }), pipe(2, { DN: 'big' }), tap(8, [60, 1], { Number: 'xV8' })],
      'out-of-range pipe 1',
      'out-of-range pipe 2',
      'pattern-mismatch valve 8',
      'not-lying-on valve 8',
    ],
  };
  for (const [name, [records, ...expected]] of Object.entries(cases)) {
    const receipt = await home.from('s', gas(records), { dryRun: true });
    expect([name, ...verdict(receipt)]).toEqual([name, expected.length > 0 ? 'refused' : 'applied', ...expected]);
  }
});

test('a refusal for another reason still lists the breaches of the other records', async () => {
  const home = await homeWith(NETWORK, RULES);
  const receipt = await home.from('s', gas(pipe(1, { DN: 1 }), pipe(77, { c: 'u', DN: 100 })));
  expect(verdict(receipt)).toEqual(['refused', 'out-of-range pipe 1', 'unknown-id pipe 77']);
});

describe('breach', () => {
  const faulty = gas(pipe(1, { DN: 1 }), tap(8, [60, 1]));
  const found = ['out-of-range pipe 1', 'not-lying-on valve 8'];

  test('warn applies the file, and a partner can have its own', async () => {
    const home = await homeWith(NETWORK, RULES, 'rules: { "*": { breach: warn } }');
    expect((await home.load(faulty, { force: true })).outcome).toBe('refused');
    const receipt = await home.from('s', faulty);
    expect(verdict(receipt)).toEqual(['applied', ...found]);
    expect(receipt.problems.map(({ severity }) => severity)).toEqual(['warning', 'warning']);
  });

  test('hold waits for an approval, or for --force', async () => {
    const home = await homeWith(NETWORK, withBreach('hold'));
    expect(verdict(await home.from('s', faulty, { force: true, dryRun: true }))).toEqual(['applied', ...found]);
    expect(verdict(await home.from('s', faulty))).toEqual(['held', ...found]);
    expect(verdict(await home.hub.approve('T1'))).toEqual(['applied', ...found]);
  });

  test.each(['hold', 'refuse'])('%s: leaving out a pipe on approval strands its new valve', async (breach) => {
    const home = await homeWith(NETWORK, withBreach(breach), 'approval: required');
    await home.from('s', gas(run(4, xy(20, 0, 20, 9)), tap(8, [20, 9])));
    const approval = home.hub.approve('T1', { leaveOut: [{ kind: 'pipe', id: '4' }] });
    if (breach === 'refuse') return expect(approval).rejects.toThrow(/valve 8: it lies on no pipe/);
    expect(verdict(await approval)).toEqual(['held', 'not-lying-on valve 8']);
    expect(await home.hub.approve('T1')).toMatchObject({ outcome: 'applied', inserted: 1 });
  });

  test('a file with a conflict is judged by the side that wins', async () => {
    const home = await homeWith(NETWORK, RULES);
    await home.load(gas(run(2, xy(100, 0, 150, -5, 200, 0))));
    const held = await home.from('s', gas(run(2, xy(100, 0, 150, 5, 200, 0)), tap(8, [150, 5])));
    expect(verdict(held)).toEqual(['held']);
    await expect(home.hub.resolve('T1', { take: 'hub' })).rejects.toThrow(/valve 8: it lies on no pipe/);
    expect(verdict(await home.hub.resolve('T1', { take: 'partner', id: '2' }))).toEqual(['applied']);
  });
});

describe('what a partner is shown', () => {
  test('its own words and coordinates, and a layer with more findings than the receipt lists', async () => {
    const terms = 'units: mm, translate: { valve: { kind: ZASUWA, names: { Number: NR } } }';
    const home = await homeWith(NETWORK, RULES, terms);
    const strays = Array.from({ length: 120 }, (_, i) => tap(100 + i, [1000 * i, 7000], i ? {} : { NR: 'V6' }));
    const receipt = await home.from('s', gas(strays).replaceAll('"valve"', '"ZASUWA"'), { findings: true });
    expect(receipt.problems[0]).toMatchObject({ kind: 'ZASUWA', id: '100', line: 3, at: { x: 0, y: 7000 } });
    expect(home.receipt('s', receipt)).toContain('NR must be unique, but "V6" is also used by ZASUWA 6');
    expect(receipt.problems.at(-1)).toMatchObject({ code: 'more-problems', params: { count: 21 } });
    const layer = layerOf(home, 'findings-000002.geojson');
    expect(layer).toHaveLength(121);
    expect(layer.at(-1)).toMatchObject({ geometry: { coordinates: [119, 7] }, properties: { of_id: '219' } });

    const { file } = await home.hub.writeFindings(receipt, { output: join(home.root, 'own.geojson') });
    expect(JSON.parse(readFileSync(file, 'utf8')).features).toEqual(layer);
  });

  test('the findings of a file that is applied are returned too, and not logged', async () => {
    const home = await homeWith(NETWORK, withBreach('warn'));
    await home.hub.checkout('s');
    const strays = Array.from({ length: 101 }, (_, i) => tap(100 + i, [i, 7], {}));
    const receipt = await home.checkin('s', gas(NETWORK, strays), { findings: true });
    expect([receipt.outcome, receipt.findings.length]).toEqual(['applied', 101]);
    expect((await home.hub.transaction('T1')).receipt).not.toHaveProperty('findings');
  });

  test('nothing of a kind that it is not sent', async () => {
    const home = await homeWith([...NETWORK, tap(4711, [123.5, 0])], RULES, 'kinds: [pipe]');
    const receipt = await home.from('s', gas(run(2, xy(100, 0, 150, 5, 200, 0)), run(4, xy(20, 0, 20, 9))));
    expect(verdict(receipt)).toEqual(['refused', 'affects-unseen pipe 2', 'loose-end pipe 4']);
    const shown = [receipt.problems, home.receipt('s', receipt), layerOf(home, 'findings-000002.geojson')];
    expect(JSON.stringify(shown)).not.toMatch(/valve|\b4711\b|123\.5/);
  });

  test('while the owner is told in full why the file is held', async () => {
    const home = await homeWith([...NETWORK, tap(4711, [123.5, 0])], withBreach('hold'), 'kinds: [pipe]');
    await home.from('s', gas(run(2, xy(100, 0, 150, 5, 200, 0))));
    const shown = (await home.hub.transaction('T1')).findings;
    expect(findings({ problems: shown })).toEqual(['affects-unseen pipe 2', 'not-lying-on valve 4711']);
    expect(verdict(await home.hub.approve('T1'))).toEqual(['applied', 'affects-unseen pipe 2']);
  });

  test('neither the feature outside its area that has a value, nor a hidden part of the value', async () => {
    const data = [tap(1, [0, 0], { N: 'a', Zone: 'secret' }), tap(4711, [900, 0], { N: 'b', Zone: 'secret' })];
    const home = await homeWith(data, '{ valve: { unique: [[N, Zone]] } }', 'bbox: [0, 0, 9, 9], hide: [Zone]');
    const { problems } = await home.from('s', gas(valve(1, { N: 'b' })));
    expect(problems.map(({ message }) => message)).toEqual([
      'N must be unique, but "b" is also used by another feature',
    ]);
  });
});

test('the tolerance is in metres in a store that is in degrees', async () => {
  const inDegrees = (...features) => featureCollection(features, 'EPSG:4326');
  const data = inDegrees(['pipe', 1, 'LineString', xy(15, 60, 15, 60.001)]);
  const home = await homeWith(data, '{ valve: { lies-on: pipe, tolerance: 0.5 } }');
  // At 60° north, a degree of longitude is about 55.8 km.
  const east = (id, metres) => ['valve', id, 'Point', [15 + metres / 55_800, 60.0005]];
  expect(findings(await home.load(inDegrees(east(1, 0.45), east(2, 0.55))))).toEqual(['not-lying-on valve 2']);
});

test('check lists old faults, errors first, and writes them all as a layer', async () => {
  const home = await homeWith(NETWORK, `${RULES.replace('overlap: false', 'breach: warn')}`, 'kinds: [pipe]');
  const all = await home.hub.check();
  expect(all).toMatchObject({ features: 6, errors: 2, warnings: 2 });
  expect(findings(all)).toEqual([
    'not-unique valve 9',
    'not-lying-on valve 9',
    'out-of-range pipe 3',
    'loose-end pipe 3',
  ]);
  expect(all.problems[3].at).toEqual({ x: 200, y: 50 });
  expect(await home.hub.check({ partner: 's' })).toMatchObject({ features: 3, errors: 0, warnings: 2 });
  expect(findings(await home.hub.check({ bbox: [40, -1, 60, 1] }))).toEqual(['not-unique valve 7']);
  const { file, problems } = await home.hub.check({ limit: 1, output: join(home.root, 'all.geojson') });
  expect(problems.map(({ code }) => code)).toEqual(['not-unique', 'more-problems']);
  expect(JSON.parse(readFileSync(file, 'utf8')).features).toHaveLength(4);
  await expect(home.hub.check({ output: join(home.root, 'a.xml'), format: 'sost' })).rejects.toThrow('cannot hold');
  expect((await (await makeHome()).hub.check()).problems).toMatchObject([{ code: 'no-rules' }]);
});

test.each([
  ['ranges: { DN: [9, 1] }', 'must have the lower limit first'],
  ['ranges: { DN: 20-1200 }', 'must be a range'],
  ['ranges: { DN: { from: 1 } }', 'the keys are min, max'],
  ["patterns: { N: 'a)(b' }", 'must be a regular expression'],
  ['patterns: { N: [A-Z] }', 'in quotes'],
  ['ends-on: []', 'must not be an empty list'],
  ['tolerance: 5cm', 'must be a number'],
  ['breach: reject', 'one of refuse, hold, warn'],
])('the rule %s is explained', (rule, message) => {
  expect(() => parseConfig(`rules: { pipe: { ${rule} } }`, 'geodelta.yaml')).toThrow(message);
});
