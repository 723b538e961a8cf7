import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { contentOf, counts, makeHome, writeFeatures } from '../../support/home.js';
import {
  egib,
  examplePath,
  fixturePath,
  gesut,
  gmlId,
  height,
  idOf,
  label,
  link,
  object,
  pipe,
  point,
  recordsIn,
  text,
  V1,
  V2,
  V3,
} from './support.js';

const PARTNERS = `crs: EPSG:2177
partners:
  a: { format: pl-gml }
  b: { format: pl-gml }
  gis: { format: geojson }
  master: { format: pl-gml, delivers: snapshot }
`;

async function homeWith(...members) {
  const home = await makeHome(PARTNERS);
  await home.load(gesut(...members));
  return home;
}
const pipeIn = async (home) => (await home.state())[`GES_PrzewodGazowy ${idOf(1)}`];
const update = (values, version = V2) => [
  pipe(1, { ...values, version }),
  pipe(1, { closed: version }),
  label(gmlId(1, version)),
];

test('under the same version, what a program does to an unedited object is no change', async () => {
  const home = await homeWith(pipe(1), label(gmlId(1)), height(2), label(gmlId(2)));
  const turned = label(gmlId(1), { angle: String(0.5 - 2 * Math.PI) });
  const returned = await home.from('a', gesut(pipe(1, { route: [5, 1, 0] }), turned, height(2, { value: '80.50' })));
  expect(returned.outcome).toBe('unchanged');
  expect(
    counts(await home.load(gesut(pipe(1, { route: [5, 3, 0] }), height(2), label(gmlId(2), { east: 9 })))),
  ).toEqual([0, 2, 0]);
  await home.load(gesut(pipe(1, { route: [0, 3, 5], version: V2 })));
  expect(recordsIn(await home.exported())[0].get('posList')).toMatch(/^5790000 6450000/);
});

test('the closed record is the base: edits of different fields merge into a new version, and of one field conflict', async () => {
  const home = await homeWith(pipe(1), label(gmlId(1)));
  await home.from('a', gesut(...update({ diameter: '110' })));
  expect((await home.from('b', gesut(...update({ status: 'p' }, V3)))).outcome).toBe('applied');
  expect(await pipeIn(home)).toMatchObject({ srednica: '110', status: 'p' });
  expect(recordsIn(await home.exported())[0].get('wersjaId') > V3).toBe(true);
  expect((await home.from('b', gesut(...update({ diameter: '160' }, V3)))).outcome).toBe('held');
});

test('a stale update keeps a label that someone else has moved', async () => {
  const home = await homeWith(pipe(1), label(gmlId(1)));
  await home.feed('b');
  await home.from('a', gesut(pipe(1), label(gmlId(1), { east: 7 })));
  expect((await home.from('b', gesut(...update({ status: 'p' })))).outcome).toBe('applied');
  expect(text(await home.exported()).match(/(?<=pos>)[\d ]+/g)).toEqual(['5790000 6450007']);
});

test('a delete applies though its record is reversed and has no labels, but not if the hub has changed it since', async () => {
  const home = await homeWith(pipe(1), label(gmlId(1)), pipe(2));
  await home.load(gesut(pipe(2, { version: V2, diameter: '63' })));
  expect(counts(await home.from('a', gesut(pipe(1, { route: [5, 1, 0], deleted: V3 }))))).toEqual([0, 0, 1]);
  expect((await home.from('a', gesut(pipe(2, { deleted: V3 })))).outcome).toBe('held');
});

test('a feed and export --since close the old version, and links name the version that the hub has', async () => {
  const home = await homeWith(pipe(1, { links: [gmlId(2)] }), height(2), height(3));
  await home.feed('a');
  await home.load(gesut(height(2, { version: V2, value: '81' }), height(3, { deleted: V2 })));
  await home.load(gesut(pipe(1, { version: V3, diameter: '63', links: [gmlId(2)] })));
  for (const file of [(await home.hub.send('a')).file, await home.exported({ since: 1 })]) {
    const rows = recordsIn(file).map((one) => [
      one.id,
      one.get('koniecWersjaObiekt'),
      !!one.get('koniecObiekt'),
      ...one.hrefs,
    ]);
    expect(rows).toEqual([
      [gmlId(1, V3), undefined, false, gmlId(2, V2)],
      [gmlId(1), V3, false, gmlId(2)],
      [gmlId(2, V2), undefined, false],
      [gmlId(2), V2, false],
      [gmlId(3), expect.any(String), true],
    ]);
    expect((await home.hub.import(file, { from: 'a' })).outcome).toMatch(/unchanged|duplicate/);
  }
  expect(recordsIn(await home.exported({ since: 2 }))[0].hrefs).toEqual([gmlId(2, V2)]);
  expect(recordsIn(await home.exported({ history: true }))).toHaveLength(5);
});

