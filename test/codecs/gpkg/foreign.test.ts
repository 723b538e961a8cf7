import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { wkbOf } from '../../../src/codecs/table/wkb.js';
import { parseWkt } from '../../../src/codecs/table/wkt.js';
import { convert, diff, inspect, patch } from '../../../src/index.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { contentOf, counts, entriesOf, makeHome, tempFolder } from '../../support/home.js';
import { BY_GDAL, edited, keysOf, query } from './support.js';

test('the table is the kind, the primary key the ID, and a foreign key a link', async () => {
  expect(await contentOf(BY_GDAL)).toEqual({
    'pipe 1': {
      code: '007',
      DN: '90',
      depth: '2',
      live: 'true',
      laid: '2019-05-06',
      checked: '2024-03-01T09:30:00Z',
      photo: 'FF0001',
    },
    'pipe 2': { code: 'Žďár', depth: '1.25', live: 'false' },
    'zone 1': { name: 'north' },
    'repair 1': { work: 'weld' },
  });
  const features = (await entriesOf(BY_GDAL)).map(({ feature }) => feature);
  expect(features.find(({ kind }) => kind === 'repair').links).toEqual([['pipe', [{ kind: 'pipe', id: '1' }]]]);
  expect(features[0].geometries[0][1][0].vertices[1]).toEqual({
    x: -740990,
    y: -1043000,
    z: 201,
    detail: { 'gpkg:measure': 10 },
    join: { type: 'arc', via: { x: -740985, y: -1042995, z: 202, detail: { 'gpkg:measure': 18 } } },
  });
  expect(await inspect(BY_GDAL)).toMatchObject({ format: 'gpkg', crs: 'EPSG:5514', problems: [] });
});

test('a copy keeps types, row numbers, geometry bytes, and empty columns and tables', async () => {
  const output = join(tempFolder(), 'copy.gpkg');
  expect((await convert(BY_GDAL, { output })).problems).toEqual([]);
  expect(await diff(BY_GDAL, output)).toMatchObject({ inserted: 0, updated: 0, deleted: 0, header: [] });
  // The WKB of this line is 187 bytes, after a header that GDAL makes longer than we do.
  const sql = 'SELECT fid, code, DN, depth, live, laid, hex(photo), remark, hex(substr(geom, -187)) FROM pipe';
  expect(query(output, sql)).toEqual(query(BY_GDAL, sql));
});

test('a clockwise polygon is no change, and is written clockwise again', async () => {
  const wkb = wkbOf(parseWkt('MULTIPOLYGON (((0 0,0 9,9 9,0 0),(1 5,4 8,1 8,1 5)))', () => {})).toString('hex');
  const file = edited(BY_GDAL, `UPDATE zone SET geom = x'475000018a150000${wkb}'`);
  const turned = wkbOf(parseWkt('MULTIPOLYGON (((0 0,9 9,0 9,0 0),(1 5,1 8,4 8,1 5)))', () => {})).toString('hex');
  expect(counts(await diff(file, edited(BY_GDAL, `UPDATE zone SET geom = x'475000018a150000${turned}'`)))).toEqual([
    0, 0, 0,
  ]);
  const copy = await convert(file, { output: join(tempFolder(), 'copy.gpkg') });
  expect(query(copy.file, 'SELECT lower(hex(substr(geom, 41))) FROM zone')).toEqual([[wkb]]);
});

test('another spelling of an instant is no change, and another instant is', async () => {
  const at = (time) => edited(BY_GDAL, `UPDATE pipe SET checked = '${time}' WHERE fid = 1`);
  expect(counts(await diff(BY_GDAL, at('2024-03-01 09:30:00')))).toEqual([0, 0, 0]);
  expect(counts(await diff(BY_GDAL, at('2024-03-01T09:30:00.001Z')))).toEqual([0, 1, 0]);
});

test.each([
  ['ALTER TABLE zone ADD COLUMN risk TEXT', [0, 0, 0], ['table zone']],
  ["ALTER TABLE zone ADD COLUMN risk TEXT DEFAULT 'low'", [0, 1, 0], ['table zone']],
  ['ALTER TABLE pipe RENAME COLUMN DN TO diameter', [0, 1, 0], ['table pipe']],
  ['ALTER TABLE pipe DROP COLUMN depth', [0, 2, 0], ['table pipe']],
  ["DROP TABLE repair; DELETE FROM gpkg_contents WHERE table_name = 'repair'", [0, 0, 1], ['table repair']],
  [
    "CREATE TABLE crew (name TEXT PRIMARY KEY, size INT) WITHOUT ROWID; INSERT INTO crew VALUES ('a', 3)",
    [1, 0, 0],
    ['table crew'],
  ],
])('a change of the schema is diffed, and patched: %s', async (sql, expected, header) => {
  const [after, folder] = [edited(BY_GDAL, sql), tempFolder()];
  const difference = await diff(BY_GDAL, after, { output: join(folder, 'changes.gpkg') });
  expect([counts(difference), difference.header.map(({ name }) => name)]).toEqual([expected, header]);
  const { file } = await patch(BY_GDAL, [difference.file], { output: join(folder, 'patched.gpkg') });
  expect(counts(await diff(file, after))).toEqual([0, 0, 0]);
});

