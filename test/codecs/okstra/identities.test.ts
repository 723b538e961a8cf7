import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { counts, makeHome } from '../../support/home.js';
import { byKey, collection, dangling, disguised, fixture, read, write } from './support.js';

const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });

async function expectSameInDisguise(bytes) {
  const { features } = await read(bytes);
  await fc.assert(
    fc.asyncProperty(shuffled(features.map((_, i) => i)), async (order) => {
      const other = await read(disguised(bytes, (members) => order.map((i) => members[i])));
      expect(byKey(other.features)).toEqual(byKey(features));
    }),
    { numRuns: 10 },
  );
}

const object = (id, value, ...targets) =>
  `<A gml:id="${id}"><v>${value}</v>${targets.map((to) => `<to xlink:href="#${to}"/>`).join('')}</A>`;

test.each(['network-1.007.xml', 'survey-2.xml'])('%s has the same IDs under other gml:ids and in any order', (name) =>
  expectSameInDisguise(fixture(name)),
);

test.each([
  [
    'twins that differ in who links to them',
    [object('a', 1, 'x'), object('b', 2, 'y'), object('x', 0), object('y', 0), object('z', 0)],
  ],
  ['pairs that are alike', ['a', 'b', 'c'].flatMap((id) => [object(id, 1, `${id}2`), object(`${id}2`, 2, id)])],
  ['a cycle of twins', Array.from({ length: 7 }, (_, i) => object(`n${i}`, 0, `n${(i + 1) % 7}`))],
  ['a long chain of twins', Array.from({ length: 20 }, (_, i) => object(`n${i}`, 0, ...(i ? [`n${i - 1}`] : [])))],
])('%s', async (_, objects) => {
  const bytes = Buffer.from(collection(...objects));
  expect(byKey((await read(bytes)).features).size).toBe(objects.length);
  await expectSameInDisguise(bytes);
});

test('working space on disk changes nothing', async () => {
  const bytes = fixture('network-1.007.xml');
  expect(await read(bytes, { memory: 0 })).toEqual(await read(bytes));
});

describeCorpus("a road authority's export", () => {
  const sample = () => readFileSync(corpus('okstra', 'lsbb-beispiel-2.022.xml'));

  test('has 77 features of 8 kinds, and every xlink resolves', async () => {
    const { features, problems, encoding, header } = await read(sample());
    expect([byKey(features).size, new Set(features.map(({ kind }) => kind)).size]).toEqual([77, 8]);
    expect([problems, encoding]).toEqual([[], 'windows-1252']);
    expect(features.flatMap(({ properties }) => properties).filter(([name]) => /href|gml:/.test(name))).toEqual([]);
    const { text } = await write(features, { header });
    expect([text.match(/href="#/g).length, dangling(text)]).toEqual([66, []]);
  });

  test('has the same IDs under other gml:ids and in any order', () => expectSameInDisguise(sample()));

  test('is no change under other gml:ids and in another order', async () => {
    const home = await makeHome();
    await home.load(sample());
    const again = disguised(sample(), (members) => members.toReversed());
    expect(counts(await home.load(again, { snapshot: true }))).toEqual([0, 0, 0]);
  });
});
