import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { wktOf } from '../../../src/model/crs-wkt.js';
import { FILE_LIMITS } from '../../../src/sync/config/config.js';
import { isReady } from '../../../src/sync/io/readiness.js';
import { inspect } from '../../../src/sync/tools/inspect.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { gas, pipe } from '../../support/gas.js';
import { entriesOf, save, tempFolder } from '../../support/home.js';
import { readBytes, zipped } from '../../support/layer-files.js';
import { dbf, lineOf, shapeFiles } from './support.js';

const [short, long] = [lineOf([1, 2], [3, 4]), lineOf([5, 6], [7, 8], [9, 9])];
const SET = { ...(await shapeFiles(short, long)), 'a.dbf': dbf(['id'], [['p'], ['q']]) };
const readSet = (changes, options) => readBytes(zipped({ ...SET, ...changes }), options);
const shapesIn = ({ features }) => features.map(({ geometries }) => geometries[0]?.[1]);
const codesOf = ({ problems }) => problems.map(({ code }) => code);

test("GDAL's zip is read with its types, rings, heights, code page and CRS", async () => {
  const { input, features, rows, problems } = await readBytes(readFileSync('test/fixtures/shp/gdal.zip'));
  expect([input.crs, input.encoding, problems]).toEqual(['EPSG:5514', 'windows-1250', []]);
  expect(rows).toEqual([
    { id: '1', NAZEV: 'Příliš žluťoučký kůň', DATUM_VYST: '2024-03-12', PLOCHA: '1.5' },
    { id: '2', NAZEV: 'Šťáhlavy', PLOCHA: '2' },
  ]);
  expect(features).toMatchObject([{ kind: 'parcel', id: '1' }, { geometries: [] }]);
  const { rings } = features[0].geometries[0][1][0];
  expect(rings.map(({ role }) => role)).toEqual(['outer', 'hole']);
  expect(rings[0].vertices[1]).toEqual({ x: -716900, y: -977000, z: 3 });
});

const [CZECH, POLISH] = ['Příliš žluťoučký kůň úpěl ďábelské ódy', 'Zażółć gęślą jaźń Łódź'];

test.each([
  ['nothing', CZECH, { encoding: 'utf8' }, undefined],
  ['nothing', CZECH, { encoding: 'cp1250' }, undefined],
  ['nothing', POLISH, { encoding: 'cp1250' }, undefined],
  ['nothing', CZECH, { encoding: 'iso-8859-2' }, undefined],
  ['nothing', CZECH, { encoding: 'cp852' }, undefined],
  ['nothing', POLISH, { encoding: 'cp852' }, undefined],
  ['nothing', 'Straße Köln Müller', { encoding: 'cp1252' }, undefined],
  ["the writer's own page", CZECH, { encoding: 'utf8', driver: 0x57 }, undefined],
  ["the writer's own page", CZECH, { encoding: 'cp1250', driver: 0x57 }, undefined],
  ['a driver', 'Ł', { encoding: 'cp852', driver: 0x64 }, undefined],
  ['a driver', 'Москва', { encoding: 'cp1251', driver: 0xc9 }, undefined],
  ['a .cpg before the driver', 'ą', { encoding: 'cp1250', driver: 0x64 }, 'ANSI 1250'],
  ['a .cpg', 'š', { encoding: 'iso-8859-2' }, '88592\r\n'],
  ['a .cpg', 'São Tomé Ærø', { encoding: 'cp1252' }, '1252'],
  ['a wrong .cpg', CZECH, { encoding: 'cp1250' }, 'UTF-8'],
  ['a wrong .cpg', CZECH, { encoding: 'utf8' }, '1250'],
  ['a wrong .cpg', POLISH, { encoding: 'cp1250' }, 'ISO-8859-1'],
])('with %s declared, "%s" is read in %j', async (_, text, how, cpg) => {
  const { rows } = await readSet({ 'a.dbf': dbf(['t'], [[text], ['x']], how), 'a.cpg': cpg });
  expect(rows[0]).toEqual({ t: text });
});

