import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sost } from '../../../src/codecs/sost/codec.js';
import { withEdits } from '../../../src/model/field.js';
import { text as anyText, foreignFeature } from '../gas/arbitraries.js';
import { compared, fixture, ROOTS, read, write } from './support.js';

const NAMES = [...ROOTS, 'irregular'];
const FILES = new Map(await Promise.all(NAMES.map(async (name) => [name, await read(fixture(name))])));
const count = (text, part) => text.split(part).length - 1;
const ignore = () => {};

test.each(NAMES)('any subset of %s reads back equal, with or without its notes and header', async (name) => {
  const { features, header, codes } = FILES.get(name);
  expect(features.length).toBeGreaterThan(1);
  for (const feature of features) expect(sost.project(feature, expect.unreachable)).toBe(feature);
  for (let mask = 1; mask < 2 ** features.length; mask++) {
    const subset = features.filter((_, i) => mask & (1 << i)).reverse();
    const back = await read((await write(subset, { header })).text);
    expect(compared(back.features)).toEqual(compared(subset));
    if (codes.length === 0) expect(back.codes).toEqual([]);
    const bare = await read((await write(subset.map(({ notes: _, ...feature }) => feature))).text);
    expect(compared(bare.features)).toEqual(compared(subset));
  }
});

test('a gap breaks the run, and the second part starts with the flag in force', async () => {
  const { features, header } = FILES.get('pp1a_geo');
  const { text } = await write([features[0], features[2]], { header });
  expect(count(text, '<sostu_odcinek_pomiarowy>')).toBe(2);
  expect(text).toContain('<dane_rozbiegowe/>\n<flaga_identyfikacji pas="1" G="-98"/>\n<strumien_danych');
});

test('an edited stream reads back as it was projected, and its neighbours as they were', async () => {
  const names = [
    'flaga.G',
    'odcinek.numer_opony',
    'wgs.mb',
    'wgs.godzina',
    'wgs.lat',
    'lokalizacja.pikp',
    'uwaga',
    'Owner',
  ];
  names.push(
    'metr12.profil',
    'metr2.flaga.pas',
    'metr0.flaga.G',
    'metr1.nawierzchnia',
    'metr3.parametr2.nr',
    'metr1.@a',
  );
  names.push('zdjecie3.plik', 'rozbieg0.profil', 'pobieg1.krzywizna', 'wsparcie_projekcji.z', 'km.@x');
  const value = fc.oneof(fc.constantFrom(undefined, '2', ' 7 ', 'beton', ['a', 'b']), anyText);
  const point = fc.integer({ min: -90, max: 90 }).map((x) => ({ type: 'point', at: { x, y: 52.5, z: 1 } }));
  const edit = fc.oneof(
    { weight: 5, arbitrary: fc.record({ part: fc.constant('properties'), name: fc.constantFrom(...names), value }) },
    fc.record({
      part: fc.constant('geometries'),
      name: fc.constantFrom('wgs', 'shape'),
      value: fc.array(point, { maxLength: 3 }),
    }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...ROOTS),
      fc.nat(3),
      fc.array(edit, { maxLength: 4 }),
      async (name, at, edits) => {
        const { features, header } = FILES.get(name);
        const projected = sost.project(withEdits(features[at], edits), ignore);
        expect(sost.project(projected, expect.unreachable)).toBe(projected);
        const edited = features.with(at, projected);
        expect(compared((await read((await write(edited, { header })).text)).features)).toEqual(compared(edited));
      },
    ),
    { numRuns: 500 },
  );
});

test('features of other formats are lost', () => {
  fc.assert(
    fc.property(foreignFeature, (feature) => {
      const lost = [];
      expect(sost.project(feature, (what) => lost.push(what))).toBeUndefined();
      expect(lost).toHaveLength(1);
    }),
  );
});

test('a detail that is no tree is not written', () => {
  const [feature] = FILES.get('pp2_geo').features;
  expect(
    sost.project({ ...feature, details: [['sost:inside', [['a><b', [], '', []]]]] }, ignore).details,
  ).toBeUndefined();
});

test.each([
  ['pp2_geo', 3, ['3']],
  ['pp2_siec', 2, ['1', '2']],
  ['pp2_siec', 3, ['3', '3']],
])('%s in edition %i has wersja_pliku %j', async (name, edition, written) => {
  const { features, header } = FILES.get(name);
  const { text } = await write(features, { header, fileVersions: new Map([[`${name}_2019`, edition]]) });
  expect([...text.matchAll(/wersja_pliku="(\d*)"/g)].map((match) => match[1])).toEqual(written);
});

test('two kinds are an error', async () => {
  const { codes } = await write([FILES.get('pp2_geo').features[0], FILES.get('pp3_geo').features[0]]);
  expect(codes).toEqual(['sost-several-kinds']);
});

test('runs of two vehicles keep their own headers', async () => {
  const [one, other] = [FILES.get('pp2_geo'), await read(fixture('pp2_geo').replace('WX 4821K', 'WA 1'))];
  const features = [...one.features, ...other.features];
  const { text, codes } = await write(features, { header: [...one.header, ...other.header] });
  expect([codes, count(text, '<sostu_naglowek>'), count(text, '<!--')]).toEqual([['sost-several-headers'], 2, 0]);
  const back = await read(text);
  expect(compared(back.features)).toEqual(compared(features));
  expect((await write(back.features, { header: back.header })).text).toBe(text);
});

test('a file without streams keeps what it has, and its role and transaction', async () => {
  const { header } = await read(fixture('pp4_geo').replace(/<sostu_odc.*pomiarowy>/s, '<ugiecia>1 2</ugiecia>'));
  const { text } = await write([], { header, role: 'context', transaction: 'T--1' });
  expect(await read(text)).toMatchObject({ header, role: 'context', transaction: 'T--1' });
  expect(text).toContain('<ugiecia>1 2</ugiecia>');
});