test('an edit in a format without versions gets a new version, and does not come back to its sender', async () => {
  const home = await homeWith(pipe(1), label(gmlId(1)));
  await home.feed('a');
  const { file } = await home.hub.send('gis');
  expect(counts(await home.from('gis', text(file).replace(/("srednica": ?"?)90/, '$1125')))).toEqual([0, 1, 0]);
  expect((await home.hub.send('gis')).file).toBeNull();
  const feed = (await home.hub.send('a')).file;
  const [open, itsLabel, closed] = recordsIn(feed);
  expect([open.get('srednica'), closed.id, itsLabel.hrefs[0]]).toEqual(['125', gmlId(1), open.id]);
  expect(open.get('wersjaId') > V1).toBe(true);
  expect(closed.get('koniecWersjaObiekt')).toBe(open.get('startWersjaObiekt'));
  expect((await home.hub.import(feed, { from: 'a' })).outcome).toBe('unchanged');
});

test('a snapshot skips no object whose label, closed version or link has changed', async () => {
  const home = await makeHome(PARTNERS);
  const heights = (a, b) => [height(2, { id: a }), height(3, { id: b })];
  const snapshot = async (...members) => counts(await home.from('master', gesut(...members)));
  expect(await snapshot(pipe(1, { links: ['#x'] }), ...heights('x', 'y'), height(4), label(gmlId(4)))).toEqual([
    4, 0, 0,
  ]);
  expect(
    await snapshot(pipe(1, { links: ['#x'] }), ...heights('y', 'x'), height(4), label(gmlId(4), { east: 3 })),
  ).toEqual([0, 2, 0]);
  expect(await snapshot(pipe(1, { links: ['#x'] }), ...heights('y', 'x'), height(4, { deleted: V2 }))).toEqual([
    0, 0, 1,
  ]);
});

test('a zip of one file for each database is one delivery, also with an empty file and a signature', async () => {
  const home = await makeHome(PARTNERS);
  const zip = (network) =>
    zipSync({
      'G.6640.1.2025_BDOT500': Buffer.from(gesut()),
      'G.6640.1.2025_EGiB.gml': Buffer.from(text(examplePath('register.gml'))),
      'G.6640.1.2025_GESUT.gml': Buffer.from(network),
      'G.6640.1.2025_GESUT.gml.xades': Buffer.from('<?xml version="1.0"?><Signatures/>'),
    });
  expect((await home.from('a', zip(gesut(pipe(1).replace('5790001', 'x'))))).outcome).toBe('refused');
  expect(await home.from('a', zip(gesut(pipe(1))))).toMatchObject({ outcome: 'applied', revision: 1, inserted: 19 });
});

test('a link that may lead to several classes finds its target in the hub', async () => {
  const home = await makeHome(PARTNERS);
  await home.load(egib(object('EGB_Instytucja', 1, '<nazwaPelna>A</nazwaPelna><status>24</status>')));
  const { problems } = await home.from(
    'a',
    egib(object('EGB_UdzialWeWlasnosci', 2, link('podmiotUdzialuWlasnosci', gmlId(1)))),
  );
  expect(problems.filter(({ code }) => code === 'dangling-link')).toEqual([]);
  expect(text(await home.exported({ format: 'changes', kinds: ['EGB_UdzialWeWlasnosci'] }))).toContain(
    'EGB_Instytucja',
  );
});

test('hidden values of persons are in no file, and a return does not erase them or change the model', async () => {
  const home = await makeHome('partners:\n  a: { format: pl-gml, hide: [pesel, pierwszyCzlonNazwiska] }\n');
  await home.hub.import(examplePath('register.gml'));
  const { file } = await home.hub.send('a');
  expect(text(file)).not.toMatch(/00000000000<|Zmyślona|gugik/);
  expect(counts(await home.from('a', text(file).replace('Zofia', 'Anna')))).toEqual([0, 1, 0]);
  expect(text(await home.exported())).toMatch(/Anna.*Zmyślona.*00000000000</);
});

test('the example cadastre lends a parcel, takes back its division, and feeds that to a SWDE partner', async () => {
  const home = await makeHome(text(examplePath('geodelta.yaml')));
  expect(await home.hub.import(examplePath('register.gml'))).toMatchObject({ inserted: 18, problems: [] });
  const first = (await home.hub.send('tax-office')).file;
  expect(text(first)).not.toContain('00000000000');

  const loan = await home.hub.checkout('surveyor', { bbox: [6450001, 5789999, 6450059, 5790051], margin: 50 });
  expect(recordsIn(loan.writable).map(({ kind }) => kind)).toEqual([
    'EGB_Budynek',
    'EGB_DzialkaEwidencyjna',
    'PrezentacjaGraficzna',
  ]);
  expect(text(loan.writable) + text(loan.readOnly)).not.toMatch(/Zofia|Zmyślona|pesel|Wymyślona/);

  const receipt = await home.hub.checkin(examplePath('division.gml'), { from: 'surveyor' });
  expect(receipt).toMatchObject({ outcome: 'applied', inserted: 4, updated: 1, deleted: 1, problems: [] });

  const { file } = await home.hub.send('tax-office');
  expect(text(file)).toMatch(/^SWDE/);
  const rows = Object.values(await contentOf(file)).map(
    ({ mark, G5IDD, G5IDB, G5NRP }) => `${G5IDD ?? G5IDB ?? G5NRP} ${mark ?? 'new'}`,
  );
  expect(rows.sort()).toEqual(
    ['12 delete', '12.1_BUD update', '12/1 new', '12/2 new', '7 new', '8 new'].map((row) => `999901_2.0001.${row}`),
  );
});

test('a label that has fallen onto its own leader line is no edit', async () => {
  const led = (east) => label(gmlId(2), { east }).replace('</Etykieta>', `<odnosnik>${point(0)}</odnosnik>$&`);
  const home = await homeWith(height(2), led(3));
  expect((await home.load(gesut(height(2), led(0)))).outcome).toBe('unchanged');
});

test('a partner that is shown few values still gets versions and labels, and returns them unchanged', async () => {
  const home = await makeHome('partners:\n  a: { format: pl-gml, show: [srednica] }\n');
  const symbol = `<PrezentacjaGraficzna gml:id="s"><katObrotu>1</katObrotu>${link('obiektPrzedstawiany', gmlId(1))}</PrezentacjaGraficzna>`;
  await home.load(gesut(pipe(1), symbol, label(gmlId(1))));
  const { file } = await home.hub.send('a');
  expect(recordsIn(file).map((one) => one.get('wersjaId') ?? one.get('pos'))).toEqual([
    V1,
    undefined,
    '5790000 6450002',
  ]);
  expect(await home.hub.import(file, { from: 'a' })).toMatchObject({ outcome: 'unchanged', lagging: 0 });
});

test('a nil value that is filled in with another format is no longer nil', async () => {
  const home = await makeHome(PARTNERS);
  await home.hub.import(fixturePath('street-2015.gml'));
  const layer = JSON.parse(text((await home.hub.send('gis')).file));
  layer.features.find(({ properties }) => properties._kind === 'BDZ_Kraweznik').properties.dataPomiaru = '2025-01-02';
  expect(counts(await home.from('gis', JSON.stringify(layer)))).toEqual([0, 1, 0]);
  expect(text(await home.exported())).toContain('<bdz:dataPomiaru>2025-01-02</bdz:dataPomiaru><bdz:rodzajPunkt');
});

test('a network in another format is fed as GESUT, and takes edits back under its own IDs', async () => {
  const home = await makeHome(`crs: EPSG:2177
partners:
  county:
    format: pl-gml
    translate:
      pipe: { kind: GES_PrzewodGazowy, names: { DN: srednica } }
`);
  const route = [{ type: 'line', vertices: [0, 9].map((east) => ({ x: 6450000 + east, y: 5790000 })) }];
  const feature = { kind: 'pipe', id: '101', properties: [['DN', '90']], geometries: [['route', route]] };
  await home.hub.import(await writeFeatures(home.root, 'gas', [feature]));
  const { file, problems } = await home.hub.send('county');
  expect(problems.map(({ params }) => params.name).filter(Boolean)).toEqual(['zrodlo', 'status']);
  expect(text(file)).toMatch(/<ges:startWersjaObiekt>.*<ges:geometria>.*<ges:srednica>90</);
  const edited = text(file).replace('>90<', '>110<').replace('6450009', '6450012').replaceAll('.001<', '<');
  expect(counts(await home.from('county', edited))).toEqual([0, 1, 0]);
  const { properties, geometries } = (await home.hub.show('pipe', '101')).feature;
  expect(properties).toEqual([['DN', '110']]);
  expect(geometries).toMatchObject([['route', [{ vertices: [{ x: 6450000 }, { x: 6450012 }] }]]]);
});
