import { readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { contentOf, counts, entriesOf, makeHome } from '../../support/home.js';
import { BY_GDAL, edited, query } from './support.js';

const lying = (id, y, fields) => pipe(id, { ...fields, g: line([0, y], [100, y]) });
const NETWORK = gas(
  lying('1', 10, { DN: '90', Code: '007', Depth: '1.10', Laid: '1999-12-31' }),
  lying('2', 20, { DN: '63', Code: '8', Depth: '2', Laid: '31.12.1999' }),
  lying('3', 105, { Owner: 'town' }),
  valve('4', { g: point(5, 10) }),
  `<fc k="hydrant"><f><k n="ID" v="5"/><g n="shape">${point(50, 105)}</g></f></fc>`,
);
const RULES = 'rules: { pipe: { types: { DN: integer, Depth: number, Laid: date } } }';

async function lend() {
  const home = await makeHome(`${RULES}\npartners: { sub: { format: gpkg } }`);
  await home.load(NETWORK);
  const checkout = await home.hub.checkout('sub', { bbox: [0, 0, 100, 100] });
  const giveBack = (sql) => home.hub.import(edited(checkout.writable, sql), { from: 'sub' });
  return { home, ...checkout, giveBack };
}

test('a check-out has typed columns, its surroundings, and an empty layer for each kind that occurs only there', async () => {
  const { writable, readOnly, giveBack } = await lend();
  expect(
    query(writable, "SELECT table_name FROM gpkg_contents WHERE data_type = 'features' ORDER BY 1").flat(),
  ).toEqual(['checkout_area', 'hydrant', 'hydrant_read_only', 'pipe', 'pipe_read_only', 'valve']);
  const types = Object.fromEntries(query(writable, "SELECT name, type FROM pragma_table_info('pipe')"));
  // One date is not in ISO form, and would not come back from a DATE column as it was.
  expect(types).toMatchObject({
    geom: 'LINESTRING',
    DN: 'INTEGER',
    Depth: 'REAL',
    Code: 'TEXT',
    Laid: 'TEXT',
    Owner: 'TEXT',
  });
  expect(Object.keys(await contentOf(writable))).toEqual(['pipe 1', 'pipe 2', 'valve 4']);
  expect(Object.keys(await contentOf(readOnly))).toEqual(['hydrant 5', 'pipe 3']);
  expect(() => edited(writable, "UPDATE pipe_read_only SET Owner = 'me'")).toThrow('This layer is read-only.');
  expect((await giveBack('')).outcome).toBe('unchanged');
});

test('a removed row is a delete, even in a renamed layer, and a missing layer is not', async () => {
  const { home, giveBack } = await lend();
  const receipt = await giveBack(`DELETE FROM pipe WHERE _id = '2';
    ALTER TABLE pipe RENAME TO mains;
    UPDATE gpkg_contents SET table_name = 'mains' WHERE table_name = 'pipe';
    UPDATE gpkg_geometry_columns SET table_name = 'mains' WHERE table_name = 'pipe';
    DROP TABLE valve; DELETE FROM gpkg_contents WHERE table_name = 'valve'`);
  expect(counts(receipt)).toEqual([0, 0, 1]);
  expect(Object.keys(await home.state())).toEqual(['hydrant 5', 'pipe 1', 'pipe 3', 'valve 4']);
});

test('a second copy of a layer is refused, and its rows are not taken for pasted ones', async () => {
  const { giveBack } = await lend();
  expect(await giveBack('CREATE TABLE backup AS SELECT _id, _kind, DN FROM pipe')).toMatchObject({
    outcome: 'refused',
    problems: [{ messageKey: 'bad-gpkg.copied-layer' }],
  });
});

test('a row that is pasted into the layer of another kind is a new feature of that kind', async () => {
  const { home, giveBack } = await lend();
  const receipt = await giveBack('INSERT INTO hydrant (geom, _id, _kind) SELECT geom, _id, _kind FROM valve');
  expect(counts(receipt)).toEqual([1, 0, 0]);
  expect(Object.keys(await home.state()).filter((key) => key.startsWith('hydrant'))).toHaveLength(2);
});

test('a link to the row number of a new row follows it to the ID that it gets', async () => {
  const home = await makeHome('partners: { sub: { format: gpkg } }');
  await home.hub.import(BY_GDAL);
  const { file } = await home.hub.send('sub');
  const sql =
    "INSERT INTO pipe (fid, code) VALUES (3, 'new'); INSERT INTO repair (work, pipe) VALUES ('lay', 3); UPDATE repair SET pipe = 3";
  expect(counts(await home.hub.import(edited(file, sql), { from: 'sub' }))).toEqual([2, 1, 0]);
  const features = (await entriesOf(await home.exported({ format: 'changes' }))).map(({ feature }) => feature);
  const { id } = features.find(({ properties }) => properties[0]?.[1] === 'new');
  const links = [['pipe', [{ kind: 'pipe', id }]]];
  expect(features.filter(({ kind }) => kind === 'repair')).toMatchObject([{ links }, { links }]);
});

test('a partner is not shown the names of tables and columns that are hidden from it', async () => {
  const home = await makeHome('partners: { sub: { format: gpkg, kinds: [pipe], hide: [remark, photo] } }');
  await home.hub.import(BY_GDAL);
  const schema = async (file) => query(file, 'SELECT sql FROM sqlite_master').join();
  expect(await schema((await home.hub.send('sub')).file)).not.toMatch(/remark|photo|hydrant|zone/);
  expect(await schema(await home.exported({ format: 'gpkg' }))).toMatch(/remark.*hydrant/s);
});

const label = (id, x, angle) =>
  `<fc k="label"><f><k n="ID" v="${id}"/><g n="shape"><txt c="${x};50" o="${angle}" j="21" t="Main"/></g></f></fc>`;
const columnsIn = (file, table) => query(file, `SELECT name FROM pragma_table_info('${table}')`).flat();

test('a check-out of an empty area has a layer for each kind that the partner may draw', async () => {
  const home = await makeHome('partners: { sub: { format: gpkg, hide: [Owner], read-only: { kinds: [hydrant] } } }');
  await home.load(NETWORK);
  await home.load(gas(label('6', 50, 0)));
  const { writable, readOnly } = await home.hub.checkout('sub', { bbox: [900, 900, 950, 950] });
  expect(query(writable, 'SELECT table_name, geometry_type_name FROM gpkg_geometry_columns ORDER BY 1')).toEqual([
    ['checkout_area', 'POLYGON'],
    ['label', 'POINT'],
    ['pipe', 'LINESTRING'],
    ['valve', 'POINT'],
  ]);
  expect(columnsIn(writable, 'pipe')).toEqual(['fid', 'geom', '_id', 'DN', 'Code', 'Depth', 'Laid', '_kind']);
  expect(columnsIn(writable, 'label')).toEqual(expect.arrayContaining(['_text', '_angle']));
  // The read-only file has no layer, and so no CRS that could differ from the other's.
  const drawn = edited(writable, "INSERT INTO pipe (DN) VALUES ('32')");
  const both = zipSync({ 'a.gpkg': readFileSync(readOnly), 'b.gpkg': readFileSync(drawn) });
  expect(counts(await home.from('sub', both))).toEqual([1, 0, 0]);
});

test('labels that are all level can be turned', async () => {
  const home = await makeHome('partners: { sub: { format: gpkg } }');
  await home.load(gas(label('6', 50, 0)));
  const { writable } = await home.hub.checkout('sub', {});
  await home.hub.import(edited(writable, 'UPDATE label SET _angle = 90'), { from: 'sub' });
  const [{ feature }] = await entriesOf(await home.exported({ format: 'changes' }));
  expect(feature.geometries[0][1][0].angle).toBeCloseTo(Math.PI / 2, 9);
});

test('angles that are edited in a layer which is then saved as GeoJSON arrive, and the others stay', async () => {
  const home = await makeHome('crs: EPSG:3857\npartners: { sub: { format: gpkg } }');
  await home.load(gas(label('1', 1000, 0.5), label('2', 2000, 0.5), label('3', 3000, 0.5)));
  const { writable } = await home.hub.checkout('sub', {});
  const rows = query(writable, 'SELECT _id, _stamp, _angle FROM label ORDER BY 1');
  const features = rows.map(([_id, _stamp, sent], i) => ({
    type: 'Feature',
    properties: { _id, _kind: 'label', _stamp, _text: 'Main', _angle: [sent, 90, null][i] },
    geometry: { type: 'Point', coordinates: [1000 * (i + 1), 50] },
  }));
  const crs = { type: 'name', properties: { name: 'EPSG:3857' } };
  const receipt = await home.from('sub', JSON.stringify({ type: 'FeatureCollection', crs, features }));
  expect(counts(receipt)).toEqual([0, 2, 0]);
  const stored = (await entriesOf(await home.exported({ format: 'changes' }))).map(({ feature }) => feature);
  expect(stored.map(({ geometries }) => geometries[0][1][0].angle ?? 0)).toEqual([
    0.5,
    expect.closeTo(Math.PI / 2, 9),
    0,
  ]);
  expect(stored.flatMap(({ properties }) => properties)).toEqual([]);
});

test('the surroundings, the outline and the styles are no data when the whole file is saved in another format', async () => {
  const { home } = await lend();
  const files = {
    'valve.csv': '_id,_kind,State\n4,valve,shut\n',
    'pipe_read_only.csv': 'WKT,_context_id,Owner\n"LINESTRING (0 105,100 105)",3,town\n',
    'checkout_area.csv': 'WKT,_context_id\n"POLYGON ((0 0,9 0,9 9,0 0))",T1\n',
    'layer_styles.csv': 'f_table_name,styleName,styleQML\npipe,pipe,<qgis/>\n',
  };
  const zip = zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));
  expect(counts(await home.from('sub', zip))).toEqual([0, 1, 0]);
});

test('IDs that are row numbers stay so beside others', async () => {
  const home = await makeHome();
  await home.load(gas(lying('10', 1), lying('2', 2), lying('2-2', 3)));
  expect(query(await home.exported({ format: 'gpkg' }), 'SELECT fid, _id FROM pipe')).toEqual([
    [2, '2'],
    [10, '10'],
    [11, '2-2'],
  ]);
});