test('Kamenický is told by its driver, and by its words', async () => {
  const text = Buffer.from('P\xa9\xa1li\xa8 \x91lu\x9fou\x87k\x98 k\x96\xa4', 'latin1');
  for (const driver of [0x68, 0]) {
    const { rows } = await readBytes(dbf(['t'], [[text]], { driver }));
    expect(rows).toEqual([{ t: 'Příliš žluťoučký kůň' }]);
  }
});

test.each([
  ['a letter that two pages read differently', 'ą', 'cp1250'],
  ['another alphabet', 'Москва Новгород Казань Самара', 'cp1251'],
])('%s is refused, unless the encoding is given', async (_, text, encoding) => {
  const table = dbf(['t'], [[text]], { encoding });
  expect(codesOf(await readBytes(table))).toEqual(['encoding-undecided']);
  expect((await readBytes(table, { encoding })).rows).toEqual([{ t: text }]);
});

test("the agreement's encoding goes before a .cpg, but not before our own UTF-8", async () => {
  const agreed = (how, cpg) =>
    readSet({ 'a.dbf': dbf(['t'], [[CZECH], []], how), 'a.cpg': cpg }, { encoding: 'cp852' });
  expect((await agreed({ encoding: 'cp852' }, '1250')).rows[0]).toEqual({ t: CZECH });
  expect((await agreed({}, 'UTF-8')).rows[0]).toEqual({ t: CZECH });
});

test('a name or a value that was cut inside a character loses only that character', async () => {
  const { rows } = await readBytes(dbf([['AŘŘŘŘŘ', 'C', 13]], [['příští úžina']]));
  expect(rows).toEqual([{ AŘŘŘŘ: 'příští ú' }]);
});

test('a letter of a code page at the end of a full field is no cut character', async () => {
  expect(
    (await readBytes(dbf([['t', 'C', 12]], [['Vinohradská'.padStart(12, 'x')]], { encoding: 'cp1250' }))).rows,
  ).toEqual([{ t: 'xVinohradská' }]);
});

test('a deleted row is passed over with its shape, and record numbers are no IDs', async () => {
  const read = await readSet({ 'a.dbf': dbf(['n'], [['*', 'p'], ['q']]) });
  expect([read.rows, shapesIn(read), read.features[0].id[0]]).toEqual([[{ n: 'q' }], [long], '~']);
});

test('a column of IDs that repeats a value gives none', async () => {
  const read = await readSet({ 'a.dbf': dbf([['Id', 'N', 6]], [['0'], ['0']]) });
  expect([read.features.map(({ id }) => id[0]), codesOf(read)]).toEqual([['~', '~'], ['duplicate-key']]);
});

test('the index is followed where an editor has moved a shape, and is not needed otherwise', async () => {
  const shx = SET['a.shx'];
  const swapped = Buffer.concat([shx.subarray(0, 100), shx.subarray(108), shx.subarray(100, 108)]);
  expect(shapesIn(await readSet({ 'a.shx': swapped }))).toEqual([long, short]);
  expect(shapesIn(await readSet({ 'a.shx': undefined }))).toEqual([short, long]);
});

test.each([
  ['no .dbf', { 'a.dbf': undefined }, 'incomplete-set'],
  ['no .shp', { 'a.shp': undefined }, 'incomplete-set'],
  ['a cut .shp', { 'a.shp': SET['a.shp'].subarray(0, -8) }, 'truncated'],
  ['a cut .shx', { 'a.shx': SET['a.shx'].subarray(0, -8) }, 'truncated'],
  ['a cut .dbf', { 'a.dbf': SET['a.dbf'].subarray(0, -8) }, 'truncated'],
  ['too few rows', { 'a.dbf': dbf(['id'], [['p']]) }, 'bad-shapefile'],
  ['too many rows', { 'a.dbf': dbf(['id'], [['p'], ['q'], ['r']]) }, 'bad-shapefile'],
  ['one name twice', { 'a.dbf': dbf(['n', 'n'], [[], []]) }, 'repeated-column'],
  ['a damaged sidecar', { 'a.geodelta': '{"kind":' }, 'bad-shapefile'],
  ['a table beside it', { 'b.csv': 'id;a\n1;2\n' }, 'bad-archive'],
])('a set with %s is refused', async (_, changes, code) => {
  expect((await readSet(changes)).problems).toMatchObject([{ severity: 'error', code }]);
});

