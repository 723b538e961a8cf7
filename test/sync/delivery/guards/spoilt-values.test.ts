import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { isTruncated } from '../../../../src/sync/delivery/guards/cleared-columns.js';
import { isGarbled, looksGarbled } from '../../../../src/sync/delivery/guards/garbling.js';
import { isJoined } from '../../../../src/sync/delivery/guards/spoilt-values.js';
import { gas } from '../../../support/gas.js';
import { aPipe, aValve, lent, rename, set, verdict } from './support.js';

test.each([
  ['Příčná', 'PĹ™Ă\u00adÄŤnĂˇ'],
  ['Příčná', 'Pøíèná'],
  ['Příčná', 'P??????n??'],
  ['Příčná', 'Prí?ná'],
  ['Straße 5', 'StraÃŸe 7'],
  ['Łódź', '£ódŸ'],
  ['Šluknov', '©luknov'],
  ['Müller', 'M\uFFFDller'],
  ['Nova', 'NovĂˇ'],
])('%s is garbled as %s, and putting it right is not', (was, now) => {
  expect([isGarbled(was, now), isGarbled(now, was)]).toEqual([true, false]);
});

test.each([
  ['Příčná', 'Příčná?'],
  ['Příčná', 'PŘÍČNÁ'],
  ['Příčná', '?'],
  ['Dlouhá', 'Dlouhé'],
  ['Müller', 'Mueller'],
  ['dĺžka', 'DĹŽKA'],
  ['PE', '??'],
  ['M\uFFFDller 1', 'M\uFFFDller 2'],
])('%s may be changed to %s', (was, now) => expect(isGarbled(was, now)).toBe(false));

test('mojibake shows without an older value, and real words do not pass for it', () => {
  const words = ['Příčná', 'Nová 5', 'Łąkowa', 'Straße', 'Müller', 'ŽIŽKOV', 'pračka', 'São João'];
  const misread = ['windows-1250', 'windows-1252', 'latin1', 'iso-8859-2'].flatMap((encoding) =>
    words.map((word) => iconv.decode(Buffer.from(word), encoding)),
  );
  expect(misread.filter((text) => !looksGarbled(text))).toEqual([]);
  const real = [...words, 'PÄŤ', 'DĹŽKA v m', 'Äänekoski', 'Åäö', 'SÃO JOÃO', 'Typ „Ä“', 'Ăştia', '5 Å² či více'];
  expect(real.filter(looksGarbled)).toEqual([]);
});

test('a list is joined if only separators stand between its items', () => {
  const joined = ['a,b c', 'a; b c', 'a|b c', '(2:a,b c)', '(2:a,...)', '[ "a", "b c" ]', "['a', 'b c']", '{a,"b c"}'];
  expect(joined.filter((text) => !isJoined(['a', 'b c'], text))).toEqual([]);
  expect(['a', 'b c', 'ab c', 'a and b c', 'a,b c,d'].filter((text) => isJoined(['a', 'b c'], text))).toEqual([]);
});

test.each([
  ['InstallationDate', 'Installati', true],
  ['InstallationYear', 'INSTALLA_1', true],
  ['adr:house number', 'adr_house_', true],
  ['Průměr potrubí', 'Průměr p', true],
  ['InstallationDate', 'Inst', false],
  ['InstallationDate', 'Inspection', false],
])('%s truncated to %s: %s', (long, short, expected) => expect(isTruncated(long, short)).toBe(expected));

test('a joined list is held, and a shortened one is not', async () => {
  const home = await lent({ data: gas(aPipe(1), aValve(1)) });
  await home.giveBack((all) => set(all.slice(0, 1), { Owner: ['a', 'b'] }), { keepOpen: true });
  const tried = async (Owner) => verdict(await home.tryOut((all) => set(all.slice(0, 1), { Owner })));
  expect([await tried('a,b'), await tried('a')]).toEqual([['held', 'joined-list'], ['applied']]);
});

test('a joined list of numbers is held, and an edited one is not', async () => {
  const home = await lent({ data: gas(aPipe(1), aValve(1)) });
  await home.giveBack((all) => set(all.slice(0, 1), { Owner: [1, 2.5] }), { keepOpen: true });
  const tried = async (Owner) => verdict(await home.tryOut((all) => set(all.slice(0, 1), { Owner })));
  expect([await tried('1, 2.5'), await tried([1, 2.5, 3])]).toEqual([['held', 'joined-list'], ['applied']]);
});

test("a column's garbled name is held", async () => {
  const home = await lent({ home: '', data: gas(aPipe(1, { Průměr: '9' })) });
  expect(verdict(await home.tryOut((all) => rename(all, 'Průměr', 'Pr?m?r')))).toEqual(['held', 'garbled-text']);
});
