import { expect, test } from 'vitest';
import { convert, diff, inspect } from '../../../src/index.js';
import { withFiles } from '../../../src/sync/io/work.js';
import { counts, entriesOf, save, tempFolder } from '../../support/home.js';
import {
  egib,
  fixturePath,
  gesut,
  gmlId,
  height,
  idOf,
  label,
  link,
  object,
  pipe,
  recordsIn,
  text,
  V1,
  V2,
  V3,
} from './support.js';

const file = (content) => save(tempFolder(), content);
const read = (content) => entriesOf(file(content));
const problemsIn = async (content) => (await inspect(file(content))).problems;
const valueIn = (feature, name) => new Map(feature.properties).get(name);
async function rewritten(path, options) {
  const output = `${file('')}.gml`;
  await convert(path, { output, ...options });
  return output;
}

test('a closed and an open version are one update, in any order and however far apart', async () => {
  const [old, middle] = [pipe(1, { closed: V2 }), pipe(1, { version: V2, closed: V3, diameter: '100' })];
  const fresh = pipe(1, { version: V3, diameter: '110' });
  for (const members of [
    [old, middle, height(2), fresh],
    [fresh, height(2), middle, old],
  ]) {
    const entries = await read(gesut(...members));
    const { feature, mark, earlier } = entries.find((entry) => entry.feature.id === idOf(1));
    expect(entries).toHaveLength(2);
    expect([mark, ...[...earlier, feature].map((state) => valueIn(state, 'srednica'))]).toEqual([
      'update',
      '90',
      '100',
      '110',
    ]);
  }
});

test('a closed version is never live: it is a delete with koniecObiekt or a successor of another class', async () => {
  const content = gesut(
    pipe(1, { deleted: V2 }),
    pipe(2, { closed: V2 }),
    pipe(3, { closed: V2 }),
    height(3, { version: V2 }),
  );
  expect((await read(content)).map(({ feature, mark }) => [feature.kind, feature.id, mark])).toEqual([
    ['GES_Rzedna', idOf(3), undefined],
    ['GES_PrzewodGazowy', idOf(1), 'delete'],
    ['GES_PrzewodGazowy', idOf(3), 'delete'],
  ]);
  expect(await problemsIn(content)).toMatchObject([{ code: 'records-ignored', id: idOf(2), line: 3 }]);
});

test('an empty end date closes nothing', async () => {
  const [entry] = await read(gesut(pipe(1, { deleted: '' })));
  expect(entry.mark).toBeUndefined();
});

test('labels go with their feature from anywhere in the file, and one whose feature is absent is named', async () => {
  const content = gesut(label(gmlId(1)), height(2), pipe(1), label(`#${gmlId(1)}`, { east: 4 }), label(gmlId(9)));
  expect(await inspect(file(content))).toMatchObject({
    format: 'pl-gml',
    features: 2,
    problems: [{ code: 'dangling-link', line: 6 }],
  });
  const labels = recordsIn(await rewritten(file(content))).filter(({ kind }) => kind === 'PrezentacjaGraficzna');
  expect(labels.map((one) => [one.get('pos'), ...one.hrefs])).toEqual([
    ['5790000 6450002', gmlId(1)],
    ['5790000 6450004', gmlId(1)],
  ]);
});

test('links are read in every spelling, and are written with their target’s present version', async () => {
  const urn = `urn:pzgik:id:${idOf(4).replace('_', ':')}`;
  const links = [`${gmlId(2)}|${gmlId(9)}`, '#other', urn, 'https://example.org/x'];
  const path = file(gesut(pipe(1, { links }), height(2, { version: V2 }), height(3, { id: 'other' }), label('other')));
  const [{ feature }] = await entriesOf(path);
  expect(feature.links[0][1].map(({ kind, id }) => `${kind} ${id}`)).toEqual(
    [2, 9, 3, 4].map((n) => `GES_Rzedna ${idOf(n)}`),
  );
  const records = recordsIn(await rewritten(path));
  expect(records[0].hrefs.sort()).toEqual(
    [gmlId(2, V2), gmlId(9), `#${gmlId(3)}`, urn, 'https://example.org/x'].sort(),
  );
  expect(records.at(-1).hrefs).toEqual([gmlId(3)]);
});

