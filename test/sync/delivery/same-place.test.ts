import { expect, test } from 'vitest';
import { collection, spot } from '../../support/geojson-points.js';
import { counts, makeHome } from '../../support/home.js';

const WRONG = spot(0, { species: 'oak', height: '12', state: 'dry' });
const RIGHT = spot(0, { species: 'elm', height: '14', state: 'good' });
const OTHER = spot(900, { species: 'ash', height: '3', state: 'young' });

async function planted() {
  const home = await makeHome('partners: { p: { format: geojson }, q: { format: geojson } }');
  await home.from('p', collection([WRONG, OTHER]));
  const species = async () => Object.values(await home.state()).map((tree) => tree.species);
  return Object.assign(home, { species: async () => (await species()).sort() });
}

test('in a snapshot, a point with all its values corrected is the same point', async () => {
  const receipt = await (await planted()).from('p', collection([RIGHT, OTHER]), { snapshot: true });
  expect([counts(receipt), receipt.matches.similarity]).toEqual([[0, 1, 0], 1]);
});

test('a waypoint that keeps its name is the same point', async () => {
  const home = await makeHome();
  const gpx = (value) =>
    `<gpx version="1.1" creator="t" xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="50" lon="14"><name>A</name>${['cmt', 'desc', 'src', 'sym', 'type'].map((tag) => `<${tag}>${value}</${tag}>`).join('')}</wpt></gpx>`;
  await home.load(gpx('old'));
  expect(counts(await home.load(gpx('new')))).toEqual([0, 1, 0]);
});

test.each([
  ['partner', ['ash', 'elm']],
  ['hub', ['ash', 'elm', 'oak']],
])("otherwise it is held, and the %s's side leaves %j", async (take, species) => {
  const home = await planted();
  const held = await home.from('p', collection([RIGHT]));
  expect(held).toMatchObject({ outcome: 'held', disputes: [{ reason: 'maybe-corrected' }] });
  expect(await home.hub.resolve(held.transaction, { take })).toMatchObject({ outcome: 'applied', decided: 1 });
  expect(await home.species()).toEqual(species);
  expect((await home.from('p', collection([OTHER, RIGHT]))).outcome).toBe('unchanged');
});

test.each([
  ['a point a metre away', 'p', [spot(1, RIGHT.properties)]],
  ['a second point beside the first in one file', 'p', [WRONG, RIGHT]],
  ['a point that is marked as an insert', 'p', [spot(0, { ...RIGHT.properties, _change: 'insert' })]],
  ['a point with an ID', 'p', [{ ...RIGHT, id: 7 }]],
  ['the point of a partner that never knew the first', 'q', [RIGHT]],
])('%s is an ordinary insert', async (_, sender, features) => {
  expect(counts(await (await planted()).from(sender, collection(features)))).toEqual([1, 0, 0]);
});
