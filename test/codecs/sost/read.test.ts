import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endsSost } from '../../../src/codecs/sost/sniff.js';
import { acceptedShare } from '../share.js';
import { encode } from '../text/sources.js';
import { compared, fixture, ROOTS, RUN, read } from './support.js';

test.each(ROOTS)('%s reads without a problem, in chunks of any size', async (root) => {
  const whole = await read(fixture(root));
  expect(whole.problems).toEqual([]);
  const isGeo = root.endsWith('geo');
  expect(whole.fileVersion).toBe(isGeo ? 1 : 2);
  expect(new Set(whole.features.map(({ kind }) => kind))).toEqual(new Set([`${root}_2019`]));
  expect(whole.features.map(({ id }) => id)).toEqual(
    isGeo
      ? [`${RUN}/0`, `${RUN}/10`, `${RUN}/20`, 'WX 4821K/2019-06-11T08:40:00/0']
      : ['L/1/0', 'R/1/90', 'R/1/100', 'R/1/110', 'R/2/90'].map((end) => `5001-5002/${end}`),
  );
  expect(await read(fixture(root), [7, 131])).toEqual(whole);
  expect(endsSost(Buffer.from(fixture(root)))).toBe(true);
  expect(endsSost(Buffer.from(fixture(root).slice(0, -9)))).toBe(false);
});

test.each([
  ['pp1a_geo', 0, { 'rozbieg107.krzywizna': '0.002', 'metr9.odleglosc_od_krawedzi': 'X', predkosc: '48' }],
  ['pp1b_geo', 0, { 'metr1.profil': '0.011 X -0.013', 'zdjecie1.plik': 'G17\\B01_PRZEJ000_00000000.jpg' }],
  ['pp2_geo', 1, { 'metr3.wspolczynnik_tarcia': '0.513', 'metr3.parametr1.wartosc': '0.23' }],
  ['pp2_geo', 1, { 'flaga.G': '0', 'metr4.flaga.G': '-98', 'odcinek.numer_opony': '7/19' }],
  ['pp2_geo', 2, { 'flaga.G': '-98', 'podlaczenie_sieciowe.pik': '110' }],
  ['pp3_siec', 1, { 'metr1.ssr': ' 1 ', 'metr4.nawierzchnia': 'beton', 'metr4.uszkodzenia_krawedzi': '0' }],
  ['pp3_siec', 1, { 'wgs2.pikietaz': '99', 'km.@od': '3.090' }],
  ['irregular', 0, { predkosc: '31', 'wgs.h_npm': '99', 'wsparcie_projekcji.z': '-1', 'zdjecie1.kamera': '1' }],
])('%s, stream %i has %j', async (name, index, properties) => {
  expect(Object.fromEntries((await read(fixture(name))).features[index].properties)).toMatchObject(properties);
});

test('positions are points, east first', async () => {
  const [[name, points]] = (await read(fixture('pp2_siec'))).features[1].geometries;
  expect([name, ...points.map(({ at }) => [at.x, at.y])]).toEqual(['wgs', [21.0105, 52.2301], [21.0115, 52.2311]]);
});

test.each([
  ['letter case', 'pp2_geo', (text) => text.replaceAll('<r m=', '<R M=').replaceAll('z>', 'Z>')],
  ['the edition', 'pp2_siec', (text) => text.replace(/wersja_pliku="\d"/g, 'wersja_pliku="7"')],
  [
    'an edition in a comment',
    'pp2_geo',
    (text) => text.replace('<sostu_n', '<!-- <sostu_administracja rok="2001"/> -->$&'),
  ],
  ['space after heights', 'pp1b_geo', (text) => text.replaceAll(' </r>', '</r>')],
  ['UTF-16', 'pp3_siec', (text) => encode(text.replace('utf-8', 'utf-16'), 'utf-16')],
  ['windows-1250', 'pp3_siec', (text) => encode(text.replace('utf-8', 'windows-1250'))],
])('%s is no change', async (_, name, change) => {
  const [before, after] = [await read(fixture(name)), await read(change(fixture(name)))];
  expect(compared(after.features)).toEqual(compared(before.features));
});

