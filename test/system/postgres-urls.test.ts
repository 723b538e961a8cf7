// Connection URLs against real servers on loopback. Where we mean to do as psql does, psql is asked as well.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { Pools } from '../../src/store/postgres/pools.js';
import { PostgresStore } from '../../src/store/postgres/postgres-store.js';
import { all, commit, draft } from '../store/support.js';
import { run } from '../support/cli.js';
import { freePort, sql, startCluster } from '../support/cluster.mjs';
import { save, tempFolder } from '../support/home.js';

const PASSWORD = 'only-for-this-test';
const certificates = mkdtempSync(join(tmpdir(), 'geodelta-tls-'));

/** A self-signed certificate for the address 127.0.0.1, and so not for the name localhost. */
function certificate(name) {
  const [crt, key] = ['crt', 'key'].map((extension) => join(certificates, `${name}.${extension}`));
  const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`;
  execFileSync('openssl', [...request.split(' '), '-out', crt, '-keyout', key], { stdio: 'pipe' });
  return { 'server.crt': readFileSync(crt), 'server.key': readFileSync(key) };
}

/** On the server with TLS, the database tls_only takes nothing else, and plain_only takes no TLS. */
const HBA = `hostnossl tls_only all 127.0.0.1/32 reject
hostssl plain_only all 127.0.0.1/32 reject
host all all 127.0.0.1/32 scram-sha-256
local all all scram-sha-256
`;

const servers = {};
const ports = {};
beforeAll(async () => {
  const start = (settings, files) => startCluster({ fsync: 'off', ...settings }, files, PASSWORD);
  certificate('other');
  servers.plain = await start();
  servers.tls = await start({ ssl: 'on' }, { ...certificate('own'), 'pg_hba.conf': HBA });
  servers.standby = await start({}, { 'standby.signal': '' });
  for (const name of ['tls_only', 'plain_only']) await sql(servers.tls.url, `CREATE DATABASE ${name}`);
  for (const [name, { port }] of Object.entries(servers)) ports[name] = port;
  ports.down = await freePort();
}, 180_000);
afterAll(async () => {
  for (const server of Object.values(servers)) await server.remove();
  rmSync(certificates, { recursive: true });
});

/** Fills in `{server}` with its address, `<server>` with its port, and `own.crt` or `other.crt` with its path. */
const urlOf = (pattern) =>
  `postgres://postgres:${PASSWORD}@${pattern}`
    .replace(/\{(\w+)\}/g, '127.0.0.1:<$1>')
    .replace(/<(\w+)>/g, (_, name) => ports[name])
    .replace(/\w+\.crt/, (name) => join(certificates, name))
    .replace('SOCKET', encodeURIComponent(servers.tls.folder));

const WHERE = `SELECT current_setting('port') || ' ' || ssl AS place FROM pg_stat_ssl WHERE pid = pg_backend_pid()`;
const place = (server, tls) => `${ports[server]} ${tls}`;

/** The port that a URL leads to and whether TLS is used, or the problem. */
async function reached(pattern) {
  const pools = new Pools(urlOf(pattern), 1);
  try {
    const client = await pools.connect();
    const { rows } = await client.query(WHERE).finally(() => client.release());
    return rows[0].place;
  } catch (cause) {
    return cause.problems[0];
  } finally {
    await pools.close();
  }
}

const psql = (pattern) => spawnSync('psql', ['-XAtw', '-c', WHERE, urlOf(pattern)], { encoding: 'utf8' }).stdout.trim();

test.each([
  ['{plain}/postgres', 'plain', false],
  ['{plain}/postgres?sslmode=prefer', 'plain', false],
  ['{plain}/postgres?sslmode=allow', 'plain', false],
  ['{plain}/postgres?sslmode=prefer&sslrootcert=missing.crt', 'plain', false],
  ['{tls}/postgres?sslmode=prefer', 'tls', true],
  ['{tls}/postgres?sslmode=allow', 'tls', false],
  ['{tls}/postgres?sslmode=disable', 'tls', false],
  ['{tls}/plain_only?sslmode=prefer', 'tls', false],
  ['{tls}/tls_only?sslmode=allow', 'tls', true],
  ['{tls}/tls_only', 'tls', true],
  ['{tls}/postgres?sslmode=require&sslrootcert=own.crt', 'tls', true],
  ['{tls}/postgres?sslmode=verify-full&sslrootcert=own.crt', 'tls', true],
  ['localhost:<tls>/postgres?sslmode=verify-ca&sslrootcert=own.crt', 'tls', true],
  ['SOCKET:<tls>/postgres?sslmode=require', 'tls', false],
  ['/postgres?host=SOCKET&port=<tls>', 'tls', false],
  ['{tls}?dbname=tls_only', 'tls', true],
  ['{down},{plain}/postgres?connect_timeout=5', 'plain', false],
  ['{down},{standby},{tls}/postgres?target_session_attrs=read-write&sslmode=prefer', 'tls', true],
  ['{standby},{plain}/postgres?target_session_attrs=primary', 'plain', false],
  ['{plain},{standby}/postgres?target_session_attrs=read-only', 'standby', false],
  ['{plain},{standby}/postgres?target_session_attrs=standby', 'standby', false],
  ['{plain},{standby}/postgres?target_session_attrs=prefer-standby', 'standby', false],
  ['{down},{plain}/postgres?target_session_attrs=prefer-standby', 'plain', false],
  ['/postgres?host=127.0.0.1,127.0.0.1&port=<standby>,<plain>&target_session_attrs=read-write', 'plain', false],
])('%s leads where it leads psql', async (pattern, server, tls) => {
  expect([await reached(pattern), psql(pattern)]).toEqual([place(server, tls), place(server, tls)]);
});

test.each([
  ['{plain}/postgres?sslmode=require', 'store-denied', /does not support SSL/],
  ['{tls}/tls_only?sslmode=disable', 'store-denied', /pg_hba.conf rejects/],
  ['{tls}/postgres?sslmode=require&sslrootcert=other.crt', 'store-denied', /certificate/],
  ['{tls}/postgres?sslmode=verify-ca&sslrootcert=other.crt', 'store-denied', /certificate/],
  ['{tls}/postgres?sslmode=verify-ca', 'store-denied', /certificate/],
  ['localhost:<tls>/postgres?sslmode=verify-full&sslrootcert=own.crt', 'store-denied', /does not match/],
  ['{plain},{tls}/tls_only', 'store-denied', /"tls_only" does not exist/],
  ['{standby}/postgres?target_session_attrs=primary', 'store-unavailable', /: not a primary server/],
  ['{down},{standby}/postgres?target_session_attrs=read-write', 'store-unavailable', /ECONNREFUSED.*not a read-write/],
])('%s fails, as it does in psql', async (pattern, code, message) => {
  expect(await reached(pattern)).toMatchObject({ code, message: expect.stringMatching(message) });
  expect(psql(pattern)).toBe('');
});

test.each([
  '{tls}/postgres?sslmode=require',
  '{tls}/postgres?sslmode=require&sslrootcert=system',
  'localhost:<tls>/postgres?sslmode=require&sslrootcert=own.crt',
  '{tls}/postgres?ssl=true',
])('%s verifies the server', async (pattern) => {
  expect(await reached(pattern)).toMatchObject({ code: 'store-denied', message: expect.stringMatching(/certificate/) });
});

test.each(['sslmode=no-verify', 'sslmode=require&uselibpqcompat=true'])(
  "the driver's own %s encrypts without verifying",
  async (query) => expect(await reached(`{tls}/postgres?${query}`)).toBe(place('tls', true)),
);

test('of several hosts, the primary is taken unless the URL asks for another', async () => {
  expect(await reached('{standby},{plain}/postgres')).toBe(place('plain', false));
});

test('a misspelt target_session_attrs is refused, with the values that it may have', async () => {
  await expect(PostgresStore.open(urlOf('{plain}/postgres?target_session_attrs=master'))).rejects.toMatchObject({
    problems: [{ code: 'bad-config', message: expect.stringContaining('read-write, read-only, primary') }],
  });
});

test('PGSSLMODE counts where the URL has no sslmode', async () => {
  vi.stubEnv('PGSSLMODE', 'prefer');
  onTestFinished(() => vi.unstubAllEnvs());
  expect(await reached('{plain}/postgres')).toBe(place('plain', false));
  expect(await reached('{tls}/postgres')).toBe(place('tls', true));
  expect(await reached('{tls}/postgres?sslmode=disable')).toBe(place('tls', false));
});

test('the command imports over verified TLS, past a host that is down, and prints no warning', async () => {
  const home = tempFolder();
  save(home, `store: ${urlOf('{down},{tls}/tls_only?sslmode=require&sslrootcert=own.crt')}\n`, 'geodelta.yaml');
  const result = await run(['--home', home, '--json', 'import', 'examples/gas/network.xml']);
  expect(result).toMatchObject({ code: 0, err: '', json: { inserted: 11 } });
});

test('a store works where standard_conforming_strings is off', async () => {
  const url = await servers.plain.database();
  await sql(url, `ALTER DATABASE ${url.split('/').at(-1)} SET standard_conforming_strings = off`);
  const store = await PostgresStore.open(url);
  onTestFinished(() => store.close());
  const records = [
    ['a\\', '\\'],
    ['aż', "'"],
  ];
  await store.write((writer) => writer.setRecords('notes', [...records, ['b', '']]));
  expect(await store.read((reader) => all(reader.scanRecords('notes', { prefix: 'a' })))).toEqual(records);
});

// This one comes last, since it stops one server and promotes another.
test('an open store, and its listener, follow a failover', async () => {
  const url = urlOf('{plain},{standby}/postgres?target_session_attrs=read-write');
  const store = await PostgresStore.open(url);
  onTestFinished(() => store.close());
  const heard = [];
  store.listen((news) => heard.push(news));
  await vi.waitFor(() => expect(heard).toEqual(['connected']), 20_000);

  await servers.plain.crash();
  await expect(commit(store, [draft('1', 'a')])).rejects.toMatchObject({ problems: [{ code: 'store-unavailable' }] });
  await sql(servers.standby.url, 'SELECT pg_promote()');
  // The standby is no copy of the primary, so it has yet to get the tables.
  await (await PostgresStore.open(url)).close();
  await vi.waitFor(() => expect(heard).toEqual(['connected', 'connected']), 20_000);
  expect(await commit(store, [draft('1', 'a')])).toBe(1);
  expect(await sql(servers.standby.url, 'SELECT head FROM geodelta.state')).toEqual([{ head: 1 }]);
});
