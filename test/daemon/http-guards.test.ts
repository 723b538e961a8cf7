import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { run, startDaemon, until } from '../support/cli.js';
import { gas, pipe, point } from '../support/gas.js';
import { save, tempFolder } from '../support/home.js';
import { send, serve } from './http-support.js';

const OPEN = ['/', '/api/v1/openapi.json', '/app.css', '/app.js', '/health', '/portal', '/portal.css', '/portal.js'];
const VALUES = { partner: 'a', name: 'feed-000001.xml', transaction: 'T1', number: '1', id: 'abc' };

test('every route turns away no token, a wrong one, a revoked one and that of another partner', async () => {
  const { hub, client, owner, a, b, load, list, log } = await serve('port: 0, rates: { wrong-tokens: 10000 }');
  await load(gas(pipe(1, { g: point(1, 1) })));
  await hub.send('a');
  await hub.checkout('a');
  const revoked = [await hub.createToken(), await hub.createToken({ partner: 'a' })];
  for (const { id, token } of revoked) {
    expect((await client(token).get('partners/a/outbox')).status).toBe(200);
    await hub.revokeToken(id);
  }
  const before = list('a', 'outbox');

  const { paths } = (await client().get('/api/v1/openapi.json')).json;
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { security }]) => ({ path, method: method.toUpperCase(), security })),
  );
  const guarded = routes.filter(({ path }) => !OPEN.includes(path));
  expect(
    routes
      .filter(({ security }) => security.length === 0)
      .map(({ path }) => path)
      .sort(),
  ).toEqual(OPEN);
  expect(guarded.length).toBeGreaterThan(20);
  const ask = async (who, { method, path }) =>
    (await who.call(method)(path.replace(/{(\w+)}/g, (_, name) => VALUES[name]))).status;

  const strangers = [undefined, 'wrong', `${owner.token}x`, ...revoked.map(({ token }) => token)].map(client);
  for (const route of guarded.flatMap((one) => (one.method === 'GET' ? [one, { ...one, method: 'HEAD' }] : [one]))) {
    const label = `${route.method} ${route.path}`;
    for (const stranger of strangers) expect(await ask(stranger, route), label).toBe(401);
    if (route.path === '/api/v1/session') continue;
    expect(await ask(b, route), label).toBe(403);
    if (!route.path.includes('/partners/')) expect(await ask(a, route), label).toBe(403);
  }
  expect(list('a', 'outbox')).toEqual(before);
  expect((await hub.status()).transactions).toMatchObject([{ state: 'open', deadline: null }]);

  for (const route of guarded) {
    for (const who of route.path.includes('/partners/') ? [a, owner] : [owner])
      expect([200, 204, 400, 404, 409], route.path).toContain(await ask(who, route));
  }
  for (const path of ['status', 'nowhere']) await client().get(`${path}?access_token=${owner.token}`);
  expect(log.filter(({ status }) => status === 401).length).toBeGreaterThan(100);
  expect(JSON.stringify(log)).not.toContain('gd_');
});

test.each([
  [{ host: 'other.example' }, 'foreign-host'],
  [{ host: 'localhost.other.example' }, 'foreign-host'],
  [{ host: 'hub.example:1@other.example' }, 'foreign-host'],
  [{ origin: 'https://other.example' }, 'cross-site'],
  [{ origin: 'null' }, 'cross-site'],
  [{ host: 'localhost:8440', origin: 'http://localhost:3000' }, 'cross-site'],
  [{ 'sec-fetch-site': 'cross-site' }, 'cross-site'],
  [{ 'sec-fetch-site': 'same-site' }, 'cross-site'],
  [{ host: 'HUB.example', origin: 'https://hub.example', 'sec-fetch-site': 'same-origin' }, undefined],
  [{ host: '[::1]:8440' }, undefined],
])('a request with %j gets %s', async (headers, expected) => {
  const { owner } = await serve('port: 0, hosts: [Hub.example]');
  for (const path of ['status', '/health']) {
    const answer = await owner.get(path, undefined, headers);
    expect([answer.status, answer.code]).toEqual([expected ? 403 : 200, expected]);
    expect(answer.headers['content-security-policy']).toContain("default-src 'none'; script-src 'self';");
    expect(answer.headers['x-content-type-options']).toBe('nosniff');
  }
});

