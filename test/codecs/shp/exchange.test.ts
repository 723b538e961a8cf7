import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { convert } from '../../../src/sync/tools/convert.js';
import { diff } from '../../../src/sync/tools/diff.js';
import { inspect } from '../../../src/sync/tools/inspect.js';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { contentOf, counts, entriesOf, makeHome, save, tempFolder } from '../../support/home.js';
import { membersOf, zipped } from '../../support/layer-files.js';
import { dbf, lineOf, shapeFiles } from './support.js';

const LONG = Array.from({ length: 60 }, (_, i) => `věta${i}`).join(' ');
const FIELDS = { DATUM_VYSTAVBY: '1990', DATUM_VYSTRAHY: '2020', Note: LONG, Owner: ' town ' };
const route = (y) => [
  [1000, y],
  [1010, y],
];
const NETWORK = gas(
  pipe(1, { ...FIELDS, g: line(...route(1)) }),
  pipe(2, { DATUM_VYSTRAHY: '2021', g: line(...route(2)) }),
  pipe(3, { g: point(1000, 3) }),
  valve(1, { g: point(1000, 1) }),
);

async function lent(terms = '') {
  const home = await makeHome(`partners: { a: { format: shp, ${terms} } }`);
  await home.load(NETWORK);
  const loan = await home.hub.checkout('a', {});
  return { home, loan, files: membersOf(loan.writable) };
}

/** The layer of pipes as another program saves it anew: with its own names and code page, and without our sidecar. */
async function savedAs(names, rows) {
  const shapes = await shapeFiles(...rows.map(([id]) => lineOf(...route(Number(id) || 9))));
  return zipped({ ...shapes, 'a.dbf': dbf(['_id', ...names], rows, { encoding: 'cp1250' }), 'a.cpg': '1250' });
}

const withText = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');

test('a check-out is a zip with a set for each kind and type of shape, and comes back as no change', async () => {
  const { home, loan, files } = await lent();
  expect(basename(loan.writable)).toBe('checkout-T1-writable.shp.zip');
  expect(Object.keys(files).filter((name) => name.endsWith('.shp'))).toEqual([
    'pipe.shp',
    'pipe_points.shp',
    'valve.shp',
  ]);
  const receipt = await home.from('a', zipped(files));
  expect([receipt.outcome, receipt.transaction, counts(receipt)]).toEqual(['unchanged', 'T1', [0, 0, 0]]);
});

test('an edit in place arrives under the whole name, and keeps the end of a text that was cut', async () => {
  const { home, files } = await lent();
  const table = withText(withText(files['pipe.dbf'], '2020', '2025'), 'ta0', 'taX');
  expect(counts(await home.from('a', zipped({ ...files, 'pipe.dbf': table })))).toEqual([0, 1, 0]);
  expect((await home.state())['pipe 1']).toEqual({
    ...FIELDS,
    DATUM_VYSTRAHY: '2025',
    Note: LONG.replace('ta0', 'taX'),
  });
});

test.each([
  ['with every layer', {}, 1],
  ['without another kind', { 'valve.shp': undefined }, 1],
  ['without a layer of its kind', { 'pipe_points.shp': undefined }, 0],
])('a row that is removed in place, %s', async (_, lacking, deleted) => {
  const { home, files } = await lent();
  const table = withText(files['pipe.dbf'], / (?=2 {20})/, '*');
  const gone = Object.keys(lacking).map((name) => name.replace('shp', ''));
  const kept = Object.entries(files).filter(([name]) => !gone.some((stem) => name.startsWith(stem)));
  expect(counts(await home.from('a', zipped({ ...Object.fromEntries(kept), 'pipe.dbf': table })))).toEqual([
    0,
    0,
    deleted,
  ]);
});

