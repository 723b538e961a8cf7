import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PostgresStore } from '../../src/store/postgres/postgres-store.js';
import { playHistory } from '../simulation/history.js';
import { storeConformance } from '../store/conformance.js';
import { all, commit, draft, INFO, ref, spanning } from '../store/support.js';
import { sql, useCluster } from '../support/postgres.js';

const cluster = useCluster();

let reused = null;
storeConformance('PostgreSQL', async () => {
  reused ??= await cluster.database();
  return {
    open: () => PostgresStore.open(reused),
    remove: () => sql(reused, 'DROP SCHEMA geodelta, geodelta_views CASCADE'),
  };
});

async function open(url) {
  const store = await PostgresStore.open(url ?? (await cluster.database()));
  onTestFinished(() => store.close());
  return store;
}

const code = (name) => ({ problems: [{ code: name }] });
const noise = (length) => String.fromCodePoint(...Array.from({ length }, (_, i) => 0x4e00 + ((i * i * 7919) % 20_000)));

test('histories of check-outs and merges agree with the model', async () => {
  for (let seed = 1; seed <= Number(process.env.SIMULATION_HISTORIES ?? 8); seed++)
    await playHistory(seed, { prefix: `store: ${await cluster.database()}` });
});

test('stores that open a new database at once migrate it once, and take turns', async () => {
  const url = await cluster.database();
  const stores = await Promise.all([1, 2, 3, 4].map(() => open(url)));
  const revisions = await Promise.all(
    stores.map((store, i) => commit(store, [draft('1', `${i}`), draft(`x${i}`, '')])),
  );
  expect(revisions.sort()).toEqual([1, 2, 3, 4]);
  expect(await stores[0].read(async (reader) => reader.size)).toBe(5);
});

test('a newer format is refused untouched, also by a store that is open', async () => {
  const url = await cluster.database();
  const store = await open(url);
  await sql(url, 'UPDATE geodelta.state SET format = 99');
  await expect(PostgresStore.open(url)).rejects.toMatchObject(code('store-too-new'));
  await expect(commit(store, [draft('1', 'a')])).rejects.toMatchObject(code('store-too-new'));
  expect(await sql(url, 'SELECT format, head FROM geodelta.state')).toEqual([{ format: 99, head: 0 }]);
});

test('texts that are too long for an index, or that PostgreSQL has no characters for, come back', async () => {
  const store = await open();
  const [kind, long] = [noise(3000), noise(4000)];
  const drafts = ['a', 'b'].map((end) => ({
    ...draft(long + end, `\0 \ud800 \\u0000 ${end}`, kind),
    uses: [ref(long)],
  }));
  const value = { b: '\0', 2: 1, a: null };
  await store.write(async (writer) => {
    await writer.put(drafts);
    await writer.setRecords(
      't',
      [`${long}b`, `${long}a1`, `${long}a2`, 'z'].map((key) => [key, value]),
    );
    await writer.seal(INFO);
  });
  await store.read(async (reader) => {
    expect(await reader.newest(drafts)).toMatchObject(drafts);
    expect(await reader.users([ref(long)])).toEqual([drafts.map(({ id }) => ref(id, kind))]);
    expect(JSON.stringify(await reader.records('t', [`${long}b`, long]))).toBe(JSON.stringify([value, undefined]));
    const keys = (await all(reader.scanRecords('t', { prefix: `${long}a` }))).map(([key]) => key);
    expect(keys).toEqual([`${long}a1`, `${long}a2`]);
  });
});

test.each([
  ["UPDATE geodelta.features SET body = body || 'x'", /newest version has been altered/],
  ["UPDATE geodelta.history SET body = body || 'x'", /revision 1 has been altered/],
  ["UPDATE geodelta.features SET packed = '=c'", /newest version has been altered/],
  ["UPDATE geodelta.history SET packed = '=c'", /revision 1 has been altered/],
  [
    'UPDATE geodelta.features SET shape = set_bit(shape, 130, 1 - get_bit(shape, 130))',
    /newest version has been altered/,
  ],
  ['UPDATE geodelta.history SET shape = NULL', /revision 1 has been altered/],
  ['UPDATE geodelta.features SET cell = NULL', /spatial index/],
  ['UPDATE geodelta.features SET cell = cell + 1', /spatial index/],
  ['DELETE FROM geodelta.links', /link index/],
  ['DELETE FROM geodelta.features', /there are 0 features/],
])('the audit notices: %s', async (statement, message) => {
  const url = await cluster.database();
  const store = await open(url);
  for (const value of 'ab') await commit(store, [{ ...spanning('1', [0.1, -1e-7, 1e21, 3], value), uses: [ref('2')] }]);
  const found = [];
  await store.read((reader) => reader.audit(({ message }) => found.push(message)));
  expect(found).toEqual([]);
  await sql(url, statement);
  await store.read((reader) => reader.audit(({ message }) => found.push(message)));
  expect(found).toEqual([expect.stringMatching(message)]);
});

