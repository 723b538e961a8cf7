import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convert, diff, inspect, patch } from '../../../src/index.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { counts, entriesOf, makeHome } from '../../support/home.js';
import { fixture, fixturePath, idOf, recordsIn } from './support.js';

const STATE = fixture('state');
const PIPE = `TrasaPlynovodniSite ${idOf(1)}`;
const MASKED = STATE.replaceAll('StavTrasySiteTI>1<', 'StavTrasySiteTI>0<');

async function loaded(config = 'partners: { map: { format: jvf } }') {
  const home = await makeHome(config);
  await home.from('map', STATE);
  return home;
}

test('a change file applies to the state, and comes out again as the same changes', async () => {
  const home = await loaded();
  expect(counts(await home.from('map', fixture('change')))).toEqual([2, 1, 1]);
  const file = await home.exported({ since: 1 });
  expect(recordsIn(file).map(({ mark, ID, IDExterni }) => [mark, ID, IDExterni])).toEqual([
    ['i', undefined, undefined],
    ['u', idOf(1), 'P1'],
    ['d', idOf(2), 'P2'],
    ['i', undefined, 'P3'],
  ]);
  const { file: patched } = await patch(fixturePath('state'), [file], { output: join(home.root, 'patched.xml') });
  expect(counts(await diff(patched, await home.exported()))).toEqual([0, 0, 0]);
});

test('a partial update of 1.5 changes what it names, and nil clears a value', async () => {
  const home = await loaded();
  expect(counts(await home.from('map', fixture('change-1.5'), { force: true }))).toEqual([3, 1, 1]);
  const state = await home.state({ format: 'changes' });
  expect(state[PIPE]).toMatchObject({ Dimenze: '225', StavTrasySiteTI: '1', IDExterni: 'P1' });
  expect(state[PIPE].PopisObjektu ?? '').toBe('');
  await expect(home.exported()).rejects.toThrow('PlynovodniSitPS 100000000007: version 1.4.3 has no such object type');
});

test('a masked value never overwrites a real one, in the store or in a patch', async () => {
  const home = await loaded();
  expect((await home.from('map', MASKED)).outcome).toBe('unchanged');
  const edited = MASKED.replace('Dimenze>110<', 'Dimenze>125<');
  expect(counts(await home.load(edited))).toEqual([0, 1, 0]);
  expect((await home.state())[PIPE]).toMatchObject({ Dimenze: '125', StavTrasySiteTI: '1' });

  const change = home.file(fixture('change').replaceAll('StavTrasySiteTI>1<', 'StavTrasySiteTI>0<'));
  const { file } = await patch(fixturePath('state'), [change], { output: join(home.root, 'patched.xml') });
  expect(recordsIn(file).find(({ ID }) => ID === idOf(1))).toMatchObject({ Dimenze: '160', StavTrasySiteTI: '1' });
});

test('a masked extract does not pass for proof that the map has a value', async () => {
  const home = await loaded();
  await home.load(STATE.replace('StavTrasySiteTI>1<', 'StavTrasySiteTI>2<'));
  expect((await home.from('map', MASKED)).outcome).toBe('unchanged');
  expect(await home.feed('map')).toEqual({ [PIPE]: expect.objectContaining({ mark: 'update', StavTrasySiteTI: '2' }) });
});

test('a value that came masked goes out masked', async () => {
  const valve = recordsIn(await (await loaded()).exported()).find(({ ID }) => ID === idOf(3));
  expect(valve).toMatchObject({ StavObjektu: '0', TypZarizeniPlynovodniSite: '0' });
});

test('absence from an extract is no deletion, even if its sender delivers snapshots', async () => {
  const part = STATE.replace(/<Plot>.*<\/Plot>/s, '');
  expect((await (await loaded()).from('map', part)).outcome).toBe('unchanged');
  const home = await loaded('partners: { map: { format: jvf, delivers: snapshot } }');
  const issued = part.replace('</UdajeOZmenach>', '$&<UdajeOVydeji><TypDatoveSady>1</TypDatoveSady></UdajeOVydeji>');
  expect((await home.from('map', issued)).outcome).toBe('unchanged');
  expect(counts(await home.from('map', part))).toEqual([0, 0, 1]);
});

test('a boolean in its other spelling is no change', async () => {
  const home = await loaded();
  expect((await home.from('map', STATE.replaceAll('>false<', '>0<'))).outcome).toBe('unchanged');
});

test('a loan in 1.5 does not cost the fields that only 1.4.3 has', async () => {
  const home = await loaded('partners: { map: { format: jvf }, new: { format: jvf, version: 1.5, returns: whole } }');
  const { writable } = await home.hub.checkout('new');
  const edited = readFileSync(writable, 'utf8').replace('Dimenze>90<', 'Dimenze>95<');
  expect(edited).not.toContain('KritickaTI');
  expect(counts(await home.checkin('new', edited))).toEqual([0, 1, 0]);
  const { feature } = (await entriesOf(await home.exported())).find((entry) => entry.feature.id === idOf(2));
  expect(Object.fromEntries(feature.properties)).toMatchObject({ Dimenze: '95', KritickaTI: 'true' });
  expect(feature.geometries).toHaveLength(2);
});

