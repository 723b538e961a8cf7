import { execFileSync } from 'node:child_process';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PostgresStore } from '../../src/store/postgres/postgres-store.js';
import { commit, ref } from '../store/support.js';
import { gas, line, pipe, point, record, valve } from '../support/gas.js';
import { makeHome } from '../support/home.js';
import { sql, useCluster } from '../support/postgres.js';

const cluster = useCluster();
const [X, Y] = [-740_000, -1_040_000];
const WINDOW = [X, Y, X + 9.7, Y + 1];

async function setUp(postgis = true) {
  const url = await cluster.database({ postgis });
  return { url, home: await makeHome(`store: ${url}\ncrs: EPSG:5514\n`) };
}

const ogrinfo = (url, ...args) =>
  execFileSync('ogrinfo', ['-ro', '-so', url.replace('postgres:', 'postgresql:'), ...args], { encoding: 'utf8' });
const count = (...args) => Number(/Feature Count: (\d+)/.exec(ogrinfo(...args))[1]);

test('ogrinfo counts the current features, and a spatial filter uses an index', async () => {
  const { url, home } = await setUp();
  const pipes = Array.from({ length: 3000 }, (_, i) =>
    pipe(i, { DN: '007', g: line([X + i, Y], [X + i + 0.5, Y + 1]) }),
  );
  await home.load(gas(pipes, valve(1, { g: point(X, Y) }), valve(2)));
  const [before] = await sql(url, "SELECT fid FROM geodelta_views.pipe WHERE id = '2'");
  await home.load(gas(pipe(1, { c: 'd' }), pipe(2, { Owner: 'Plynárna' })));

  expect([count(url, 'geodelta_views.pipe'), count(url, 'geodelta_views.valve')]).toEqual([2999, 2]);
  expect(count(url, 'geodelta_views.pipe', '-spat', ...WINDOW.map(String))).toBe(9);
  expect(ogrinfo(url, 'geodelta_views.pipe')).toContain('ID["EPSG",5514]');
  expect(await sql(url, `SELECT fid, revision, "DN", "Owner" FROM geodelta_views.pipe WHERE id = '2'`)).toEqual([
    { ...before, revision: 2, DN: '007', Owner: 'Plynárna' },
  ]);
  await sql(url, 'ANALYZE');
  const plan = await sql(
    url,
    `EXPLAIN SELECT fid FROM geodelta_views.pipe WHERE geom && ST_MakeEnvelope(${WINDOW}, 5514)`,
  );
  expect(JSON.stringify(plan)).toContain('features_geom_5514');
  await expect(sql(url, 'DELETE FROM geodelta_views.pipe')).rejects.toThrow(/cannot delete from view/);
});

test('shapes become real geometry, and odd ones fail no write', async () => {
  const url = await cluster.database({ postgis: true });
  const store = await PostgresStore.open(url);
  onTestFinished(() => store.close());
  const v = (x, y, join) => ({ x, y, join });
  const via = (x, y) => ({ type: 'arc', via: { x, y } });
  const path = (...vertices) => ({ type: 'line', vertices });
  const area = (...rings) => ({ type: 'area', rings });
  const bent = path(v(0, 0, via(1, 1)), v(2, 0), v(0, 0));
  const square = path(v(0, 0), v(4, 0), v(4, 4), v(0, 4));
  const spot = { type: 'point', at: v(1, 2) };
  const cases = [
    ['POINT(1 2)', spot],
    ['MULTIPOINT(1 2,3 4)', spot, { type: 'text', at: v(3, 4), text: 'a' }],
    ['LINESTRING(0 0,1 1)', spot, path(v(0, 0), v(1, 1))],
    ['CIRCULARSTRING(0 0,1 1,2 0)', path(v(0, 0, via(1, 1)), v(2, 0))],
    ['CIRCULARSTRING(0 0,1 1,2 0)', path(v(0, 0, { type: 'radius', radius: 1, large: false }), v(2, 0))],
    ['CIRCULARSTRING(3 2,2 3,1 2,2 1,3 2)', { type: 'circle', centre: v(2, 2), radius: 1 }],
    ['COMPOUNDCURVE(CIRCULARSTRING(0 0,1 1,2 0),(2 0,0 0))', bent],
    ['MULTICURVE((0 0,1 1),CIRCULARSTRING(0 0,1 1,2 0))', path(v(0, 0), v(1, 1)), path(v(0, 0, via(1, 1)), v(2, 0))],
    ['CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,1 1,2 0),(2 0,0 0)))', area(bent)],
    ['POLYGON((0 0,4 0,4 4,0 4,0 0))', area(square, { ...path(v(1, 1), v(2, 2)), role: 'hole' })],
    [
      'MULTISURFACE(((0 0,4 0,4 4,0 4,0 0)),CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,1 1,2 0),(2 0,0 0))))',
      area(square),
      area(bent),
    ],
    ['POLYGON((0 0,4 0,4 4,0 0))', { type: 'mesh', vertices: square.vertices, triangles: [[0, 1, 2]] }],
    ['POINT(5 5)', path(v(5, 5))],
    [null, area(path(v(0, 0)))],
  ];
  const feature = (kind, id, shapes) => ({
    kind,
    id,
    feature: { kind, id, properties: [], geometries: [['g', shapes]] },
  });
  await commit(store, [feature('high', '1', [spot])]);
  await store.upkeep(undefined);
  await commit(store, [
    ...cases.map(([, ...shapes], i) => feature('all', `${i}`, shapes)),
    feature('high', '2', [path({ x: 0, y: 0, z: 7 }, v(1, 1))]),
  ]);
  await store.upkeep('EPSG:2180');
  const texts = async (view) =>
    (await sql(url, `SELECT ST_AsEWKT(geom, 9) AS text FROM geodelta_views."${view}" ORDER BY fid`)).map(
      ({ text }) => text?.split('SRID=2180;')[1] ?? text,
    );
  expect(await texts('all')).toEqual(cases.map(([text]) => text));
  expect(await texts('high')).toEqual(['POINT(1 2 0)', 'LINESTRING(0 0 7,1 1 7)']);
});

