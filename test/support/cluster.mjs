// A throw-away PostgreSQL cluster on loopback, for the system tests and the benchmark.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import {
  chownSync,
  existsSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

const DEBIAN = '/usr/lib/postgresql';

/** Debian keeps the server's programs off the path. */
function program(name) {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  return versions.map((version) => join(DEBIAN, version, 'bin', name)).find(existsSync) ?? name;
}

/** The server refuses to run as root. */
function owner() {
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  return process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export async function sql(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/**
 * `settings` are the server's, as `{ fsync: 'off' }`. `files` go into its data folder, by name: `server.crt`,
 * `pg_hba.conf` or `standby.signal`, for example.
 */
export async function startCluster(settings = {}, files = {}, password = randomBytes(12).toString('hex')) {
  const folder = mkdtempSync(join(tmpdir(), 'geodelta-postgres-'));
  const as = { ...owner(), cwd: folder };
  const [data, log, secret] = ['data', 'log', 'secret'].map((name) => join(folder, name));
  writeFileSync(secret, password);
  if (as.uid) for (const path of [folder, secret]) chownSync(path, as.uid, as.gid);
  const setUp = ['-U', 'postgres', '--pwfile', secret, '-A', 'scram-sha-256', '-E', 'UTF8', '--no-locale', '--no-sync'];
  execFileSync(program('initdb'), ['-D', data, ...setUp], as);
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(data, name), content, { mode: 0o600 });
    if (as.uid) chownSync(join(data, name), as.uid, as.gid);
  }

  const port = await freePort();
  const urlOf = (name) => `postgres://postgres:${password}@127.0.0.1:${port}/${name}`;
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: folder, ...settings };
  const options = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  let server;
  let databases = 0;
  const abandon = () => server.kill('SIGQUIT');
  const running = () => server.exitCode === null && server.signalCode === null;

  const cluster = {
    password,
    port,
    folder,
    url: urlOf('postgres'),
    async start() {
      server = spawn(program('postgres'), ['-D', data, ...options], {
        ...as,
        stdio: ['ignore', 'ignore', openSync(log, 'a')],
      });
      while (!(await sql(cluster.url, 'SELECT 1').catch(() => false))) {
        if (!running()) throw new Error(`PostgreSQL did not start: ${readFileSync(log, 'utf8')}`);
        await sleep(50);
      }
    },
    /** Without a checkpoint, as in a crash. */
    async crash() {
      if (!running()) return;
      abandon();
      await once(server, 'exit');
    },
    /** The URL of a new, empty database. */
    async database({ postgis = false } = {}) {
      const name = `test_${++databases}`;
      await sql(cluster.url, `CREATE DATABASE ${name}`);
      if (postgis) await sql(urlOf(name), 'CREATE EXTENSION postgis');
      return urlOf(name);
    },
    async remove() {
      await cluster.crash();
      process.off('exit', abandon);
      rmSync(folder, { recursive: true, force: true });
    },
  };
  process.on('exit', abandon);
  await cluster.start();
  return cluster;
}