test('a key of several columns is one ID, and rows without a key get one from their content', async () => {
  const file = edited(
    BY_GDAL,
    `CREATE TABLE pair (a TEXT, b INT, PRIMARY KEY (b, a)); INSERT INTO pair VALUES ('x', 9007199254740993);
     CREATE TABLE log (text); INSERT INTO log VALUES ('a'), ('a')`,
  );
  const keys = Object.keys(await contentOf(file));
  expect(keys).toContain('pair ["9007199254740993","x"]');
  expect(keys.filter((key) => key.startsWith('log ~'))).toHaveLength(2);
});

const inSystem = (code, where, more = '') =>
  edited(
    BY_GDAL,
    `INSERT INTO gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition)
       VALUES ('other', ${code}, 'EPSG', ${code}, 'LOCAL_CS["other"]');
     UPDATE gpkg_geometry_columns SET srs_id = ${code} WHERE ${where}; ${more}`,
  );

test('a layer in another known system is converted to that of the first', async () => {
  // EPSG:5513 is S-JTSK with positive, swapped axes.
  const point = Buffer.alloc(16);
  point.writeDoubleLE(1_043_580.125, 0);
  point.writeDoubleLE(743_080, 8);
  const blob = `x'47500001891500000101000000${point.toString('hex')}'`;
  const file = inSystem(5513, "table_name = 'zone'", `UPDATE zone SET geom = ${blob}`);
  expect(await keysOf(file)).toEqual(['layer-converted']);
  const zone = (await entriesOf(file)).find(({ feature }) => feature.kind === 'zone');
  expect(zone.feature.geometries[0][1]).toEqual([{ type: 'point', at: { x: -743_080, y: -1_043_580.125 } }]);
});

test('diff names a change of system, even where no coordinate differs', async () => {
  const { header } = await diff(BY_GDAL, inSystem(27_700, 'true'));
  expect(header).toEqual([{ name: 'crs', before: 'EPSG:5514', after: 'EPSG:27700' }]);
});

test('a layer in a second system that is not known is refused, unless it is empty', async () => {
  const moved = (table) => inSystem(27_700, `table_name = '${table}'`);
  expect(await keysOf(moved('zone'))).toEqual(['bad-crs.layers']);
  expect(await inspect(moved('hydrant'))).toMatchObject({ crs: 'EPSG:5514', problems: [] });
});

describeCorpus("geodiff's test databases", () => {
  const path = (name) => corpus('geopackage', name);
  const table = process.env.GEODELTA_CORPUS ? readFileSync(path('cases.tsv'), 'utf8') : '';
  const cases = table
    .split('\n')
    .slice(1, -1)
    .map((line) => line.split('\t'));

  test.each(cases)('%s', async (name, kind, base, a, b, ...cells) => {
    const [ofA, ofB, merged] = [0, 3, 6].map((at) => cells.slice(at, at + 3).map(Number));
    const folder = tempFolder();
    const difference = await diff(path(base), path(a), { output: join(folder, 'changes.gpkg') });
    expect(counts(difference)).toEqual(kind === 'schema' ? [0, 3, 0] : ofA);
    const { file } = await patch(path(base), [difference.file], { output: join(folder, 'patched.gpkg') });
    expect(await diff(file, path(a))).toMatchObject({ inserted: 0, updated: 0, deleted: 0, header: [] });
    if (kind !== 'merge') return;

    expect(counts(await diff(path(base), path(b)))).toEqual(ofB);
    const home = await makeHome('partners: { a: { format: gpkg }, b: { format: gpkg } }');
    await home.hub.import(path(base));
    for (const partner of ['a', 'b']) await home.hub.import(path(base), { from: partner, snapshot: true });
    expect((await home.hub.import(path(a), { from: 'a', snapshot: true })).outcome).toBe('applied');
    const second = await home.hub.import(path(b), { from: 'b', snapshot: true });
    expect(second.outcome).toBe(name === 'update_delete' ? 'held' : 'applied');
    if (name === 'update_delete') return;
    const exported = await home.exported({ format: 'gpkg' });
    expect(counts(await diff(path(base), exported))).toEqual(merged);
    if (name !== 'fk_ab') return;
    const sql = 'SELECT name, kind FROM trees JOIN species ON species._id = trees.specie ORDER BY name';
    expect(query(exported, sql)).toEqual(
      expect.arrayContaining([
        ['mymaple', 'maple'],
        ['myoak', 'oak'],
      ]),
    );
  });
});