test('a link from elsewhere opens the page, and nothing else', async () => {
  const { client, owner } = await serve();
  const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' };
  expect(await client().get('/', undefined, link)).toMatchObject({
    status: 200,
    text: expect.stringContaining('app.js'),
  });
  expect((await client().get('/app.js')).headers['content-type']).toContain('text/javascript');
  expect((await owner.get('status', undefined, link)).status).toBe(403);
});

test('wrong calls are explained, and none can name a path', async () => {
  const { owner, root, load, hub } = await serve();
  await load(gas(pipe(1)));
  const file = join(root, 'geodelta.yaml');
  const json = { 'content-type': 'application/json' };
  for (const [status, code, method, ...args] of [
    [400, 'bad-call', 'post', 'checkouts', { partner: 'a', polygon: file }],
    [400, 'bad-call', 'post', `checkouts?polygon=${file}`, { partner: 'a' }],
    [400, 'bad-call', 'post', 'transactions/T1/resolve', { take: 'hub', file }],
    [400, 'bad-call', 'post', 'checkouts', { partner: 'a', bbox: [2, 0, 1, 1] }],
    [400, 'bad-call', 'post', 'checkouts', { partner: 'a', polygon: Array(3).fill([0, 0]) }],
    [400, 'bad-call', 'post', 'checkouts', '{', json],
    [400, 'bad-call', 'post', 'checkouts', '[]', json],
    [415, 'bad-call', 'post', 'checkouts', 'partner=a', { 'content-type': 'text/plain' }],
    [400, 'bad-call', 'get', 'features?bbox=1,2,,4'],
    [400, 'bad-call', 'get', 'deliveries?limit=-1'],
    [400, 'bad-call', 'get', 'partners/a/outbox/%ff'],
    [404, 'unknown-partner', 'get', 'partners/..%2F.sent/outbox'],
    [404, 'unknown-transaction', 'post', 'transactions/T9/cancel'],
    [404, 'unknown-delivery', 'get', 'deliveries/9'],
    [404, 'unknown-revision', 'get', 'revisions/9/changes'],
    [404, 'no-such-route', 'get', '/../geodelta.yaml'],
    [422, 'unknown-id', 'post', 'checkouts', { partner: 'a', ids: ['9'] }],
  ])
    expect(await owner[method](...args), JSON.stringify(args)).toMatchObject({ status, code });
  expect((await hub.status()).transactions).toEqual([]);
});

test('an outbox gives only its own finished files, and their names stay text', async () => {
  const { a, box, root, list } = await serve();
  const outbox = box('a', 'outbox');
  const odd = `ž "x"; <script>'.txt`;
  for (const name of [odd, '.hidden', 'copy.part']) save(outbox, 'content', name);
  save(box('b', 'outbox'), 'of b', 'b.txt');
  symlinkSync(join(root, 'geodelta.yaml'), join(outbox, 'link.xml'));
  mkdirSync(join(outbox, 'folder'));
  expect((await a.get('partners/a/outbox')).json.files).toMatchObject([{ name: odd, size: 7 }]);
  for (const name of [
    '.hidden',
    'copy.part',
    'link.xml',
    'folder',
    '..',
    '../../b/outbox/b.txt',
    'x\0',
    'x'.repeat(300),
  ]) {
    for (const method of [a.get, a.delete])
      expect((await method(`partners/a/outbox/${encodeURIComponent(name)}`)).status, name).toBe(404);
  }
  expect([list('a', 'outbox').length, list('b', 'outbox')]).toEqual([5, ['b.txt']]);
  const { text, headers } = await a.get(`partners/a/outbox/${encodeURIComponent(odd)}`);
  expect([text, headers['content-type'], headers['content-disposition']]).toEqual([
    'content',
    'application/octet-stream',
    `attachment; filename="___x____script__.txt"; filename*=UTF-8''%C5%BE%20%22x%22%3B%20%3Cscript%3E%27.txt`,
  ]);
});

