import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { until } from '../support/cli.js';
import { gas, pipe, point, valve } from '../support/gas.js';
import { contentOf, save } from '../support/home.js';
import { serve } from './http-support.js';

const NETWORK = gas(
  pipe(1, { DN: '100', g: point(1, 1) }),
  pipe(2, { DN: '80', g: point(9, 9) }),
  valve(3, { g: point(50, 60) }),
);

async function network() {
  const served = await serve();
  await served.load(NETWORK);
  await until(() => expect(served.list('b', 'outbox')).toEqual(['feed-000001.xml']));
  return served;
}

test('a conflicting return is uploaded, decided, committed, and fetched by another partner', async () => {
  const { owner, a, b, root, load, list, box } = await network();
  const polygon = JSON.parse('[[0,0],[10,0],[0,10]]');
  expect((await owner.post('checkouts', { partner: 'a', polygon, deadline: null })).json).toMatchObject({
    transaction: 'T1',
    features: 1,
  });
  expect((await owner.get('transactions')).json.transactions).toMatchObject([
    { region: { box: [0, 0, 10, 10], shapes: [{ type: 'area' }] } },
  ]);
  const corrected = (await a.get('partners/a/outbox/checkout-T1-writable.xml')).text.replace('"100"', '"150"');
  await load(gas(pipe(1, { DN: '125' })));
  await until(() => expect(list('b', 'outbox')).toContain('feed-000002.xml'));

  const name = 'opraveno č. 1.xml';
  const held = await a.post(`partners/a/deliveries?name=${encodeURIComponent(name)}`, corrected);
  expect(held).toMatchObject({ status: 202, json: { outcome: 'held', file: name, transaction: 'T1', conflicts: 1 } });
  expect(readFileSync(join(box('a', 'archive'), name), 'utf8')).toBe(corrected);
  expect(await owner.post('transactions/T1/commit')).toMatchObject({ status: 202, json: { conflicts: 1 } });
  expect((await owner.get('/metrics')).text).toContain('geodelta_transactions{state="held"} 1\n');

  expect((await owner.post('transactions/T1/decide', { take: 'hub' })).json.conflicts).toBe(0);
  await owner.post('transactions/T1/decide', { take: 'partner', kind: 'pipe', id: '1', field: 'DN' });
  expect((await owner.get('transactions/T1')).json).toMatchObject({
    state: 'held',
    conflicts: 0,
    details: [{ base: '100', hub: '125', partner: '150', decision: { take: 'partner' } }],
  });
  expect(await owner.post('transactions/T1/commit')).toMatchObject({ status: 200, json: { updated: 1, revision: 3 } });
  expect(await owner.post('transactions/T1/commit')).toMatchObject({ status: 409, code: 'wrong-state' });

  await until(async () => expect((await b.get('partners/b/outbox')).json.files).toHaveLength(3));
  const feed = await b.get('partners/b/outbox/feed-000003.xml');
  expect(await contentOf(save(root, feed.text))).toEqual({ 'pipe 1': { mark: 'update', DN: '150' } });
  expect((await b.delete('partners/b/outbox/feed-000001.xml')).status).toBe(204);
  expect((await owner.get('status')).json.partners[1]).toMatchObject({ sent: 3, confirmed: 1 });
  expect((await owner.get('/metrics')).text).toContain('geodelta_partner_behind_files{partner="b"} 2\n');
  expect((await b.post('partners/b/ack', { number: 3 })).json).toEqual({ confirmed: 3, sent: 3 });
});

test('a decision does not apply to a value that the hub has got since', async () => {
  const { owner, a, load, hub } = await network();
  await hub.checkout('a');
  await load(gas(pipe(1, { DN: '125' })));
  await a.post('partners/a/deliveries?name=x', gas(pipe(1, { c: 'u', DN: '150' })));
  await owner.post('transactions/T1/decide', { take: 'partner' });
  await load(gas(pipe(1, { DN: '130' })));
  expect(await owner.post('transactions/T1/commit')).toMatchObject({
    status: 202,
    json: { disputes: [{ hub: '"130"' }] },
  });
  expect((await owner.post('transactions/T1/resolve', { take: 'partner' })).json.outcome).toBe('applied');
});

test('uploads are tried, applied once, refused and listed, whatever their content type', async () => {
  const { owner, a, list } = await serve();
  const upload = (query, body, type) =>
    a.post(`partners/a/deliveries?${query}`, body, type && { 'content-type': type });
  expect((await upload('name=n.xml&dryRun', NETWORK, 'text/plain')).json).toMatchObject({
    inserted: 3,
    delivery: null,
  });
  expect((await upload('name=n.gz', gzipSync(NETWORK), 'application/json')).json).toMatchObject({
    inserted: 3,
    from: 'a',
  });
  expect((await upload('name=n.gz', gzipSync(NETWORK))).json.outcome).toBe('duplicate');
  expect(await upload('name=cut.xml', NETWORK.slice(0, -20))).toMatchObject({
    status: 422,
    json: { error: 'refused', delivery: 3 },
  });
  const other = await owner.post(`partners/${encodeURIComponent('Měřič s.r.o')}/deliveries?name=empty`);
  expect(other).toMatchObject({ status: 422, code: 'empty-file' });
  expect([list('a', 'archive'), list('a', 'rejected')]).toEqual([['000002-n.gz', 'n.gz'], ['cut.xml']]);
  await until(() => expect(list('b', 'outbox')).toEqual(['feed-000001.xml']));

  const numbers = async (query) =>
    (await owner.get(`deliveries?${query}`)).json.deliveries.map(({ delivery }) => delivery);
  expect([await numbers(''), await numbers('partner=a&limit=2'), await numbers('before=2')]).toEqual([
    [4, 3, 2, 1],
    [3, 2],
    [1],
  ]);
  expect((await owner.get('deliveries/3')).json).toMatchObject({ outcome: 'refused', problems: [{ file: 'cut.xml' }] });
});