test.each(['urn:ogc:def:crs:EPSG::2177', 'EPSG:2177', undefined])(
  'the northing is first under the srsName %s',
  async (name) => {
    const path = file(gesut(height(1)).replace(/srsName="[^"]*"/, name ? `srsName="${name}"` : ''));
    expect((await inspect(path)).extent).toEqual([6450000, 5790000, 6450000, 5790000]);
    expect(recordsIn(await rewritten(path))[0].get('pos')).toBe('5790000 6450000');
  },
);

test('labels and the ends of a slope are converted with the other coordinates', async () => {
  const written = text(await rewritten(fixturePath('street-2015.gml'), { toCrs: 'EPSG:2180' }));
  expect(written).toMatch(/<bdz:poczatekGorySkarpy>\d{6}\.\d+ \d{6}\.\d+</);
  expect(written).toContain('KR_Etykieta');
  expect(written).not.toMatch(/2177|6450\d{3}/);
});

test('the order and the elements of another version of the schema are kept, and so is an unknown class', async () => {
  const body = '<nowosc>1</nowosc><rzedna>1</rzedna><zrodlo>O</zrodlo>';
  const control = object('OS_Punkt', 2, '<numer>7</numer>').replace(
    ' ',
    ' xmlns="urn:gugik:specyfikacje:gmlas:osnowaGeodezyjna:1.0" ',
  );
  const path = file(
    gesut(
      object('GES_Rzedna', 1, body),
      control,
      '<PrezentacjaGraficzna gml:id="a"><katObrotu>1</katObrotu></PrezentacjaGraficzna>',
    ),
  );
  const output = await rewritten(path);
  expect(text(output).replaceAll('ges:', '')).toContain(`</startWersjaObiekt>${body}`);
  expect(text(output)).toContain('xmlns:ns="urn:gugik:specyfikacje:gmlas:osnowaGeodezyjna:1.0"');
  expect(recordsIn(output).map(({ kind }) => kind)).toEqual(['GES_Rzedna', 'OS_Punkt', 'PrezentacjaGraficzna']);
  expect(counts(await diff(path, output))).toEqual([0, 0, 0]);
});

test('comments, other quotes and a WFS envelope do not keep the records of an object apart', async () => {
  const plain = gesut(pipe(1, { version: V2 }), pipe(1, { closed: V2 }), label(gmlId(1, V2)));
  const odd = plain
    .replaceAll('<lokalnyId>', '<lokalnyId><!-- x -->\n')
    .replaceAll('gml:featureMember', 'w:member')
    .replaceAll('gml:FeatureCollection', 'w:FeatureCollection')
    .replace(' xmlns=', ' xmlns:w="http://www.opengis.net/wfs/2.0" xmlns=')
    .replaceAll('"', "'");
  const withoutLines = (entries) => entries.map(({ line: _, ...entry }) => entry);
  expect(withoutLines(await read(odd))).toEqual(withoutLines(await read(plain)));
});

test.each([
  [gesut(pipe(1, { status: 'x' })), 'warning', 'type-mismatch', 'status is x'],
  [
    egib(object('EGB_AdresPodmiotu', 1, '<kraj>PL</kraj><miejscowosc>A</miejscowosc>')),
    'warning',
    'type-mismatch',
    'numerPorzadkowy',
  ],
  [gesut(pipe(1).replace('5790001', '57900O1')), 'error', 'bad-number', '57900O1'],
  [gesut(pipe(2), pipe(1).replace('2177', '2178')), 'error', 'mixed-srs', '2178'],
  [gesut(pipe(1, { version: V1 }), pipe(1, { version: V2 })), 'error', 'duplicate-key', 'line 2'],
])('a fault is named with its object and line: %#', async (content, severity, code, words) => {
  expect(await problemsIn(content)).toMatchObject([
    { severity, code, id: idOf(1), line: expect.any(Number), message: expect.stringContaining(words) },
  ]);
});

test('the legal basis of a delete is written back with it', async () => {
  const basis = link('podstawaUsunieciaObiektu', gmlId(5));
  const [record] = recordsIn(await rewritten(file(egib(object('EGB_AdresPodmiotu', 1, basis, { deleted: V2 })))));
  expect([record.get('koniecObiekt'), ...record.hrefs]).toEqual([V2, gmlId(5)]);
});

test('an object is skipped if its text is known, whatever the serial gml:ids in it, but not if its label differs', async () => {
  const seen = new Set();
  const filters = () => (raw) => (seen.size === seen.add(Buffer.from(raw).toString()).size ? undefined : 1n);
  const parsed = (content) =>
    withFiles({}, async ({ open }) => {
      const ids = [];
      for await (const batch of (await open(file(content), { filters })).entries)
        ids.push(...batch.map(({ feature }) => feature.id));
      return ids;
    });
  const night = (east) => gesut(pipe(1), height(2), label(gmlId(1)), label(gmlId(2), { east }));
  expect(await parsed(night(1))).toEqual([idOf(1), idOf(2)]);
  expect(await parsed(night(3).replaceAll(/gml:id="[lpt]"/g, 'gml:id="other"'))).toEqual([idOf(2)]);
});
