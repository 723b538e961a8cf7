import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sost } from '../../../src/codecs/sost/codec.js';
import { counts, makeHome } from '../../support/home.js';
import { skippedAfter } from '../gml/skipping.js';

const flag = (validity) => `<flaga_identyfikacji pas="1" G="${validity}"/>`;
const METRE = '<r m="0.5" v="60"/>';
const STREAMS = {
  geo: (from, body) => `<wgs mb="${from}" data="2019-01-01" godzina="10:00:00" lat="52" lon="21"/>${body}`,
  siec: (from, body) =>
    `<lokalizacja wp="A" wk="B" pikp="${from}" pikk="${from + 1}"/><przypisanie polozenie="P" pas="1"/>${body}`,
};

/** A stream of one metre on each line. */
const linesOf = (form, count) =>
  Array.from({ length: count }, (_, i) => `<strumien_danych G="0">${STREAMS[form](i, METRE)}</strumien_danych>`);

const fileOf = (form, lines) =>
  [
    `<dane_elementarne_pp2_${form}>`,
    '<sostu_naglowek><sostu_administracja rok="2019" wersja_pliku="1"/><parametr_pomiaru numer_rejestracyjny="W"/></sostu_naglowek>',
    `<sostu_odcinek_pomiarowy mrl="4">${flag(0)}`,
    ...lines,
    `</sostu_odcinek_pomiarowy></dane_elementarne_pp2_${form}>`,
  ].join('\n');

const skipped = (first, second) => skippedAfter(sost, first, second, { keepsProblems: true });

test.each(['geo', 'siec'])('the streams between the first and the last of a %s run are skipped', async (form) => {
  const file = fileOf(form, linesOf(form, 6));
  expect(await skipped(file, file)).toHaveLength(4);
  for (const [old, changed] of [
    ['mrl="4"', 'mrl="5"'],
    [flag(0), flag(-91)],
    ['rok="2019"', 'rok="2020"'],
    ['"W"', '"X"'],
    ['wersja_pliku="1"', 'wersja_pliku="2"'],
  ])
    expect(await skipped(file, file.replace(old, changed))).toEqual([]);
});

const EDITS = [
  () => [],
  (line) => [line, line],
  (line) => [line.replace('0.5', '0.6')],
  (line) => [line.replace(METRE, METRE + METRE)],
  (line) => [line.replace(METRE, flag(-95) + METRE)],
  (line) => [line.replace(METRE, flag(-97).toUpperCase().replace('PAS', 'pas') + METRE)],
  (line) => [line.replace(METRE, '<R m="1"/>')],
  (line) => [line.replace(/(mb|pikp)="(\d)"/, "$1='$2'")],
  (line) => [line.replace(/<(wgs|lokalizacja) /, '<!-- <$1 mb="77" pikp="77"> --><$1 ')],
  (line) => [line.replace('lat="52"', 'lat="X"').replace('G="0"', 'G="7"')],
  (line) => [flag(-96), line],
  (line) => ['<inny/>', line],
  (line) => ['<!-- geodelta stream given -->', line],
  (line) => ['</sostu_odcinek_pomiarowy><sostu_odcinek_pomiarowy mrl="4">', line],
];
const edits = fc.array(fc.tuple(fc.nat(11), fc.constantFrom(...EDITS)), { maxLength: 3 });
const edited = (lines, all) =>
  all.reduce(
    (now, [at, edit]) => now.flatMap((line, i) => (i === at && line.startsWith('<str') ? edit(line) : line)),
    lines,
  );

test('skipping changes neither the other streams nor the warnings, whatever is edited', async () => {
  let count = 0;
  await fc.assert(
    fc.asyncProperty(fc.constantFrom('geo', 'siec'), edits, edits, edits, async (form, common, first, second) => {
      const lines = edited(linesOf(form, 12), common);
      count += (await skipped(fileOf(form, edited(lines, first)), fileOf(form, edited(lines, second)))).length;
    }),
    { numRuns: 120, seed: 1 },
  );
  expect(count).toBeGreaterThan(400);
});

test('one snapshot after another applies what has changed, and finds what is missing', async () => {
  const home = await makeHome('partners:\n  master: { format: sost, delivers: snapshot }\n');
  const lines = linesOf('geo', 30);
  await home.from('master', fileOf('geo', lines));
  const second = lines.with(3, lines[3].replace('0.5', '0.7')).toSpliced(7, 1);
  expect(counts(await home.from('master', fileOf('geo', second)))).toEqual([0, 1, 1]);
  expect(counts(await home.from('master', fileOf('geo', second.toSpliced(24, 0, flag(-91)))))).toEqual([0, 5, 0]);
});