test('an index that is given by itself is not said to lack its .shp', async () => {
  const { problems } = await readBytes(SET['a.shx'], { name: 'a.shx' });
  expect(problems).toMatchObject([{ code: 'incomplete-set', message: expect.stringContaining('only the index') }]);
});

test('the sets of a zip are one delivery in one CRS, whatever else the zip has', async () => {
  const other = { 'B.SHP': SET['a.shp'], 'B.DBF': SET['a.dbf'], 'B.qix': 'x', 'readme.txt': 'id;x\n1;2\n' };
  const read = await readSet({ ...other, 'B.prj': wktOf('EPSG:2180', 'esri') });
  expect([read.features.map(({ kind }) => kind).join(''), read.input.crs]).toEqual(['aaBB', 'EPSG:2180']);
  expect(codesOf(read)).toEqual(['member-skipped']);
  const mixed = await readSet({ ...other, 'B.prj': wktOf('EPSG:2180', 'esri'), 'a.prj': wktOf('EPSG:5514', 'esri') });
  expect(codesOf(mixed)).toContain('bad-archive');
});

test('layers and tables beside data of another format are attachments', async () => {
  const read = await readSet({ 'net.xml': gas(pipe(1)), 'list.csv': 'id;a\n1;2\n', 'lost.prj': 'x' });
  expect([read.input.format.name, codesOf(read)]).toEqual(['gas', new Array(3).fill('member-skipped')]);
});

test.each([
  ['whole', {}, true],
  ['without its index', { 'a.shx': undefined }, false],
  ['without its table', { 'a.dbf': undefined }, false],
  ['with half a table', { 'a.dbf': SET['a.dbf'].subarray(0, 200) }, false],
  ['with half the shapes', { 'a.shp': SET['a.shp'].subarray(0, 150) }, false],
  ['with the table of an earlier version', { 'a.dbf': dbf(['id'], [['p']]) }, false],
])('a loose set %s', async (_, changes, ready) => {
  const folder = tempFolder();
  const [path] = Object.entries({ ...SET, ...changes }).map(([name, bytes]) => bytes && save(folder, bytes, name));
  expect(await isReady(path, FILE_LIMITS)).toBe(ready);
});

describeCorpus('real Shapefiles', () => {
  const rowsOf = async (name) =>
    (await entriesOf(corpus('shapefile', name))).map(({ feature }) => Object.fromEntries(feature.properties));

  test.each([
    ['kraje.shp', 14, 'windows-1250', 'EPSG:5514'],
    ['kraje-cp852.shp', 14, 'cp852', 'EPSG:5514'],
    ['vo_senat_010616.dbf', 81, 'windows-1250', null],
    ['mazovia.dbf', 2, 'mazovia', null],
  ])('%s', async (name, features, encoding, crs) => {
    const found = await inspect(corpus('shapefile', name));
    expect(found).toMatchObject({ format: 'shp', features, encoding, crs });
    expect(found.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  test('the texts are right', async () => {
    const regions = await rowsOf('kraje.shp');
    expect(regions.map(({ NAZEV }) => NAZEV)).toContain('Středočeský');
    expect(await rowsOf('kraje-cp852.shp')).toEqual(regions);
    expect((await rowsOf('vo_senat_010616.dbf'))[0].NAZEV_VO).toBe('Volební obvod č. 1, sídlo: Karlovy Vary');
    expect((await rowsOf('mazovia.dbf'))[1].A2).toBe('Ś╫êëτ⌡ś');
  });
});
