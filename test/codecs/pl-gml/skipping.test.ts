import { expect, test } from 'vitest';
import { plGml } from '../../../src/codecs/pl-gml/codec.js';
import { readSkipping, skippedAfter } from '../gml/skipping.js';
import { gesut, gmlId, height, idOf, label, link, object, pipe, V2 } from './support.js';

const skipped = (first, second, options) => skippedAfter(plGml, first, second, { options });

test('an object is read again when the class or the ID of its target changes', async () => {
  const night = (target) => gesut(pipe(1, { links: ['h'] }), pipe(4), target);
  const first = night(height(2, { id: 'h' }));
  expect(await skipped(first, first)).toEqual([1, 4, 2].map(idOf));
  expect(await skipped(first, night(height(3, { id: 'h' })))).toEqual([idOf(4)]);
  expect(await skipped(first, night(object('GES_Inny', 2, '', { id: 'h' })))).toEqual([idOf(4)]);
});

test('an object is read again when its namespace changes', async () => {
  const file = gesut(pipe(1));
  expect(await skipped(file, file.replace(/xmlns="[^"]*"/, 'xmlns="urn:other"'))).toEqual([]);
});

test('an object whose target is looked up in the hub is never skipped', async () => {
  const file = gesut(object('GES_Rzedna', 1, link('cos', gmlId(9))), pipe(2));
  const options = ['GES_PrzewodGazowy', 'GES_Rzedna'].map((kind) => ({
    known: { find: async (refs) => refs.map((ref) => (ref.kind === kind ? ref : undefined)) },
  }));
  expect(await skipped(file, file, options)).toEqual([idOf(2)]);
});

test('labels that outgrow the memory find their objects, in any order, and a late link finds its target', async () => {
  const numbers = Array.from({ length: 40 }, (_, i) => i + 1);
  const padded = (n) => label(gmlId(n), { east: n }).replace('<etykieta>', `${' '.repeat(n % 2 ? 70_000 : 50)}$&`);
  const members = [
    ...numbers.map((n) => padded(1 + ((n * 7) % 40))),
    ...numbers.map((n) => height(n, { version: V2 })),
  ];
  for (const last of [pipe(50), pipe(50, { links: [gmlId(1)] })]) {
    const { entries, problems } = await readSkipping(plGml, gesut(...members, last, label(gmlId(99))));
    const easts = entries.slice(0, 40).map(({ feature }) => feature.geometries[1][1][0].at.x - 6450000);
    expect(easts).toEqual(numbers);
    expect(problems.filter(({ code }) => code === 'dangling-link')).toHaveLength(1);
    expect(entries[40].feature.links?.[0][1][0].kind).toBe(last.includes('href') ? 'GES_Rzedna' : undefined);
  }
});
