import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { until } from '../support/cli.js';
import { gas, line, pipe, point, record, valve } from '../support/gas.js';
import { save } from '../support/home.js';
import { serve } from './http-support.js';

/** Partner a may see nothing that matches this: a hidden field, another kind, another area, another partner's work. */
const SECRET = /secret|9876|54321/i;

const PARTNERS = `partners:
  a:
    format: gas
    formats: [geojson, gpkg, dxf, changes, shp]
    kinds: [pipe, valve]
    bbox: [0, 0, 100, 100]
    hide: [Secret]
    where: { pipe: { Class: open } }
    approval: required
    rules: { pipe: { types: { DN: integer }, overlap: false, stacked: false, unique: [DN] } }
  b: { format: gas }
  secret-firm: { format: gas }`;

const own = (id, fields) =>
  pipe(id, { Class: 'open', DN: 90 + id, g: line([10 * id, 10], [10 * id + 10, 10]), ...fields });

/** A hub in which partner a has a loan, feed files and deliveries in every state, among things that it may not see. */
async function hubWithSecrets() {
  const home = await serve();
  const { hub, daemon, root, configure, load, a } = home;
  configure('port: 0', PARTNERS);
  await daemon.reload();
  await load(
    gas(
      [1, 2, 3, 4].map((id) => own(id, { Secret: `secret-value-${id}` })),
      pipe('secret-far', { Class: 'open', DN: 200, g: line([9876, 9876], [9876, 9877]) }),
      pipe('secret-class', { Class: 'secret', g: line([20, 10], [20.54321, 11]) }),
      pipe('secret-under', { Class: 'secret', g: line([65.54321, 60], [80, 60]) }),
      record('secret-kind', 1, { g: point(15.54321, 10) }),
      valve(1, { g: point(30, 10) }),
    ),
  );
  await hub.send('a');
  await hub.checkout('a', { bbox: [0, 0, 35, 50], margin: 1e5, note: 'for a' });
  await hub.checkout('secret-firm', { ids: ['secret-far'], note: 'secret note' });
  await hub.send('secret-firm');
  await hub.import(save(root, gas(pipe('secret-new', { g: point(9876, 1) })), 'secret.xml'), { from: 'secret-firm' });
  // The owner changes what is hidden, and takes pipe 4 out of the partner's view.
  await load(gas(own(1, { c: 'u', Secret: 'secret-later' }), own(4, { c: 'u', Class: 'secret', DN: 54321 })));
  await hub.send('a');

  const deliver = (content, more = '') => a.post(`partners/a/deliveries?name=x.xml${more}`, content);
  const edit = (DN) => gas(own(1, { c: 'u', DN }));
  await deliver(edit('wide'));
  await deliver(edit(110), '&transaction=T1');
  await hub.reject('T1', { reason: 'Measure again', remarks: [{ kind: 'pipe', id: '1', text: 'too wide' }] });
  await deliver(edit(100), '&transaction=T1&keepOpen');
  await hub.approve('T1');
  await deliver(gas(own(4, { c: 'u', DN: 63 })));
  return { ...home, edit };
}