test('the accompanying information, which names people, does not go to a partner that sees only a part', async () => {
  const home = await loaded('partners: { map: { format: jvf }, fences: { kinds: [Plot] } }');
  expect(readFileSync(await home.exported(), 'utf8')).toContain('Jana Vzorová');
  expect(readFileSync(await home.exported({ partner: 'fences' }), 'utf8')).not.toContain('Jana Vzorová');
});

test('the name *.jvf.xml chooses the format, and other kinds are left out with a warning', async () => {
  const { root } = await makeHome();
  const output = join(root, 'out.jvf.xml');
  const written = await convert('examples/dtm/network.xml', { output, crs: 'EPSG:5514' });
  expect(written).toMatchObject({ format: 'jvf', features: 0, problems: [{ code: 'not-held', kind: 'pipe' }] });
});

describeCorpus('the samples', () => {
  const withoutNotes = (value) => JSON.stringify(value, (key, member) => (key === 'note' ? undefined : member));
  const tally = (values) =>
    Object.fromEntries([...new Set(values)].map((one) => [one, values.filter((its) => its === one).length]));
  const sortOf = ([name, [shape]]) =>
    `${name === 'geometry' ? shape.type : name}${(shape.at ?? shape.vertices?.[0])?.z === undefined ? '' : ' z'}`;
  const STATES = [
    ['ukazka_ZPS.xml', 8, { none: 1411 }, { 'point z': 917, point: 6, 'line z': 488 }],
    ['ukazka_OPL.xml', 1, { none: 6 }, { area: 6, 'Obvod3D z': 6 }],
    ['gas-state-1.4.3.jvf.xml', 1, { none: 3 }, { 'line z': 3 }],
    ['ukazka_TI-1.5.0.1.jvf.xml', 2, { insert: 2 }, { 'point z': 1, 'line z': 1 }],
  ];

  test.each([
    ...STATES,
    ['ukazka_GAD.xml', 6, { insert: 20, delete: 4 }, { 'line z': 4 }],
    ['gas-change-1.4.3.jvf.xml', 1, { insert: 1, update: 1, delete: 1 }, { 'line z': 3 }],
  ])('%s has the expected counts', async (name, kinds, marks, shapes) => {
    const entries = await entriesOf(corpus('jvf-dtm', name));
    expect(new Set(entries.map(({ feature }) => feature.kind)).size).toBe(kinds);
    expect(tally(entries.map(({ mark }) => mark ?? 'none'))).toEqual(marks);
    expect(tally(entries.flatMap(({ feature }) => feature.geometries.map(sortOf)))).toMatchObject(shapes);
  });

  test.each(STATES)('%s goes through the store and comes back with no change', async (name) => {
    const [home, sample] = [await makeHome(), corpus('jvf-dtm', name)];
    expect(await home.hub.import(sample)).toMatchObject({ outcome: 'applied', problems: [] });
    const back = await home.hub.export({ output: join(home.root, 'back.xml') });
    expect(back).toMatchObject({ format: 'jvf', problems: [] });
    const fields = async (file) =>
      new Map(
        (await entriesOf(file)).map(({ feature }) => [feature.id, [new Map(feature.properties), feature.geometries]]),
      );
    expect(await fields(back.file)).toEqual(await fields(sample));
    expect((await home.hub.import(back.file)).outcome).toBe('unchanged');
  });

  test.each([
    ['gas-change-1.4.3.jvf.xml', () => readFileSync(corpus('jvf-dtm/gas-state-1.4.3.jvf.xml')), [1, 1, 1]],
    // No state was published with this sample, so its deleted features stand in for one.
    [
      'ukazka_GAD.xml',
      (text) =>
        text
          .replace(/<ZaznamObjektu>\s*<ZapisObjektu xmlns="cmn">i<.*?<\/ZaznamObjektu>/gs, '')
          .replaceAll('>d<', '>r<'),
      [20, 0, 4],
    ],
  ])('%s goes through the store and comes back as the same changes', async (name, stateOf, expected) => {
    const [home, sample] = [await makeHome(), corpus('jvf-dtm', name)];
    await home.load(stateOf(readFileSync(sample, 'utf8')));
    expect(counts(await home.hub.import(sample))).toEqual(expected);
    const changes = async (file) =>
      new Map(
        (await entriesOf(file)).map(({ feature, mark }) => [
          `${feature.kind} ${feature.id}`,
          [mark, new Map(feature.properties), withoutNotes(feature.geometries)],
        ]),
      );
    expect(await changes(await home.exported({ since: 1 }))).toEqual(await changes(sample));
    expect((await inspect(sample)).format).toBe('jvf');
  });
});
