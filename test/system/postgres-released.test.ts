import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isCellOf } from '../../src/store/postgres/cells.js';
import { PostgresStore } from '../../src/store/postgres/postgres-store.js';
import { anyBox } from '../store/boxes.js';
import { expectWholeAndCarryOn, FIXTURE } from '../store/released.js';
import { gas, pipe } from '../support/gas.js';
import { makeHome } from '../support/home.js';
import { sql, useCluster } from '../support/postgres.js';

const cluster = useCluster();
const CONFIG = readFileSync(join(FIXTURE, 'geodelta.yaml'), 'utf8');

/** The dump is of the fixture's backup, as the release that brought format version 1 restored it. */
async function released() {
  const url = await cluster.database({ postgis: true });
  execFileSync('psql', ['-Xq', '-v', 'ON_ERROR_STOP=1', '-f', 'test/fixtures/postgres-format-1.sql', url]);
  return url;
}

const homeOn = (url) => makeHome(`store: ${url}\n${CONFIG}`);

function versionsIn(backup) {
  const rows = gunzipSync(readFileSync(backup)).toString().trim().split('\n').map(JSON.parse);
  return rows.flatMap((row) => row.versions ?? []);
}

test('a database of format version 1 opens whole, and carries on', async () => {
  const home = await homeOn(await released());
  const versions = versionsIn((await home.hub.backup(join(home.root, 'hub.backup'))).file);
  expect(versions).toHaveLength(14);
  expect(versions).toEqual(expect.arrayContaining(versionsIn(join(FIXTURE, 'home.backup'))));
  await expectWholeAndCarryOn(home.hub, home.root);
  expect(await home.hub.verify()).toMatchObject({ sound: true });
});

test('its views keep their rows, their grants and what is built on them, and show what comes', async () => {
  const url = await released();
  await sql(
    url,
    `CREATE ROLE viewer LOGIN PASSWORD '${cluster.password}';
    CREATE VIEW public.mains AS SELECT * FROM geodelta_views.pipe;
    GRANT USAGE ON SCHEMA geodelta_views TO viewer;
    GRANT SELECT ON geodelta_views.pipe, public.mains TO viewer`,
  );
  const rowsOf = (view) => sql(url.replace('//postgres:', '//viewer:'), `SELECT * FROM ${view} ORDER BY fid`);
  const before = await rowsOf('geodelta_views.pipe');
  expect(before).toHaveLength(6);

  const home = await homeOn(url);
  // The first comes before the view is made again, and the second after.
  for (const id of [901, 902]) await home.load(gas(pipe(id, { Street: `${id}` })));
  for (const view of ['geodelta_views.pipe', 'public.mains'])
    expect(await rowsOf(view)).toMatchObject([...before, { Street: '901' }, { Street: '902' }]);
  expect(await sql(url, 'SELECT id FROM geodelta.features WHERE packed IS NOT NULL AND id = $1', ['902'])).toHaveLength(
    1,
  );
});

test('a snapshot from before the migration sees the new format, and all rows of the views', async () => {
  const url = await released();
  const reader = new pg.Client(url);
  await reader.connect();
  onTestFinished(() => reader.end());
  await reader.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
  const stores = await Promise.all([1, 2, 3, 4].map(() => PostgresStore.open(url)));
  await Promise.all(stores.map((store) => store.close()));
  const { rows } = await reader.query(
    'SELECT format, (SELECT count(*)::integer FROM geodelta_views.pipe) FROM geodelta.state',
  );
  expect(rows).toEqual([{ format: 3, count: 6 }]);
});

test('the migration waits for a reader of the older release, and does not hold up its next step', async () => {
  const url = await released();
  const reader = new pg.Client(url);
  await reader.connect();
  onTestFinished(() => reader.end());
  await reader.query('BEGIN; SELECT FROM geodelta.state, geodelta.records');
  const opening = PostgresStore.open(url);
  await vi.waitFor(
    async () => expect(await sql(url, 'SELECT FROM pg_locks WHERE NOT granted')).toHaveLength(1),
    20_000,
  );
  expect((await reader.query('SELECT extent FROM geodelta.features')).rowCount).toBe(13);
  await reader.query('COMMIT');
  await (await opening).close();
});

test('the migration files any extent under a cell that a search reads', async () => {
  const url = await released();
  const boxes = fc.sample(anyBox, 5000);
  // It cannot hold the largest ones.
  await sql(url, 'DROP INDEX geodelta.features_extent');
  await sql(
    url,
    `INSERT INTO geodelta.features (fid, kind, revision, checksum, derived, id, extent)
    SELECT 100 + n, 1, 1, 0, false, 'box ' || n, box(point(west, south), point(east, north))
    FROM unnest($1::float8[], $2::float8[], $3::float8[], $4::float8[]) WITH ORDINALITY AS b (west, south, east, north, n)`,
    [0, 1, 2, 3].map((side) => boxes.map((box) => box[side])),
  );
  await (await PostgresStore.open(url)).close();
  const cells = await sql(url, 'SELECT cell::float8 FROM geodelta.features WHERE fid > 100 ORDER BY fid');
  expect(boxes.filter((box, i) => !isCellOf(cells[i].cell, box))).toEqual([]);
});
