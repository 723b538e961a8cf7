import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert } from '../../../src/index.js';
import { gas, pipe, point, valve } from '../../support/gas.js';
import { counts, makeHome } from '../../support/home.js';
import { note, swingWith } from '../../support/swing.js';

const u = (id, fields) => pipe(id, { c: 'u', ...fields });
const gpx = (body) =>
  `<gpx version="1.1" creator="t" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x">${body}</gpx>`;
const text = (file) => readFileSync(file, 'utf8');

describe('returns', () => {
  test('a follow-up cannot drop the uncontested edits of a held return', async () => {
    const home = await makeHome('partners: { s: {} }');
    await home.load(gas(pipe(1, { A: '0', B: '0' }), pipe(2, { A: '0' })));
    await home.hub.checkout('s');
    await home.load(gas(u(1, { A: 'hub' })));
    await home.checkin('s', gas(u(1, { A: 's', B: 's' }), u(2, { A: 's' })));
    const { problems } = await home.from('s', gas(u(1, { A: 'hub' })));
    expect(problems).toMatchObject([
      { code: 'drops-held-edit', id: '1', message: expect.stringContaining('changes B') },
      { id: '2' },
    ]);
    expect(counts(await home.from('s', gas(u(1, { B: 's' }), u(2, { A: 's' }))))).toEqual([0, 2, 0]);
  });

  test("a snapshot partner's file of only lent features is its return, and its snapshot is not", async () => {
    const home = await makeHome('partners: { m: { delivers: snapshot } }');
    await home.from('m', gas(pipe(1), pipe(2), pipe(3)));
    await home.hub.checkout('m', { ids: ['1'] });
    expect((await home.from('m', gas(pipe(1), pipe(2, { A: '1' }), pipe(3)))).transaction).toBeUndefined();
    expect(await home.from('m', gas(pipe(1, { A: '1' })))).toMatchObject({ updated: 1, deleted: 0, transaction: 'T1' });
  });

  test('a small file that only looks like a whole return deletes nothing without a decision', async () => {
    const home = await makeHome('partners: { s: { returns: whole } }');
    await home.load(gas(Array.from({ length: 30 }, (_, i) => pipe(i))));
    await home.hub.checkout('s');
    expect(await home.from('s', gas(pipe(1, { A: '1' })))).toMatchObject({ outcome: 'held', conflicts: 29 });
  });
});

test('a delete does not beat an edit of a hidden field, and writing one is answered', async () => {
  const home = await makeHome('partners: { s: { hide: [Own] } }');
  await home.load(gas(pipe(1, { Own: 'old' })));
  await home.feed('s');
  await home.load(gas(u(1, { Own: 'new' })));
  expect((await home.from('s', gas(pipe(1, { c: 'd' })))).disputes).toMatchObject([{ reason: 'edited-in-hub' }]);
  expect((await home.from('s', gas(u(1, { Own: 'mine' })))).problems).toMatchObject([{ code: 'hidden-ignored' }]);
});

test('a partial update stays partial in a change file, and other formats say that it cannot', async () => {
  const home = await makeHome();
  await home.load(gas(pipe(1, { A: '1' })));
  const to = (name) => convert(home.file(gas(u(1, { B: '2' }))), { output: join(home.root, name) });
  expect((await to('u.swg')).problems).toMatchObject([
    { code: 'not-held', message: expect.stringContaining('only some fields') },
  ]);
  await home.hub.import((await to('u.jsonl')).file);
  expect(await home.state()).toEqual({ 'pipe 1': { A: '1', B: '2' } });
});

