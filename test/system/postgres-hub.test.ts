import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { Home } from '../../src/sync/base/home.js';
import { deliver } from '../../src/sync/delivery/pipeline.js';
import { closeContext, reach } from '../../src/sync/hub/open.js';
import { fileSource } from '../../src/sync/io/source.js';
import { withWrite } from '../../src/sync/lifecycle/with-write.js';
import { stage, tidyOutbox } from '../../src/sync/mailbox/outbox.js';
import { run } from '../support/cli.js';
import { gas, pipe, point } from '../support/gas.js';
import { contentOf, makeHome, save, tempFolder } from '../support/home.js';
import { sql, useCluster } from '../support/postgres.js';

const cluster = useCluster();
const PARTNERS = 'partners: { a: {}, b: {} }\n';
const onPostgres = async () => makeHome(`store: ${await cluster.database()}\n${PARTNERS}`);
const withStore = (url) => ({ env: { ...process.env, GEODELTA_STORE: url } });

async function siteOf({ root }) {
  const context = await reach(new Home(root));
  onTestFinished(() => closeContext(context));
  return context;
}

/** The rows of a backup, but for its header and the size of its batches. */
async function dump(home) {
  const { file } = await home.hub.backup(join(home.root, 'hub.backup'));
  const text = gunzipSync(readFileSync(file)).toString();
  expect(text).not.toContain(cluster.password);
  const rows = text.trim().split('\n').slice(1).map(JSON.parse);
  return { file, rows: rows.flatMap((row) => row.versions ?? row.records?.map((pair) => [row.table, pair]) ?? row) };
}

test('a backup moves a hub to PostgreSQL and back, with history, cursors and open transactions', async () => {
  const first = await makeHome(PARTNERS);
  await first.load(gas([1, 2, 3].map((id) => pipe(id, { DN: '100', g: point(id, id) }))));
  await first.feed('b');
  const { writable, transaction } = await first.hub.checkout('a', { ids: ['1'] });
  await first.load(gas(pipe(2, { DN: '200' }), pipe(3, { c: 'd' })));
  const original = await dump(first);

  const second = await onPostgres();
  await second.hub.restore(original.file);
  const moved = await dump(second);
  const third = await makeHome(PARTNERS);
  await third.hub.restore(moved.file);
  for (const { rows } of [moved, await dump(third)]) {
    expect(rows).toHaveLength(original.rows.length);
    expect(rows).toEqual(expect.arrayContaining(original.rows));
  }

  for (const home of [second, third]) {
    expect(await home.hub.verify()).toMatchObject({ sound: true, revision: 2, features: 2, versions: 5 });
    const back = readFileSync(writable, 'utf8').replace('"100"', '"150"');
    expect(await home.checkin('a', back)).toMatchObject({ outcome: 'applied', transaction, updated: 1 });
    expect(await home.feed('b')).toMatchObject({
      'pipe 1': { DN: '150' },
      'pipe 2': { DN: '200' },
      'pipe 3': { mark: 'delete' },
    });
    expect(Object.keys(await home.state({ at: 1 }))).toHaveLength(3);
  }
});

test('a home moves in place, and its feeds go on', async () => {
  const home = await makeHome(PARTNERS);
  await home.load(gas(pipe(1)));
  await home.feed('b', { leave: true });
  const { file } = await dump(home);
  await home.restart(`store: ${await cluster.database()}\n${PARTNERS}`);
  await home.hub.restore(file);
  await home.load(gas(pipe(2)));
  expect(await home.feed('b', { leave: true })).toEqual({ 'pipe 2': { mark: 'insert' } });
  expect(home.list('b', 'outbox')).toEqual(['feed-000001.xml', 'feed-000002.xml']);
});

test('GEODELTA_STORE overrides the file, and forgetting it starts no empty store', async () => {
  const root = tempFolder();
  const [named, used] = [await cluster.database(), await cluster.database()];
  save(root, `store: ${named}\n`, 'geodelta.yaml');
  expect((await run(['--home', root, 'import', save(root, gas(pipe(1)))], withStore(used))).code).toBe(0);
  expect(await sql(used, 'SELECT head FROM geodelta.state')).toEqual([{ head: 1 }]);
  expect(await sql(named, "SELECT FROM pg_namespace WHERE nspname = 'geodelta'")).toEqual([]);
  save(root, '', 'geodelta.yaml');
  expect(await run(['--home', root, 'status'])).toMatchObject({
    code: 2,
    err: expect.stringContaining('GEODELTA_STORE'),
  });
  expect(existsSync(join(root, 'store'))).toBe(false);
});

