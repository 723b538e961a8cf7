import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { gas } from '../../../support/gas.js';
import { makeHome } from '../../../support/home.js';
import { membersOf, zipped } from '../../../support/layer-files.js';
import { network, verdict } from './support.js';

/** Gives a function that tries out the lent zip with some of its members replaced. */
async function lentAs(format) {
  const home = await makeHome(
    `crs: EPSG:5514\nguards: hold\npartners: { sub: { format: ${format}, returns: whole }, rival: { format: ${format} } }`,
  );
  await home.load(gas(network()));
  const files = membersOf((await home.hub.checkout('sub')).writable);
  const tried = async (members, from = 'sub') =>
    verdict(await home.from(from, zipped({ ...files, ...members }), { dryRun: true }));
  return { files, tried };
}

test('in CSV files, accidents are held and ordinary work passes', async () => {
  const { files, tried } = await lentAs('csv');
  const text = files['pipe.csv'].toString().slice(1);
  const pipes = (content, from) => tried({ 'pipe.csv': content }, from);
  expect(await pipes(text.replaceAll(';90;', ';110;'))).toEqual(['applied']);
  expect(await pipes(text.replaceAll(';90;', ';;'))).toEqual(['held', 'cleared-column']);
  expect(await pipes(text.replaceAll('Příčná', 'P?í?ná'))).toEqual(['unchanged', 'spreadsheet-undone']);
  expect(await pipes(iconv.decode(Buffer.from(text), 'windows-1250'))).toEqual(['held', 'garbled-text']);
  expect(await pipes(text.replace(/-10\d{5}/g, (y) => Number(y) + 3))).toEqual(['held', 'uniform-shift']);
  expect(await pipes(text.replaceAll(';90;', ';110;'), 'rival')).toEqual(['held', 'foreign-loan']);
});

test('in Shapefiles, accidents are held and ordinary work passes', async () => {
  const { files, tried } = await lentAs('shp');
  const table = files['pipe.dbf'].toString('latin1');
  const pipes = (from, to) => tried({ 'pipe.dbf': Buffer.from(table.replaceAll(from, to), 'latin1') });
  const street = Buffer.from('Příčná').toString('latin1');
  expect(await pipes('1999', '2001')).toEqual(['applied']);
  expect(await pipes('1999', '    ')).toEqual(['held', 'cleared-column']);
  expect(await pipes(street, 'P???n?'.padEnd(street.length))).toEqual(['held', 'garbled-text']);
  // A set that is left out deletes nothing, so the file need not be held.
  const valves = Object.keys(files).filter((name) => name.startsWith('valve.'));
  expect(await tried(Object.fromEntries(valves.map((name) => [name, undefined])))).toEqual([
    'unchanged',
    'missing-kind',
  ]);
});
