import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeHome } from '../../support/home.js';

const SURVEY = readFileSync('test/fixtures/sost/pp2_geo.xml', 'latin1');
const VALUE = /( h_npm=")[\d.]+/;

const edition = (number, value) =>
  Buffer.from(SURVEY.replace('wersja_pliku="1"', `wersja_pliku="${number}"`).replace(VALUE, `$1${value}`), 'latin1');

test('an older version never overwrites a newer, and each correction raises the exported one', async () => {
  const home = await makeHome();
  const exported = async () => Number(/wersja_pliku="(\d+)"/.exec(readFileSync(await home.exported(), 'latin1'))[1]);
  await home.load(edition(1, '0.41'));
  expect((await home.load(edition(3, '0.43'))).updated).toBe(1);
  expect(await exported()).toBe(3);
  expect(await home.load(edition(2, '0.42'))).toMatchObject({
    outcome: 'refused',
    problems: [{ code: 'older-edition' }],
  });
  await home.load(edition(3, '0.44'));
  expect(await exported()).toBe(4);
  await home.load(edition(4, '0.45'));
  expect(await exported()).toBe(5);
});