const FORMATS = ['gas', 'geojson', 'gpkg', 'dxf', 'changes', 'shp', 'swing'];
const LOANS = ['T1', 'T2', 'T3', 'T9'];
const NUMBERS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** For each route that a partner's token reaches, the calls to try on it: a path, and any body. */
function probesFor({ list, edit }) {
  const files = [...list('a', 'outbox'), '../../b/outbox/feed-000001.xml'].map(encodeURIComponent);
  const uploads = [
    edit(125),
    edit('wide'),
    // These break a rule only because of a feature that the partner does not see.
    edit(200),
    gas(own(8, { c: 'i', g: line([60, 60], [70, 60]) })),
    gas(own(4, { c: 'u', DN: 50 })),
    gas(own(4, { c: 'd' })),
    gas(own(1, { c: 'd' }), valve(1, { c: 'd' })),
    gas(own(7, { c: 'i', g: line([20, 10], [20, 12]) })),
  ];
  const ways = ['&dryRun', ...LOANS.map((id) => `&dryRun&transaction=${id}`), ''];
  return {
    'GET session': [['session']],
    'GET partners/{partner}': [['partners/a']],
    'GET partners/{partner}/loans/{transaction}/features': LOANS.map((id) => [`partners/a/loans/${id}/features`]),
    'GET partners/{partner}/loans/{transaction}/file': LOANS.flatMap((id) =>
      FORMATS.flatMap((format) =>
        ['', '&readOnly'].map((role) => [`partners/a/loans/${id}/file?format=${format}${role}`]),
      ),
    ),
    'GET partners/{partner}/feed/file': FORMATS.map((format) => [`partners/a/feed/file?format=${format}`]),
    'POST partners/{partner}/deliveries': uploads.flatMap((body) =>
      ways.map((way) => [`partners/a/deliveries?name=y.xml${way}`, body]),
    ),
    'GET partners/{partner}/deliveries': [['partners/a/deliveries']],
    'GET partners/{partner}/deliveries/{number}': NUMBERS.map((number) => [`partners/a/deliveries/${number}`]),
    'GET partners/{partner}/outbox': [['partners/a/outbox']],
    'GET partners/{partner}/outbox/{name}': files.map((name) => [`partners/a/outbox/${name}`]),
    'DELETE partners/{partner}/outbox/{name}': files.map((name) => [`partners/a/outbox/${name}`]),
    'POST partners/{partner}/ack': [1, 9].map((number) => ['partners/a/ack', { number, take: true }]),
  };
}

test('no route gives a partner anything from outside its view', async () => {
  const home = await hubWithSecrets();
  const { a, owner } = home;
  const probes = probesFor(home);
  const { paths } = (await owner.get('openapi.json')).json;
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { tags }]) => ({ path, method: method.toUpperCase(), access: tags[0] })),
  );
  // A new route that partners can reach fails here, until it has its probes above.
  const reachable = routes.filter(({ access }) => access !== 'owner' && access !== 'anyone');
  expect(reachable.map(({ method, path }) => `${method} ${path.replace('/api/v1/', '')}`).sort()).toEqual(
    Object.keys(probes).sort(),
  );

  for (const [route, calls] of Object.entries(probes)) {
    const statuses = [];
    for (const [path, body] of calls) {
      const { status, text, headers } = await a.call(route.split(' ')[0])(path, body);
      // Hashes and stamps are random digits, and a GeoPackage has its coordinates as bytes.
      const shown = `${headers['content-disposition']} ${text}`.replace(/[\da-f]{64}|\.[\da-f]{8}\b/g, '');
      expect(
        shown.match(new RegExp(`.{0,200}(${SECRET.source}).{0,80}`, 'is'))?.[0],
        `${route}: ${path}`,
      ).toBeUndefined();
      statuses.push(status);
    }
    expect(Math.min(...statuses), route).toBeLessThan(300);
    expect(Math.max(...statuses), route).toBeLessThan(500);
  }
  for (const { path, method, access } of routes.filter((route) => !reachable.includes(route))) {
    const { status, text } = await a.call(method)(path.replace(/{\w+}/g, '1'));
    if (access === 'owner') expect(status, path).toBe(403);
    else expect(text, path).not.toMatch(/secret-/);
  }
  // The secrets are there for whoever may see them.
  for (const path of ['features', 'deliveries', 'transactions']) expect((await owner.get(path)).text).toMatch(SECRET);
});