test('a crash in the middle of a bulk load fails the write, and the store carries on', async () => {
  const store = await open();
  await commit(store, [draft('kept', 'a')]);
  let crashed = null;
  const write = store.write(async (writer) => {
    for (let round = 0; ; round++) {
      if (round === 5) crashed = sleep(20).then(() => cluster.crash());
      await writer.put(
        Array.from({ length: 1000 }, (_, i) => draft(`${round}-${i}`, 'x'.repeat(900))),
        true,
      );
    }
  });
  await expect(write).rejects.toMatchObject(code('store-unavailable'));
  await crashed;
  await expect(store.read(async () => {})).rejects.toMatchObject(code('store-unavailable'));
  await cluster.start();
  expect(await commit(store, [draft('later', 'b')])).toBe(2);
  expect(await store.read(async (reader) => reader.size)).toBe(2);
});

const LATE = ['features_cell', 'features_fid', 'features_key', 'features_revision'];

async function lateIndexes(url) {
  const rows = await sql(url, 'SELECT indexname FROM pg_indexes WHERE indexname = ANY ($1) ORDER BY 1', [LATE]);
  return rows.map(({ indexname }) => indexname);
}

const loadFirst = (store) =>
  store.write(async (writer) => {
    await writer.put([spanning('1', [0, 0, 1, 1])], true);
    await writer.seal(INFO);
  });

test.each([
  ['its own process', (store) => store.upkeep(undefined)],
  ['a write that reads features', (store) => store.write((writer) => writer.newest([ref('1')]))],
  [
    'a write that starts again, and reads features under an open scan of records',
    (store) =>
      store.write(async (writer) => {
        await writer.newest([ref('1')]);
        await writer.discard();
        await writer.setRecords(
          'notes',
          Array.from({ length: 1500 }, (_, n) => [`${n}`, n]),
        );
        for await (const _ of writer.scanRecords('notes')) await writer.newest([ref('1')]);
      }),
  ],
  ['the next process, where that one has died', (_, url) => open(url)],
])('the indexes that a first load puts off are made by %s', async (_, next) => {
  const url = await cluster.database();
  const store = await open(url);
  await loadFirst(store);
  expect(await lateIndexes(url)).toEqual([]);
  await next(store, url);
  expect(await lateIndexes(url)).toEqual(LATE);
});

test('a write that only keeps books leaves those indexes to be made beside the index of the views', async () => {
  const url = await cluster.database();
  const store = await open(url);
  await loadFirst(store);
  await store.write((writer) => writer.setRecords('notes', [['a', 1]]));
  expect(await lateIndexes(url)).toEqual([]);
});

test('until then, a reader passes over the table once for all that it asks', async () => {
  const url = await cluster.database();
  const store = await PostgresStore.open(url);
  const drafts = Array.from({ length: 50 }, (_, n) => draft(`${n}`, `${n}`, n % 2 ? 'odd' : 'even'));
  await store.write(async (writer) => {
    await writer.put(drafts, true);
    await writer.seal(INFO);
  });
  await store.read(async (reader) => {
    expect(await reader.newest([...drafts, ref('1', 'even')])).toMatchObject([...drafts, undefined]);
    expect(await reader.at(drafts.map((each) => ({ ...each, revision: 1 })))).toMatchObject(drafts);
  });
  await store.close();
  const counts = "SELECT seq_tup_read::integer FROM pg_stat_user_tables WHERE relname = 'features'";
  await vi.waitFor(async () => expect(await sql(url, counts)).toMatchObject([{ seq_tup_read: 100 }]), 20_000);
});

test('a first write that looks up what it has written makes the indexes of the keys, and finds it', async () => {
  const url = await cluster.database();
  const store = await open(url);
  await store.write(async (writer) => {
    await writer.put([draft('1', 'a')], true);
    expect(await writer.newest([ref('1')])).toMatchObject([draft('1', 'a')]);
    await writer.seal(INFO);
  });
  expect(await lateIndexes(url)).toEqual(['features_fid', 'features_key']);
});

test('features can be changed in a database that publishes all its tables', async () => {
  const url = await cluster.database();
  const store = await open(url);
  await sql(url, 'CREATE PUBLICATION everything FOR ALL TABLES');
  await commit(store, [draft('1', 'a')]);
  expect(await commit(store, [draft('1', 'b')])).toBe(2);
});

test('an index that cannot be made is reported, changes no answer, and is made later', async () => {
  const url = await cluster.database();
  const store = await open(url);
  await loadFirst(store);
  await sql(
    url,
    `CREATE FUNCTION refuse() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
    CREATE EVENT TRIGGER refuse ON ddl_command_start WHEN TAG IN ('CREATE INDEX') EXECUTE FUNCTION refuse()`,
  );
  expect(await store.upkeep(undefined)).toMatchObject([{ code: 'index-failed' }]);
  expect(await (await open(url)).read((reader) => all(reader.near([1, 1, 2, 2])))).toEqual([ref('1')]);
  await sql(url, 'DROP EVENT TRIGGER refuse');
  expect(await store.upkeep(undefined)).toEqual([]);
  expect(await lateIndexes(url)).toEqual(LATE);
});