test('names are quoted, and cut to 63 bytes without clashes', async () => {
  const { url, home } = await setUp();
  const long = 'ž'.repeat(40);
  const odd = `a"b'; $$ \\ --`;
  const fields = { [`${long}1`]: 'one', [`${long}2`]: 'two', geom: 'mine', [odd]: 'odd' };
  await home.load(gas([`${long}1`, `${long}2`, odd].map((kind, i) => record(kind, i, fields))));
  const [cut, second] = ['ž'.repeat(31), `${'ž'.repeat(30)}_2`];
  for (const [i, view] of [cut, second, odd].entries()) {
    expect(await sql(url, `SELECT * FROM geodelta_views.${pg.escapeIdentifier(view)}`)).toMatchObject([
      { id: `${i}`, geom: null, [cut]: 'one', [second]: 'two', geom_2: 'mine', [odd]: 'odd' },
    ]);
  }
});

test('a view tells an empty value from none, and shows any character', async () => {
  const url = await cluster.database({ postgis: true });
  const store = await PostgresStore.open(url);
  onTestFinished(() => store.close());
  const rows = [{ a: '1', b: '', c: '=' }, { c: 'ž' }, {}, { a: '\x1f', b: '2' }, { b: '3', a: '4' }];
  await commit(
    store,
    rows.map((row, i) => ({
      ...ref(`${i}`),
      feature: { ...ref(`${i}`), properties: Object.entries(row), geometries: [] },
    })),
  );
  await store.upkeep(undefined);
  expect(await sql(url, 'SELECT a, b, c FROM geodelta_views.pipe ORDER BY id')).toEqual(
    rows.map((row) => ({ a: null, b: null, c: null, ...row })),
  );
});

test('PostGIS may come later, and a reader of a view holds up no import', async () => {
  const { url, home } = await setUp(false);
  await home.load(gas(pipe(1, { DN: '100' })));
  await sql(url, 'CREATE EXTENSION postgis');
  await home.hub.status();
  const reader = new pg.Client(url);
  await reader.connect();
  onTestFinished(() => reader.end());
  await reader.query('BEGIN; SELECT * FROM geodelta_views.pipe');

  expect(await home.load(gas(pipe(2, { New: 'x' }), valve(1)))).toMatchObject({ outcome: 'applied', inserted: 2 });
  expect([count(url, 'geodelta_views.pipe'), count(url, 'geodelta_views.valve')]).toEqual([2, 1]);
  await reader.query('COMMIT');
  await vi.waitFor(
    async () => {
      await home.hub.status();
      expect(await sql(url, 'SELECT "New" FROM geodelta_views.pipe ORDER BY id')).toEqual([
        { New: null },
        { New: 'x' },
      ]);
    },
    { timeout: 20_000 },
  );
});

test('the hub needs no superuser, and a viewer needs only the views', async () => {
  const url = await cluster.database({ postgis: true });
  const as = (role) => url.replace('//postgres:', `//${role}:`);
  for (const role of ['hub', 'viewer']) await sql(url, `CREATE ROLE ${role} LOGIN PASSWORD '${cluster.password}'`);
  await sql(url, `ALTER DATABASE ${url.split('/').at(-1)} OWNER TO hub`);
  const home = await makeHome(`store: ${as('hub')}\ncrs: EPSG:5514\n`);
  await sql(
    url,
    `GRANT USAGE ON SCHEMA geodelta_views TO viewer;
    ALTER DEFAULT PRIVILEGES FOR ROLE hub IN SCHEMA geodelta_views GRANT SELECT ON TABLES TO viewer`,
  );
  await home.load(gas(valve(1, { g: point(X, Y) })));
  expect(count(as('viewer'), 'geodelta_views.valve')).toBe(1);
  await expect(sql(as('viewer'), 'SELECT FROM geodelta.records')).rejects.toThrow(/permission denied/);
});

test('a view that cannot be made fails no import, and `status` says why', async () => {
  const { url, home } = await setUp();
  await sql(url, 'CREATE TABLE geodelta_views.pipe ()');
  expect(await home.load(gas(pipe(1), valve(1)))).toMatchObject({ outcome: 'applied' });
  expect((await home.hub.status()).problems).toMatchObject([
    { code: 'view-failed', message: expect.stringContaining('pipe') },
  ]);
  expect(count(url, 'geodelta_views.valve')).toBe(1);
});