test('a partner sees its own loans, feed files and the present state of its deliveries', async () => {
  const { a, hub, root, list, edit } = await hubWithSecrets();
  const overview = async () => (await a.get('partners/a')).json;
  expect(await overview()).toMatchObject({
    formats: ['gas', 'geojson', 'gpkg', 'dxf', 'changes', 'shp'],
    loans: [{ id: 'T1', state: 'open', note: 'for a', features: 4, receipt: { outcome: 'applied', keptOpen: true } }],
    feed: {
      sent: 2,
      confirmed: 0,
      files: [
        { number: 1, inserted: 5 },
        { number: 2, deleted: 1 },
      ],
    },
  });
  const { deliveries, total } = (await a.get('partners/a/deliveries')).json;
  expect(deliveries.map(({ outcome, fate }) => fate ?? outcome)).toEqual(['held', 'applied', 'rejected', 'refused']);
  expect([total, deliveries[2].review.reason]).toEqual([4, 'Measure again']);
  expect((await a.get('partners/a/deliveries?offset=3&limit=2')).json.deliveries).toEqual(deliveries.slice(3));

  // What belongs to another partner cannot be told from what does not exist.
  const answers = async (...paths) =>
    Promise.all(paths.map(async (path) => (await a.get(`partners/a/${path}`)).text.replace(/\d+/g, '')));
  for (const paths of [
    ['loans/T2/file', 'loans/T9/file'],
    ['deliveries/2', 'deliveries/99'],
  ])
    expect(new Set(await answers(...paths)).size).toBe(1);
  expect(await a.get('partners/a/loans/T1/file?format=swing')).toMatchObject({ status: 400, code: 'unknown-format' });
  const file = await a.get('partners/a/loans/T1/file?format=geojson');
  expect(file.headers['content-disposition']).toContain('checkout-T1-writable.geojson');
  expect((await a.get('partners/a/loans/T1/file?format=shp')).headers['content-disposition']).toContain('.shp.zip');
  await until(() => expect(readdirSync(join(root, '.geodelta', 'scratch'))).toEqual([]));

  const check = (await a.post('partners/a/deliveries?name=x.xml&dryRun&transaction=T1', edit(125))).json;
  expect(check).toMatchObject({
    delivery: null,
    changeCount: 1,
    changes: [{ id: '1', fields: [{ name: 'DN', after: '125' }] }],
  });

  await hub.revert(deliveries[1].revision);
  expect((await a.get(`partners/a/deliveries/${deliveries[1].delivery}`)).json.fate).toBe('reverted');

  await a.post('partners/a/ack', { number: 1, take: true });
  expect((await overview()).feed).toMatchObject({ confirmed: 1, files: [{ number: 2 }] });
  expect(list('a', 'outbox')).not.toContain('feed-000001.xml');
});

test("a check has its faults in the coordinates of its changes, whatever the file's CRS", async () => {
  const { a, hub, load, daemon, configure } = await serve();
  configure(
    'port: 0',
    'crs: EPSG:5514\nrules: { pipe: { ends-on: valve, breach: warn } }\npartners: { a: { format: gas, formats: geojson } }',
  );
  await daemon.reload();
  const ends = [
    [-743000, -1043500],
    [-743010, -1043500],
  ];
  await load(
    gas(
      pipe(1, { g: line(...ends) }),
      ends.map((end, i) => valve(i, { g: point(...end) })),
    ),
  );
  await hub.checkout('a');
  const file = JSON.parse((await a.get('partners/a/loans/T1/file?format=geojson')).text);
  const end = [14.4251, 50.0825];
  file.features.find(({ geometry }) => geometry.type === 'LineString').geometry.coordinates[1] = end;
  const { ground, places, problems } = (await a.post('partners/a/deliveries?name=x.json&dryRun', JSON.stringify(file)))
    .json;
  expect(ground.type).toBe('degrees');
  expect(places).toContainEqual({ x: expect.closeTo(end[0], 6), y: expect.closeTo(end[1], 6) });
  const { features } = (await a.get(`partners/a/loans/T1/features?crs=${ground.crs}`)).json;
  expect(features[0].shapes[0].vertices[0].x).toBeCloseTo(14.4, 1);
  expect(problems[0].at.x).toBeLessThan(-700_000);
});
