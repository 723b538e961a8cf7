import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diff } from '../../../src/index.js';
import { counts, makeHome, save, tempFolder } from '../../support/home.js';
import { readBytes, zipped } from '../../support/layer-files.js';
import { expectSkippingIsSound } from '../geojson/skipping-law.js';
import { BY_GDAL, edited } from '../gpkg/support.js';
import { dbf, lineOf, shapeFiles } from '../shp/support.js';

/** What a reader can learn from a hub that has these pipes. */
function hubWith(...pipes) {
  const features = pipes.map(([id, values]) => ({
    kind: 'pipe',
    id,
    properties: Object.entries(values),
    geometries: [],
  }));
  return {
    kinds: async () => (features.length > 0 ? ['pipe'] : []),
    sample: async () => features,
    find: async (refs) => refs.map(({ id }) => features.find((feature) => feature.id === id)),
  };
}

const HUBS = [
  hubWith(),
  hubWith(['1', { a: '2.5', b: 'true' }], ['2', { a: '3' }]),
  hubWith(['001', { a: '2024-04-01', b: '2024-04-01' }]),
  hubWith(['1', { a: 'text', list: ['x', 'y'] }]),
];

async function read({ bytes, name, hub }, filters) {
  const { entries, problems } = await readBytes(bytes, { name, filters, knownIn: hub && (() => hub) });
  const refused = problems.some(({ severity }) => severity === 'error');
  // It is the hub that sees a skipped row's ID again. The last test has that case.
  return { entries, problems: problems.filter(({ messageKey }) => messageKey !== 'duplicate-key.repeated'), refused };
}

/** Checks pairs of files that are made of the same few rows, under any two headers and states of the hub. */
async function expectSound(row, headers, name, bytesOf, numRuns) {
  const header = fc.constantFrom(...headers);
  const hub = fc.constantFrom(...HUBS);
  const rows = fc.array(row, { minLength: 1, maxLength: 4 });
  let skipped = 0;
  await fc.assert(
    fc.asyncProperty(rows, fc.option(row), header, fc.option(header, { freq: 2 }), hub, hub, async (...drawn) => {
      const [old, added, oldHeader, newHeader, oldHub, newHub] = drawn;
      const before = { name, hub: oldHub, bytes: await bytesOf(oldHeader, old) };
      const bytes = await bytesOf(newHeader ?? oldHeader, [...(added ? [added] : []), ...old]);
      skipped += await expectSkippingIsSound(read, before, { name, hub: newHub, bytes });
    }),
    { numRuns },
  );
  expect(skipped).toBeGreaterThan(numRuns / 10);
}

const id = fc.constantFrom('1', '2', '3', '4', '5', '6', '1.0', '');
const cell = fc.constantFrom('x', 'pipe', 'valve', '', '2,5', '1', '1.4.2024', '2024/04/01');
const HEADERS = [
  ['id', 'a', 'b'],
  ['_id', 'a', 'b'],
  ['_id', 'b', 'a'],
  ['_id', 'a', '_kind'],
];

test('a filtered CSV gives the entries of a plain reading, less those that it knows', async () => {
  const row = fc.tuple(id, cell, cell, fc.constantFrom('POINT (1 2)', 'POINT (1 2)', 'POINT M (1 2 3)', ''));
  const text = (header, rows) => [[...header, 'WKT'], ...rows].map((cells) => `${cells.join(';')}\n`).join('');
  await expectSound(row, HEADERS, 'pipe.csv', text, 120);
});

test('so does a filtered Shapefile', async () => {
  const row = fc.tuple(id, cell, cell, fc.constantFrom(1, 2));
  const zip = async (header, rows) => {
    const shapes = await shapeFiles(...rows.map((cells) => lineOf([0, 0], [cells[3], 0])));
    return zipped({ 'pipe.shp': shapes['a.shp'], 'pipe.shx': shapes['a.shx'], 'pipe.dbf': dbf(header, rows) });
  };
  await expectSound(row, HEADERS, 'pipe.zip', zip, 40);
});

