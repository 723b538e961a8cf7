import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseConfig } from '../../src/sync/config/parse.js';
import { gas, line, pipe, point } from '../support/gas.js';
import { save } from '../support/home.js';
import { serve } from './http-support.js';

const idsOf = ({ json }) => json.changes.map(({ op, before, after }) => `${op} ${(after ?? before).id}`);

test("a revision's changes come in pages and filtered, with the counts of all", async () => {
  const { owner, load } = await serve();
  await load(gas(pipe('a', { DN: 1 }), pipe('b')));
  await load(
    gas(
      Array.from({ length: 30 }, (_, i) => pipe(10 + i)),
      pipe('a', { DN: 'Větší' }),
      pipe('b', { c: 'd' }),
    ),
  );
  const get = (query) => owner.get(`revisions/2/changes?${query}`);
  const pages = await Promise.all([0, 20].map((offset) => get(`limit=20&offset=${offset}`)));
  expect(pages[0].json).toMatchObject({ total: 32, counts: { inserted: 30, updated: 1, deleted: 1 } });
  expect(new Set(pages.flatMap(idsOf)).size).toBe(32);
  expect(idsOf(await get('ops=update,delete')).sort()).toEqual(['delete b', 'update a']);
  expect(idsOf(await get('text=VETSI'))).toEqual(['update a']);
  expect((await get('ops=insert&offset=25')).json).toMatchObject({ total: 30, changes: { length: 5 } });
  expect([idsOf(await get('ops=')), (await get('ops=move')).status]).toEqual([[], 400]);
});

test('a refusal leaves the inbox once it is dismissed or its file has come again, and the log can be filtered', async () => {
  const { owner, a } = await serve();
  const broken = (id) => gas(pipe(id, { g: point('east', 1) }));
  const refused = async () => (await owner.get('inbox')).json.refused.map(({ file }) => file);
  await a.post('partners/a/deliveries?name=one.xml', broken(1));
  await a.post('partners/a/deliveries?name=two.xml', broken(2));
  expect((await owner.post('deliveries?name=one.xml', gas(pipe(3)))).json).toMatchObject({ from: null, inserted: 1 });
  expect(await refused()).toEqual(['two.xml', 'one.xml']);
  await a.post('partners/a/deliveries?name=one.xml', gas(pipe(1)));
  expect(await refused()).toEqual(['two.xml']);
  await owner.post('deliveries/2/dismiss', {});
  expect([await refused(), (await owner.post('deliveries/9/dismiss', {})).status]).toEqual([[], 404]);

  const numbers = async (query) => (await owner.get(`deliveries?${query}`)).json.deliveries.map((one) => one.delivery);
  expect(await numbers('outcome=refused&file=ONE')).toEqual([1]);
  expect(await numbers('partner=')).toEqual([3]);
  expect(await numbers('since=2001-01-01&limit=2')).toEqual([4, 3]);
  expect(await numbers('until=2001-01-01')).toEqual([]);
  expect((await owner.get('deliveries?since=yesterday')).status).toBe(400);
});

test("conflicts come in the store's coordinates, are decided by key, and only in the state that was shown", async () => {
  const { owner, hub, root, load, configure } = await serve();
  configure('port: 0', 'partners: { a: { units: mm } }');
  const route = (y, scale = 1) => line([0, 0], [10 * scale, y * scale]);
  await load(gas(pipe(1, { DN: 1, Name: 'Main', g: route(1) })));
  await hub.checkout('a');
  await load(gas(pipe(1, { DN: 2, Name: 'Main', g: route(2) })));
  const giveBack = (DN) =>
    hub.checkin(save(root, gas(pipe(1, { DN, Name: 'Main', g: route(3, 1000) }))), { from: 'a' });
  await giveBack(3);
  const state = (await hub.transaction('T1')).stateToken;
  const get = (list, query = '') => owner.get(`transactions/T1/${list}?state=${state}&${query}`);
  const { conflicts, total, groups } = (await get('conflicts', 'field=shape')).json;
  expect([total, groups.length, conflicts[0].label]).toEqual([1, 2, 'Main']);
  expect(conflicts[0].partner[0].vertices[1]).toMatchObject({ x: 10, y: 3 });
  await owner.post('transactions/T1/decide', { state, take: 'hub', only: [conflicts[0].key] });
  expect((await get('conflicts/keys')).json.conflicts.map(([, taken]) => taken)).toEqual(['hub', null]);

  await giveBack(4);
  for (const list of ['state', 'changes', 'conflicts', 'conflicts/keys', 'lent'])
    expect((await get(list)).status).toBe(409);
});

test("the page may load images from the base map's server, and without one from nowhere", async () => {
  const { owner, configure } = await serve();
  const images = async () => /img-src ([^;]*)/.exec((await owner.get('/')).headers['content-security-policy'])[1];
  expect(await images()).toBe("'self' data: blob:");
  utimesSync(configure('port: 0', 'basemap: { wms: "https://maps.example.org:8443/wms?a=b", layers: c }'), 1, 1);
  expect((await owner.get('inbox')).json.ground.basemap.layers).toBe('c');
  expect(await images()).toBe("'self' data: blob: https://maps.example.org:8443");
});

test.each([
  ['{}', 'either tiles or wms'],
  ['{ wms: "https://example.org/wms" }', 'name the layers'],
  ['{ tiles: "https://example.org/tiles" }', 'with {z}, {x} and {y}'],
  ['{ tiles: "https://{s}.example.org/{z}/{x}/{y}" }', 'on one host'],
  ['{ tiles: "https://example.org;script-src/{z}/{x}/{y}" }', 'on one host'],
  ['{ tiles: "https://me:secret@example.org/{z}/{x}/{y}" }', 'may hold a password'],
])('the base map %s is refused', (given, cause) => {
  expect(() => parseConfig(`basemap: ${given}`, 'geodelta.yaml')).toThrow(cause);
});