test('an upload that is too large, broken off or badly named leaves nothing', async () => {
  const { a, root, url, hub, list } = await serve('port: 0, upload: 1KB');
  const path = '/api/v1/partners/a/deliveries?name=';
  for (const headers of [{}, { 'transfer-encoding': 'chunked' }])
    expect(await a.post(`${path}x`, gas(pipe(1)).padEnd(1025), headers)).toMatchObject({
      status: 413,
      code: 'upload-too-large',
    });
  for (const name of ['', '../x', '.x', 'a\\b', 'a\r\nb', 'ž'.repeat(101)])
    expect((await a.post(path + encodeURIComponent(name), gas(pipe(1)))).status, name).toBe(400);

  const uploads = () => readdirSync(join(root, '.geodelta', 'scratch'));
  const broken = request(`${url()}${path}x`, { method: 'POST', headers: { authorization: `Bearer ${a.token}` } });
  broken.on('error', () => {}).write(gas(pipe(1)));
  await until(() => expect(uploads()).toHaveLength(1));
  broken.destroy();
  await until(() => expect(uploads()).toEqual([]));
  expect([(await hub.status()).revision, list('a', 'archive'), list('a', 'rejected')]).toEqual([0, [], []]);
  expect((await a.post(`${path}x`, gas(pipe(1)).padEnd(1024))).json).toMatchObject({ delivery: 1, inserted: 1 });
});

test('a missing folder fails the health check, and only the owner learns its path', async () => {
  const { client, owner, a, box, root } = await serve();
  expect(await client().get('/health')).toMatchObject({ status: 200, text: '{"status":"ok"}' });
  renameSync(box('a', 'outbox'), join(root, 'away'));
  expect(await client().get('/health')).toMatchObject({ status: 503, text: '{"status":"failing"}' });
  expect(await owner.get('partners/a/outbox')).toMatchObject({ status: 503, text: expect.stringContaining(root) });
  expect(await a.get('partners/a/outbox')).toMatchObject({ status: 503, text: expect.not.stringContaining(root) });
});

test('a store that cannot be read fails the health check', async () => {
  const { client, daemon } = await serve();
  const { context } = daemon;
  daemon.context = { ...context, store: { read: () => Promise.reject(new Error('unreadable')) } };
  expect((await client().get('/health')).status).toBe(503);
  daemon.context = context;
});

test('a reload applies changes, and keeps the old address if the new one is taken', async () => {
  const { daemon, configure, owner, a, url } = await serve();
  const first = url();
  configure('port: 0, hosts: hub.example', 'partners: { b: }');
  await daemon.reload();
  expect(url()).toBe(first);
  expect((await owner.get('status', undefined, { host: 'hub.example' })).status).toBe(200);
  expect((await a.get('partners/a/outbox')).status).toBe(401);

  const squatter = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const { port } = squatter.address();
  configure(`port: ${port}`);
  await expect(daemon.reload()).rejects.toMatchObject({ problems: [{ code: 'cannot-listen' }] });
  expect((await owner.get('status')).status).toBe(200);
  await once(squatter.close(), 'close');
  await daemon.reload();
  expect(url()).toBe(`http://127.0.0.1:${port}`);
  expect((await owner.get('status')).status).toBe(200);

  configure('');
  await daemon.reload();
  expect(url()).toBeUndefined();
  await expect(send(`http://127.0.0.1:${port}`, 'GET', '/health')).rejects.toThrow('ECONNREFUSED');
});

test('a token is shown once, travels hashed in a backup, and is revoked through the daemon', async () => {
  const [old, home] = [tempFolder(), tempFolder()];
  const geodelta = (root, ...args) => run(['--home', root, '--json', ...args]);
  save(old, 'http: { port: 0 }\npartners: { a: }', 'geodelta.yaml');
  const { token, ...known } = (await geodelta(old, 'token', 'create', '--partner', 'a', '--name', 'laptop')).json;
  for (const partner of ['', 'c']) expect((await geodelta(old, 'token', 'create', '--partner', partner)).code).toBe(2);
  const { file } = (await geodelta(old, 'backup', join(old, 'backup'))).json;
  expect(String(gunzipSync(readFileSync(file)))).not.toContain(token.slice(3));
  await geodelta(home, 'restore', file);

  const daemon = await startDaemon(home);
  const { url } = daemon.log().find(({ msg }) => msg === 'ready');
  const status = async () => (await send(url, 'GET', '/api/v1/partners/a/outbox', { token })).status;
  expect((await geodelta(home, 'token', 'list')).json).toEqual({ tokens: [known] });
  expect(await status()).toBe(200);
  await geodelta(home, 'token', 'revoke', known.id);
  expect(await status()).toBe(401);
  expect(await daemon.stop()).toBe(0);
}, 120_000);