describe('records without IDs', () => {
  test('a waypoint whose extension a device has dropped is unchanged', async () => {
    const home = await makeHome(
      'crs: EPSG:5514\npartners: { c: { format: gpx, translate: { valve: { kind: wpt, names: { Label: name } } } } }',
    );
    await home.load(
      gas(
        valve(1, { Label: 'V1', Pipe: '7', DN: '1', State: 'x', g: point(-743100, -1043600) }),
        valve(2, { Pipe: '8', g: point(-743000, -1043600) }),
      ),
    );
    const stripped = text((await home.hub.send('c')).file).replace(/<extensions>.*?<\/extensions>/gs, '');
    expect((await home.from('c', stripped)).outcome).toBe('unchanged');
  });

  test("another day's track and another crew's waypoint of the same name are new", async () => {
    const home = await makeHome('partners: { c: {}, d: {} }');
    const track = (lat) =>
      `<trk><name>Track</name><trkseg><trkpt lat="${lat}" lon="14"/><trkpt lat="${lat}" lon="14.05"/></trkseg></trk>`;
    await home.from('c', gpx(`<wpt lat="50" lon="14"><name>V1</name></wpt>${track(50)}`));
    expect(counts(await home.from('c', gpx(track(50.001))))).toEqual([1, 0, 0]);
    expect(counts(await home.from('d', gpx('<wpt lat="50.0001" lon="14"><name>V1</name></wpt>')))).toEqual([1, 0, 0]);
  });

  test('that link to each other come back from SWING unchanged', async () => {
    const home = await makeHome('partners: { w: { format: swing } }');
    const [a, b] = ['~aaaaaaaaaaaaaaaaaaaa', '~bbbbbbbbbbbbbbbbbbbb'];
    const row = (id, to) =>
      JSON.stringify({
        feature: { kind: 'K', id, properties: [['N', id[1]]], geometries: [], links: [['L', [{ kind: 'K', id: to }]]] },
      });
    await home.load(['{"geodelta":"changes","version":1}', row(a, b), row(b, a), '{"end":2}'].join('\n'));
    expect((await home.hub.import((await home.hub.send('w')).file, { from: 'w' })).outcome).toBe('unchanged');
  });
});

test.each(['show: [name]', 'hide: [cmt, phone]'])(
  'under %s, nested values stay hidden, and survive an edit',
  async (terms) => {
    const home = await makeHome(`partners: { c: { format: gpx, ${terms} } }`);
    const route =
      '<rte><name>R</name><rtept lat="50" lon="14"><cmt>secret</cmt></rtept><rtept lat="50.1" lon="14"/><rtept lat="50.2" lon="14"/></rte>';
    await home.load(
      gpx(`<wpt lat="50" lon="14"><name>A</name><extensions><x:phone>secret</x:phone></extensions></wpt>${route}`),
    );
    const sent = text((await home.hub.send('c')).file);
    expect(sent).not.toContain('secret');
    expect(
      counts(await home.from('c', sent.replace('50.2', '50.3').replace('>A<', '>B<'), { snapshot: true })),
    ).toEqual([0, 2, 0]);
    expect(text(await home.exported()).match(/secret/g)).toHaveLength(2);
  },
);

test('a hidden name covers every path that has it', async () => {
  const home = await makeHome('partners: { c: { hide: [Check, speed] } }');
  await home.load(gas(pipe(1, { 'Check[2]/Year': '1', 'metre3.speed': '1', Checked: '1' })));
  expect(await home.feed('c')).toEqual({ 'pipe 1': { mark: 'insert', Checked: '1' } });
});

test('a feed that its partner has converted to another CRS is unchanged', async () => {
  const home = await makeHome('crs: EPSG:5514\npartners: { q: { format: geojson } }');
  await home.hub.import('examples/gas/network.xml');
  const { file } = await convert((await home.hub.send('q')).file, {
    output: join(home.root, 'q.geojson'),
    toCrs: '3857',
  });
  expect((await home.hub.import(file, { from: 'q' })).outcome).toBe('unchanged');
  await expect(home.exported({ crs: 'EPGS:4326' })).rejects.toMatchObject({
    category: 'usage',
    problems: [{ code: 'crs-unknown' }],
  });
});

test('a revert brings the old header back', async () => {
  const home = await makeHome();
  for (const year of ['2025', '2026']) await home.load(swingWith(['SN;', `NS,DN,${year}`, 'SX;'], note(1, { year })));
  await home.hub.revert(2);
  expect(text(await home.exported())).toContain('NS,DN,2025');
});
