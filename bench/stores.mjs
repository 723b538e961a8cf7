// A store has a `label` for job names, and opens, makes, copies, settles and measures the store of a home.
import { copyFileSync, linkSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startCluster } from '../test/support/cluster.mjs';
import { run } from './processes.mjs';

/** LevelDB never rewrites a table, so a link to one is as good as a copy. */
function copyFolder(from, to) {
  mkdirSync(to, { recursive: true, mode: statSync(from).mode });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const copy = entry.isDirectory() ? copyFolder : entry.name.endsWith('.ldb') ? linkSync : copyFileSync;
    copy(join(from, entry.name), join(to, entry.name));
  }
}

function bytesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => statSync(join(folder, name), { throwIfNoEntry: false }))
    .reduce((sum, stats) => sum + (stats?.isFile() ? stats.size : 0), 0);
}

export const level = {
  label: '',
  open() {},
  create() {},
  copy: copyFolder,
  bytes: (home) => bytesIn(join(home, 'store')),
  /** Holds the store open until it has replayed its log and stopped compacting. */
  settle: (home, build) =>
    build.withHub(home, async (hub) => {
      await hub.status();
      for (let last; last !== level.bytes(home); await sleep(300)) last = level.bytes(home);
    }),
};

/**
 * Gives each home a database of its own on the server, or on a throw-away cluster if there is none. `close` drops those
 * databases, and no others.
 */
export function postgres(givenServer) {
  let cluster;
  let server;
  const databases = new Map();
  const sql = (url, text) => run(['psql', '-XAtq', '-v', 'ON_ERROR_STOP=1', '-d', url, '-c', text]).trim();
  const drop = (name) => sql(server, `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
  const urlOf = (key) => {
    const url = new URL(server);
    url.protocol = 'postgresql:';
    url.pathname = databases.get(key);
    return url.href;
  };

  /** A new database in place of the key's last one: with PostGIS and nothing else, or a copy of another key's. */
  function database(key, original) {
    if (databases.has(key)) drop(databases.get(key));
    const name = databases.get(key) ?? `geodelta_bench_${process.pid}_${databases.size}`;
    sql(server, `CREATE DATABASE ${name}${original ? ` TEMPLATE ${databases.get(original)}` : ''}`);
    databases.set(key, name);
    sql(urlOf(key), 'CREATE EXTENSION IF NOT EXISTS postgis');
    sql(server, 'CHECKPOINT');
    return urlOf(key);
  }

  function create(home, original) {
    const config = join(home, 'geodelta.yaml');
    const rest = readFileSync(config, 'utf8').replace(/^store:.*\n/m, '');
    writeFileSync(config, `store: ${JSON.stringify(database(home, original))}\n${rest}`, { mode: 0o600 });
  }

  return {
    label: 'PostgreSQL: ',
    async open() {
      if (!givenServer) cluster ??= await startCluster();
      server = givenServer || cluster.url;
    },
    create,
    copy(from, to) {
      copyFolder(from, to);
      create(to, from);
    },
    bytes: (home) => Number(sql(urlOf(home), 'SELECT pg_database_size(current_database())')),
    settle: (home) => sql(urlOf(home), 'VACUUM ANALYZE'),
    database,
    sql,
    version: () => server && sql(server, 'SHOW server_version'),
    async close() {
      for (const name of databases.values()) drop(name);
      await cluster?.remove();
    },
  };
}