test('a refused login shows no password', async () => {
  const root = tempFolder();
  save(root, '', 'geodelta.yaml');
  for (const url of [cluster.url.replace(cluster.password, `x${cluster.password}`), `${cluster.url}_missing`]) {
    const { code, out, err, json } = await run(['--home', root, '--json', 'status'], withStore(url));
    expect([code, json.problems[0].code]).toEqual([1, 'store-denied']);
    expect(out + err).not.toContain(cluster.password);
  }
});

test('the command finds the password in a password file, and says so where there is none', async () => {
  const root = tempFolder();
  save(root, `store: ${(await cluster.database()).replace(`:${cluster.password}`, '')}\n`, 'geodelta.yaml');
  const file = save(root, `*:*:*:postgres:${cluster.password}\n`);
  chmodSync(file, 0o600);
  // A command that leaves its socket open would wait for the server, and be killed.
  const status = (PGPASSFILE) =>
    run(['--home', root, 'status'], { env: { ...process.env, PGPASSFILE }, timeout: 30_000, killSignal: 'SIGKILL' });
  expect(await status(`${file}.missing`)).toMatchObject({
    code: 1,
    err: expect.stringContaining('asks for a password'),
  });
  expect(await status(file)).toMatchObject({ code: 0, err: '' });
});

test('a second taker of one arrival gets the first receipt, and raises no second notice', async () => {
  const home = await onPostgres();
  const notices = [];
  const observer = { noticed: (notice) => notices.push(notice), trouble: (cause) => notices.push(cause) };
  const source = await fileSource(home.file(gas(pipe('unknown', { c: 'd' }))));
  const sites = [await siteOf(home), await siteOf(home)];
  const receipts = await Promise.all(
    sites.map((context) =>
      deliver({ ...context, observer }, source, { mode: 'import', from: 'a', claim: 'one arrival' }),
    ),
  );
  expect(receipts).toMatchObject(Array(2).fill({ outcome: 'refused', delivery: 1 }));
  expect(notices).toMatchObject([{ event: 'rejection' }]);
  expect(home.list('a', 'outbox')).toEqual(['receipt-000001.txt']);
});

test('a writer that has lost its lock while writing a file spoils neither the file nor its copy', async () => {
  const home = await onPostgres();
  await home.load(gas(pipe(1, { DN: '100' })));
  const context = await siteOf(home);
  let sent = null;
  async function* slowly() {
    yield Buffer.from('stale');
    await sql(context.config.store, "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory'");
    sent = await home.hub.send('a');
    yield Buffer.from('stale');
  }
  const write = withWrite(context, (writer) =>
    stage(context, writer, { partner: 'a', name: 'feed-000001.xml', keep: true }, slowly()),
  );
  await expect(write).rejects.toMatchObject({ problems: [{ code: 'store-unavailable' }] });
  await tidyOutbox(context, 'a');
  for (const folder of [home.box('a', 'outbox'), context.home.sent('a')]) {
    expect(readdirSync(folder)).toEqual(['feed-000001.xml']);
    expect(await contentOf(join(folder, 'feed-000001.xml'))).toMatchObject({ 'pipe 1': { DN: '100' } });
  }
  expect(sent.number).toBe(1);
});

test('of check-outs made at once by several processes, one gets each feature', async () => {
  const home = await onPostgres();
  await home.load(gas([1, 2, 3].map((id) => pipe(id))));
  const results = await Promise.all([...'abab'].map((name) => run(['--home', home.root, '--json', 'checkout', name])));
  expect(results.reduce((sum, { json }) => sum + (json.features ?? 0), 0)).toBe(3);
});

test("a command removes the scratch folders of the dead, and leaves another's", async () => {
  const home = await onPostgres();
  const { scratch } = (await siteOf(home)).home;
  const dead = scratch.replace(`-${process.pid}-`, '-99999999-');
  for (const folder of [scratch, dead]) mkdirSync(folder, { recursive: true });
  expect((await run(['--home', home.root, 'status'])).code).toBe(0);
  expect([scratch, dead].map((folder) => existsSync(folder))).toEqual([true, false]);
});
