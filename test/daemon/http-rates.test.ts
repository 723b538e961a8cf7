import { expect, test } from 'vitest';
import { callerAt, isProxy } from '../../src/daemon/http/rates.js';
import { parseConfig } from '../../src/sync/config/parse.js';
import { gas, pipe } from '../support/gas.js';
import { serve } from './http-support.js';

/** Stops the daemon's clock, and returns a function that moves it on. */
function clockOf(daemon) {
  let time = Date.now();
  daemon.context = { ...daemon.context, now: () => new Date(time) };
  return (seconds) => {
    time += seconds * 1000;
  };
}

test('wrong tokens are limited by the address behind the proxy, and lock nobody out', async () => {
  const { daemon, client, a, log, configure } = await serve('port: 0, rates: { wrong-tokens: 2 }');
  const wait = clockOf(daemon);
  const from = (address, who = client('wrong')) => who.get('session', undefined, { 'x-forwarded-for': address });
  const statuses = async (...addresses) => {
    const all = [];
    for (const address of addresses) all.push((await from(address)).status);
    return all;
  };
  // The proxy adds the address that it sees to the end. What the client has put before that does not count.
  expect(await statuses('192.0.2.1', '192.0.2.7, 192.0.2.1', '192.0.2.8, 192.0.2.1', '192.0.2.2')).toEqual([
    401, 401, 429, 401,
  ]);
  wait(15);
  expect(await from('192.0.2.1')).toMatchObject({
    code: 'too-many-requests',
    headers: { 'retry-after': '45' },
    text: expect.stringContaining('try again in 45 s'),
  });
  expect(log.findLast(({ status }) => status === 429).address).toBe('192.0.2.1');
  expect((await from('192.0.2.1', a)).json).toEqual({ partner: 'a', name: null, expires: null, language: 'en' });
  wait(45);
  expect(await statuses('192.0.2.1')).toEqual([401]);

  // The header of a caller that is no listed proxy is not believed.
  configure('port: 0, rates: { wrong-tokens: 2 }, proxies: 198.51.100.0/24');
  await daemon.reload();
  expect(await statuses('192.0.2.11', '192.0.2.12', '192.0.2.13')).toEqual([401, 401, 429]);
});

test("uploads are limited for each partner, checks included, and the owner's are not", async () => {
  const { daemon, hub, client, owner, a, b } = await serve('port: 0, rates: { uploads: 2 }');
  const wait = clockOf(daemon);
  const upload = (who, id, more = '', partner = 'a') =>
    who.post(`partners/${partner}/deliveries?name=x.xml${more}`, gas(pipe(id)));
  expect([(await upload(a, 1, '&dryRun')).status, (await upload(a, 1)).status]).toEqual([200, 200]);
  const colleague = client((await hub.createToken({ partner: 'a' })).token);
  expect(await upload(colleague, 2)).toMatchObject({ status: 429, headers: { 'retry-after': '60' } });
  expect((await hub.status()).features).toBe(1);
  expect((await a.get('partners/a/outbox')).status).toBe(200);
  expect([(await upload(b, 3, '', 'b')).status, (await upload(owner, 4)).status]).toEqual([200, 200]);
  wait(60);
  expect((await upload(a, 2)).json.inserted).toBe(1);
});

test("the owner makes a partner's token that expires, lists it and revokes it", async () => {
  const { daemon, client, owner } = await serve();
  const wait = clockOf(daemon);
  const { token, ...known } = (await owner.post('tokens', { partner: 'a', name: 'laptop', expires: '2d' })).json;
  expect(new Date(known.expires) - new Date(known.created)).toBe(2 * 86_400_000);
  expect((await owner.get('tokens')).json.tokens).toContainEqual(known);
  wait(2 * 86_400 - 1);
  expect((await client(token).get('session')).json).toMatchObject({ partner: 'a', expires: known.expires });
  wait(1);
  expect(await client(token).get('session')).toMatchObject({ status: 401, text: expect.stringContaining('expired') });

  const other = (await owner.post('tokens', { partner: 'a' })).json;
  expect((await client(other.token).get('session')).status).toBe(200);
  await owner.post(`tokens/${other.id}/revoke`);
  expect((await client(other.token).get('session')).status).toBe(401);

  const wrong = [{}, { partner: null }, { partner: '' }, { partner: 'c' }];
  for (const body of [...wrong, ...['soon', '', '0s', '2001-01-01'].map((expires) => ({ partner: 'a', expires }))])
    expect([400, 404], JSON.stringify(body)).toContain((await owner.post('tokens', body)).status);
  expect((await owner.get('tokens')).json.tokens).toHaveLength(5);
});

test('one subscriber is one caller, however its address is written', () => {
  const same = ['2001:db8::1', '2001:DB8:0:0:ffff::2', '2001:0db8:0000:0000:1:2:3:4', '2001:db8::1%eth0'];
  expect(new Set(same.map(callerAt)).size).toBe(1);
  expect(callerAt('2001:db8:0:1::1')).not.toBe(callerAt(same[0]));
  expect(['::ffff:192.0.2.1', 'junk'].map(callerAt)).toEqual(['192.0.2.1', 'unknown']);
  const addresses = ['::ffff:10.1.2.3', '11.0.0.1', '::1', 'junk'];
  expect(addresses.map((address) => isProxy(address, ['10.0.0.0/8', '::1']))).toEqual([true, false, true, false]);
});

test.each(['proxies: proxy.example', 'proxies: 10.0.0.0/33', 'proxies: 10.0.0.0/', 'rates: { uploads: 0 }'])(
  'http: { %s } is refused',
  (text) => expect(() => parseConfig(`http: { ${text} }`, 'geodelta.yaml')).toThrow(/http\.(proxies|rates).* must be/),
);