test.each([
  ['sost-record-count', 'pp1b_geo', /<r a="0.83">.*/, ''],
  ['sost-record-count', 'pp1b_siec', 'pikk="120"', 'pikk="121"'],
  ['sost-chainage-range', 'pp2_siec', 'pikk="120"', 'pikk="110"'],
  ['sost-chainage-outside', 'pp2_siec', 'pikietaz="99"', 'pikietaz="100"'],
  ['sost-flag-value', 'pp2_geo', 'G="-98"', 'G="-93"'],
  ['sost-flag-value', 'pp2_geo', '<z>0', '<z>4'],
  ['sost-flag-value', 'pp2_siec', 'G="-99"', 'G="1"'],
  ['sost-lane', 'pp2_geo', 'pas="1"', 'pas="7"'],
  ['sost-extra-parameters', 'pp2_geo', /<w .*/, ''],
  ['sost-extra-parameters', 'pp1b_geo', '</r>', '</r><w nr="1" wartosc="a"/>'],
  ['sost-parameter-declaration', 'pp2_geo', /(numer|<w nr)="1"/g, '$1="2"'],
  ['sost-run-in-length', 'pp1a_geo', /<r .*/, ''],
  ['sost-value-count', 'pp1a_siec', '</r>', ' 0.1</r>'],
  ['sost-value-count', 'pp1b_geo', ' X ', ' '],
  ['sost-damage-pattern', 'pp3_geo', 'ssr=" 1 "', 'ssr="1"'],
  ['sost-patch-sum', 'pp3_geo', ' la="1  "', ' la="   "'],
  ['sost-unknown-camera', 'pp3_geo', '<zdjecie nr="1"', '<zdjecie nr="2"'],
  ['sost-missing-position', 'pp3_geo', 'lon="21.0105"', 'lon="X"'],
  ['sost-empty-run', 'pp3_geo', '</dane_el', '<sostu_odcinek_pomiarowy/>$&'],
  ['sost-run-start', 'pp3_geo', /mb="0"(?=.*08:40)/, 'mb="30"'],
  ['sost-incomplete-run', 'pp3_geo', /<flaga.*/, ''],
  ['sost-incomplete-run', 'pp1a_geo', '<dane_pobiegowe/>', ''],
  ['sost-no-place', 'pp3_geo', 'mb="20"', ''],
  ['sost-repeated-place', 'pp3_siec', 'pas="2"', 'pas="1"'],
  ['sost-no-year', 'pp3_geo', 'rok="2019"', ''],
  ['sost-mixed-years', 'pp3_siec', 'rok="2019"', 'rok="2018"'],
  ['sost-stray-text', 'pp3_geo', '<strumien', 'a$&'],
])('%s in %s: %s', async (code, name, from, to) => {
  const { problems, features } = await read(fixture(name).replace(from, to));
  expect(problems).toMatchObject([{ code, severity: 'warning', line: expect.any(Number) }]);
  expect(features).toHaveLength(name.endsWith('geo') ? 4 : 5);
});

test.each([
  ['wrong-root', '<dane_elementarne_pp9_geo/>'],
  ['truncated', fixture('pp2_geo').slice(0, 3000)],
])('%s refuses the file', async (code, text) => {
  expect(await read(text)).toMatchObject({ refused: true, codes: [code] });
});

test('a damaged file gives a result or a problem', async () => {
  const accepted = acceptedShare();
  const cut = fc.tuple(fc.nat(), fc.nat(40), fc.constantFrom('', '<', '"', 'X', '<r/>', '<!--', '\0', 'é', '<wgs/>'));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...ROOTS, 'irregular'), fc.array(cut, { maxLength: 3 }), async (name, cuts) => {
      const damage = (text, [at, length, put]) =>
        text.slice(0, at % text.length) + put + text.slice((at % text.length) + length);
      const { features, problems } = await read(cuts.reduce(damage, fixture(name)));
      if (accepted.count(problems.every(({ severity }) => severity !== 'error'))) expect(features).not.toEqual([]);
    }),
    { numRuns: 300 },
  );
  accepted.expectAbove(0.1);
});