test('names that another program has cut are told by their values, also for a new row', async () => {
  const { home } = await lent('returns: partial');
  const rows = [
    ['1', '2020', '1990', LONG, 'town'],
    ['2', '2021', '1999'],
    ['', '2030', '2000'],
  ];
  const receipt = await home.from('a', await savedAs(['DATUM_VYST', 'DATUM_VY_1', 'NOTE', 'Owner'], rows));
  expect(counts(receipt)).toEqual([1, 1, 0]);
  expect(Object.values(await home.state())).toEqual(
    expect.arrayContaining([
      FIELDS,
      { DATUM_VYSTAVBY: '1999', DATUM_VYSTRAHY: '2021' },
      { DATUM_VYSTAVBY: '2000', DATUM_VYSTRAHY: '2030' },
    ]),
  );
});

test('a cut name that no value explains is refused', async () => {
  const { home } = await lent();
  const { problems } = await home.from('a', await savedAs(['DATUM_VYST'], [['2', '1']]));
  expect(problems).toMatchObject([{ code: 'ambiguous-column' }]);
});

test('a table alone leaves the geometry', async () => {
  const { home, files } = await lent('returns: partial');
  const receipt = await home.hub.import(home.file(withText(files['pipe.dbf'], '2021', '    '), 'pipe.dbf'), {
    from: 'a',
  });
  expect([counts(receipt), (await home.state())['pipe 2']]).toEqual([[0, 1, 0], {}]);
  expect((await entriesOf(await home.exported())).map(({ feature }) => feature.geometries.length)).toEqual([
    1, 1, 1, 1,
  ]);
});

test('a feed has its changes marked', async () => {
  const home = await makeHome('partners: { a: { format: shp } }');
  await home.load(NETWORK);
  await home.feed('a');
  await home.load(gas(pipe(2, { c: 'd' }), valve(1, { c: 'u', DN: '007' })));
  expect(await home.feed('a')).toMatchObject({
    'pipe 2': { mark: 'delete' },
    'valve 1': { mark: 'update', DN: '007' },
  });
});

test('an output that is named .shp is a loose set, and replaces all of an older one', async () => {
  const folder = tempFolder();
  const [output, source] = [join(folder, 'net.shp'), save(tempFolder(), gas(pipe(1, { DATUM_VYSTAVBY: '1990' })))];
  save(folder, 'stale', 'net.qix');
  await convert(source, { output, crs: 'EPSG:5514' });
  const files = ['cpg', 'dbf', 'geodelta', 'prj', 'shp', 'shx'].map((ending) => `net.${ending}`);
  expect([readdirSync(folder).sort(), await contentOf(output)]).toEqual([
    files,
    { 'pipe 1': { DATUM_VYSTAVBY: '1990' } },
  ]);

  for (const name of ['net.shp', 'net.shp.gz', 'none/net.shp']) {
    const failing = convert(save(tempFolder(), NETWORK), { output: join(folder, name) });
    await expect(failing).rejects.toMatchObject({ problems: [{ code: 'bad-output' }] });
  }
  expect(readdirSync(folder).sort()).toEqual(files);
});

test('two tables that name no kind are compared as one kind, and a date in a name is no new kind', async () => {
  const home = await makeHome();
  const table = (name, value) => home.file(dbf(['id', 'A'], [['1', value]]), name);
  expect(counts(await diff(table('old.dbf', 'x'), table('new.dbf', 'y')))).toEqual([0, 1, 0]);
  await home.hub.import(table('pipe.dbf', 'x'));
  await home.hub.import(table('pipe_2026-05-01.dbf', 'y'));
  expect(await home.state()).toEqual({ 'pipe 1': { id: '1', A: 'y' } });
});

test("a table beside a set does not take the set's .prj", async () => {
  const folder = tempFolder();
  await convert(save(folder, gas(pipe(1))), { output: join(folder, 'net.shp'), crs: 'EPSG:5514' });
  expect((await inspect(save(folder, 'id;a\n1;2\n', 'net.csv'))).crs).toBe(null);
});
