import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gas, line } from '../../support/gas.js';
import { counts, entriesOf, makeHome, writeFeatures } from '../../support/home.js';

const CRS = 'EPSG:5514';
const config = (format) => `crs: ${CRS}\npartners: { g: { format: gas }, p: { format: ${format}, crs: '${CRS}' } }`;
const [X, Y] = [-740_000, -1_040_000];
const route = (shift, name = 'route') => `<g n="${name}">${line([X + shift, Y], [X + shift + 50, Y])}</g>`;
const LABEL = `<g n="label"><txt c="${X};${Y}" o="0" t="DN 80"/></g>`;
const pipe = (id, body, { key = 'OBJECTID', mark = '' } = {}) =>
  `<fc k="pipe"><f${mark && ` c="${mark}"`}><k n="${key}" v="${id}"/>${body}</f></fc>`;
const drawn = {
  kind: 'pipe',
  id: '2',
  properties: [['DN', '100']],
  geometries: [['geometry', [{ type: 'line', vertices: [100, 150].map((shift) => ({ x: X + shift, y: Y })) }]]],
};

async function started(format) {
  const home = await makeHome(config(format));
  await home.load(gas(pipe(1, route(0))));
  await home.feed('g');
  await home.feed('p');
  return home;
}
const stored = async (home, id = '2') => (await home.hub.show('pipe', id)).feature;

test.each(['geojson', 'swing'])("a feature that is new from %s takes its kind's names", async (format) => {
  const home = await started(format);
  const file = await writeFeatures(home.root, format, [drawn], CRS);
  expect(counts(await home.hub.import(file, { from: 'p' }))).toEqual([1, 0, 0]);
  const sent = readFileSync((await home.hub.send('g')).file, 'utf8');
  expect(sent).toContain('<k n="OBJECTID" v="2"');
  expect(sent).toContain('<g n="route"');

  expect(await home.feed('p')).toBeNull();
  const edited = await writeFeatures(home.root, format, [{ ...drawn, properties: [['DN', '110']] }], CRS);
  const before = await stored(home);
  expect(counts(await home.hub.import(edited, { from: 'p' }))).toEqual([0, 1, 0]);
  expect(await stored(home)).toMatchObject({ geometries: before.geometries, properties: [['DN', '110']] });
  expect(await home.feed('p')).toBeNull();
});

test('a line does not take the name of a label', async () => {
  const home = await makeHome(config('geojson'));
  await home.load(gas(pipe(0, LABEL), pipe(1, LABEL + route(0))));
  await home.hub.import(await writeFeatures(home.root, 'geojson', [drawn], CRS), { from: 'p' });
  expect((await stored(home)).geometries.map(([name]) => name)).toEqual(['route']);
});

test('a format that has names keeps its own', async () => {
  const home = await started('gas');
  await home.from('p', gas(pipe(2, route(100, 'geometry'), { key: 'ID' })));
  const [{ feature }] = await entriesOf((await home.hub.send('g')).file);
  expect([feature.notes, feature.geometries[0][0]]).toEqual([undefined, 'geometry']);
  expect(await home.feed('p')).toBeNull();
});

/** As the release left it: pipe 2 has no names of its own. */
async function withUnnamed() {
  const home = await started('geojson');
  await home.load(gas(pipe(2, route(100, 'geometry'), { key: 'ID' })));
  await home.feed('g');
  return home;
}

test("an edit under the kind's name does not add a second geometry to a feature that lacks that name", async () => {
  const home = await withUnnamed();
  expect((await home.from('g', gas(pipe(2, route(100), { mark: 'u' })))).outcome).toBe('unchanged');
  expect(counts(await home.from('g', gas(pipe(2, route(200), { mark: 'u' }))))).toEqual([0, 1, 0]);
  expect((await stored(home)).geometries).toMatchObject([['geometry', [{ vertices: [{ x: X + 200 }, {}] }]]]);
  expect(await home.feed('g')).toBeNull();
  await home.from('g', gas(pipe(2, LABEL, { mark: 'u' })));
  expect((await stored(home)).geometries.map(([name]) => name)).toEqual(['geometry', 'label']);
});

test("such an edit conflicts with someone else's", async () => {
  const home = await withUnnamed();
  await home.load(gas(pipe(2, route(300, 'geometry'), { mark: 'u' })));
  const { disputes } = await home.from('g', gas(pipe(2, route(200), { mark: 'u' })));
  expect(disputes).toMatchObject([{ reason: 'both-edited' }]);
});