const OURS = `CREATE TABLE post (fid INTEGER PRIMARY KEY, _id TEXT, height REAL);
  INSERT INTO post VALUES (1, 'a', 1.5), (2, 'b', 2), (3, NULL, 7), (4, NULL, 7);`;
const geoPackage = (sql) => ({ name: 'a.gpkg', bytes: readFileSync(edited(BY_GDAL, OURS + sql)) });

test('so does a filtered GeoPackage, where only a row number that is an ID counts', async () => {
  const before = geoPackage('');
  const all = await expectSkippingIsSound(read, before, before);
  const parsedAfter = async (sql) => all - (await expectSkippingIsSound(read, before, geoPackage(sql)));
  expect(all).toBe((await read(before)).entries.length - 2);
  expect(await parsedAfter('UPDATE post SET fid = 10 - fid')).toBe(0);
  expect(await parsedAfter('DELETE FROM post WHERE fid = 3')).toBe(0);
  expect(await parsedAfter('UPDATE zone SET fid = 9')).toBe(1);
  expect(await parsedAfter('UPDATE post SET height = 1.5000000000000002 WHERE fid = 1')).toBe(1);
  expect(await parsedAfter('ALTER TABLE post RENAME COLUMN height TO depth')).toBe(2);
  expect(await parsedAfter('ALTER TABLE post RENAME TO pole')).toBe(2);
  expect(await parsedAfter('UPDATE gpkg_geometry_columns SET srs_id = 4326')).toBe(all);
});

const pipes = (rows) => rows.map(([id, dn]) => `('${id}', ${dn})`).join();
const SNAPSHOTS = {
  'pipe.csv': (rows) => `_id,DN\n${rows.map((cells) => `${cells}\n`).join('')}`,
  'pipe.dbf': (rows) => dbf(['_id', 'DN'], rows),
  'pipe.gpkg': (rows) =>
    readFileSync(
      edited(
        BY_GDAL,
        `DROP TABLE pipe; DROP TABLE zone; DROP TABLE repair; DELETE FROM gpkg_contents; DELETE FROM gpkg_geometry_columns;
         CREATE TABLE pipe (fid INTEGER PRIMARY KEY, _id TEXT, DN INT); INSERT INTO pipe (_id, DN) VALUES ${pipes(rows)}`,
      ),
    ),
};
const rowsOf = (text) => text.split(' ').map((row) => row.split('='));

test.each(Object.entries(SNAPSHOTS))('one %s after another changes only what differs', async (name, bytesOf) => {
  const home = await makeHome('partners: { master: { delivers: snapshot } }');
  const deliver = (text) => home.hub.import(home.file(bytesOf(rowsOf(text)), name), { from: 'master' });
  expect(counts(await deliver('a=1 b=2 c=3 d=4'))).toEqual([4, 0, 0]);
  expect(counts(await deliver('e=5 a=1 b=9 d=4'))).toEqual([1, 1, 1]);
  expect(counts(await deliver('a=1 b=9 d=7 e=5'))).toEqual([0, 1, 0]);
  const state = { 'pipe a': { DN: '1' }, 'pipe b': { DN: '9' }, 'pipe d': { DN: '7' }, 'pipe e': { DN: '5' } };
  expect(await home.state()).toEqual(state);
  // The first of the two rows is skipped, and the repetition must still be seen.
  const { problems } = await deliver('a=1 a=8 b=9 d=7 e=5');
  expect([problems[0].code, await home.state()]).toEqual(['duplicate-key', state]);

  const [old, now] = ['a=1 b=2 c=3', 'd=4 a=1 b=9'].map((text) => save(tempFolder(), bytesOf(rowsOf(text)), name));
  expect(counts(await diff(old, now))).toEqual([1, 1, 1]);
});