test('a check-out is extended, refreshed, returned in part by its partner alone, and cancelled', async () => {
  const { owner, a, b } = await network();
  await owner.post('checkouts', { partner: 'a', ids: ['1', { kind: 'valve', id: '3' }] });
  expect((await owner.post('transactions/T1/extend', { deadline: '2999-01-01T00:00Z' })).json.deadline).toMatch(
    /^2999/,
  );
  expect((await owner.post('transactions/T1/refresh', '', { 'content-type': 'application/json' })).json.features).toBe(
    2,
  );
  const edit = gas(pipe(1, { c: 'u', DN: '150' }));
  expect((await b.post('partners/b/deliveries?name=x&transaction=T1', edit)).status).toBeOneOf([400, 404, 409, 422]);
  expect((await a.post('partners/a/deliveries?name=x&transaction=T1&keepOpen=true', edit)).json).toMatchObject({
    updated: 1,
    keptOpen: true,
  });
  expect((await owner.get('transactions')).json.transactions).toMatchObject([
    { state: 'open', region: { box: [1, 1, 50, 60] } },
  ]);
  await owner.post('transactions/T1/cancel');
  expect((await owner.get('transactions')).json.transactions).toEqual([]);
  expect((await owner.get('transactions?all')).json.transactions).toMatchObject([{ state: 'cancelled', region: null }]);
});

test('taking a feed file waits for an upload that began before it', async () => {
  const { b, url, root, list, load } = await network();
  await b.delete('partners/b/outbox/feed-000001.xml');
  await load(gas(pipe(1, { DN: '125' })));
  await until(() => expect(list('b', 'outbox')).toEqual(['feed-000002.xml']));
  const slow = request(`${url()}/api/v1/partners/b/deliveries?name=old.xml`, {
    method: 'POST',
    headers: { authorization: `Bearer ${b.token}` },
  });
  slow.write(NETWORK);
  await until(() => expect(readdirSync(join(root, '.geodelta', 'scratch')).join()).toContain('upload-'));
  const taking = b.delete('partners/b/outbox/feed-000002.xml');
  await sleep(200);
  const [response] = await once(slow.end(), 'response');
  expect(JSON.parse((await response.toArray()).join(''))).toMatchObject({ outcome: 'unchanged', lagging: 1 });
  expect((await taking).status).toBe(204);
});

test('history and features are read in pages', async () => {
  const { owner, load } = await network();
  await load(gas(pipe(1, { c: 'u', DN: '150' }), pipe(2, { c: 'd' }), pipe('007', { c: 'i', g: point(2, 2) })));
  const get = async (path) => (await owner.get(path)).json;
  const { changes } = await get('revisions/2/changes');
  expect(changes.map(({ op, before, after }) => [op, before?.properties[0]?.[1], after?.id]).sort()).toEqual([
    ['delete', '80', undefined],
    ['insert', undefined, '007'],
    ['update', '100', '1'],
  ]);
  expect(await get('revisions/2/changes?limit=1')).toMatchObject({ changes: [{}], total: 3 });
  for (const query of ['before=2', 'id=1&before=2', 'kind=valve'])
    expect((await get(`revisions?${query}`)).revisions).toMatchObject([{ revision: 1 }]);
  expect((await get('feature?kind=pipe&id=1&at=1')).feature.properties).toEqual([['DN', '100']]);
  expect((await get('feature?kind=pipe&id=007')).versions).toHaveLength(1);
  expect(await get('features?bbox=0,0,10,10&limit=2')).toMatchObject({ features: [{}, {}], truncated: false });
  expect(await get('features?limit=2')).toMatchObject({ features: [{}, {}], truncated: true });
  expect(await get('overview')).toMatchObject({ features: 3, kinds: ['pipe', 'valve'], extent: [1, 1, 50, 60] });
});

test('the extent of a large store is found without reading most of it', async () => {
  const { owner, load, daemon } = await serve();
  expect((await owner.get('overview')).json).toMatchObject({ kinds: [], extent: null });
  const grid = Array.from({ length: 20_000 }, (_, i) =>
    pipe(i, { g: point(-750_000 + (i % 200) * 50, -1_050_000 + Math.floor(i / 200) * 50) }),
  );
  await load(gas(grid, valve(1, { g: point(-700_000, -1_048_000) })));
  await until(async () => expect((await owner.get('status')).json.partners[1].sent).toBe(1));

  let read = 0;
  const { context } = daemon;
  const counting = (reader) =>
    Object.assign(Object.create(reader), {
      scan: undefined,
      newest(refs) {
        read += refs.length;
        return reader.newest(refs);
      },
    });
  daemon.context = { ...context, store: { read: (work) => context.store.read((reader) => work(counting(reader))) } };
  const { extent } = (await owner.get('overview')).json;
  daemon.context = context;
  for (const [side, exact] of [-750_000, -1_050_000, -700_000, -1_045_050].entries())
    expect(Math.abs(extent[side] - exact)).toBeLessThan(1000);
  expect(read).toBeLessThan(5000);
}, 120_000);
