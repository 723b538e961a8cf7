import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { gas } from '../support/gas.js';
import { aPipe, copyOf, lent, network, set, verdict } from '../sync/delivery/guards/support.js';

// The accidents, as GDAL makes them. QGIS saves its layers through it.

let files = 0;

/** Puts a file through ogr2ogr, and gives the result's path. */
function ogr(home, input, extension, ...args) {
  const output = join(home.root, `ogr-${++files}.${extension}`);
  execFileSync('ogr2ogr', [output, input, ...args], { stdio: 'pipe' });
  return output;
}

const saved = (home, edit) => home.file(home.edited(edit), `edited-${++files}.geojson`);
const tryOut = (home, file, from = 'sub') => home.hub.import(file, { from, dryRun: true });
const newValue = (all) => set(all.slice(0, 1), { DN: '110' });
const newPipe = (all) => [...all, copyOf(all[0], { _id: 'new' })];

describe('a loan that comes back in another CRS', () => {
  const krovak = '+proj=krovak +lat_0=49.5 +lon_0=24.8333333333333 +alpha=30.2881397527778 +k=0.9999 +ellps=bessel';
  const converted = (home, edit, shift) =>
    ogr(
      home,
      saved(home, edit),
      'geojson',
      '-t_srs',
      'EPSG:4326',
      ...(shift ? ['-s_srs', `${krovak} +towgs84=${shift}`] : []),
    );

  test('passes with our own datum shift', async () => {
    const home = await lent();
    expect(await tryOut(home, converted(home, newPipe))).toMatchObject({
      outcome: 'applied',
      updated: 0,
      problems: [],
    });
  });

  test("with the registry's three-parameter shift is held", async () => {
    const home = await lent({ home: '' });
    const edited = await tryOut(home, converted(home, newValue, '589,76,480'));
    expect(edited).toMatchObject({ outcome: 'held', pending: { updated: 1 }, problems: [{ code: 'datum-shift' }] });
    const drawn = await tryOut(home, converted(home, newPipe, '589,76,480'));
    expect(verdict(drawn)).toEqual(['held', 'datum-shift']);
    expect(drawn.problems[0].message).toContain('all 9 features moved 9.9 m to the north-east');
  });

  test('with an unknown shift is held', async () => {
    const home = await lent({ home: '' });
    const held = await tryOut(home, converted(home, newValue, '595,70,485'));
    expect(verdict(held)).toEqual(['held', 'datum-shift']);
    expect(held.problems[0].message).toContain('all 9 features moved 8.7 m to the north;');
  });

  test('and is converted back with another shift has a uniform shift', async () => {
    const home = await lent();
    const back = ogr(home, converted(home, newValue, '589,76,480'), 'geojson', '-t_srs', 'EPSG:5514');
    expect(verdict(await tryOut(home, back))).toEqual(['held', 'uniform-shift']);
  });
});

describe('a detour through a Shapefile', () => {
  const detour = (home, file, ...args) => ogr(home, ogr(home, file, 'shp', ...args), 'geojson', '-a_srs', 'EPSG:5514');
  const UTF_8 = ['-lco', 'ENCODING=UTF-8'];
  const shortNames = gas(network(6, 0)).replaceAll('InstallationDate', 'Laid');

  test('truncates names', async () => {
    const home = await lent({ home: '', data: gas(network(6, 0)) });
    const held = await tryOut(home, detour(home, saved(home, newValue), ...UTF_8));
    expect(verdict(held)).toEqual(['held', 'truncated-column']);
  });

  test('loses the letters that its default encoding lacks, and does no harm in UTF-8', async () => {
    const home = await lent({ data: shortNames });
    expect(verdict(await tryOut(home, detour(home, saved(home, newValue))))).toEqual(['held', 'garbled-text']);
    expect(verdict(await tryOut(home, detour(home, saved(home, newValue), ...UTF_8)))).toEqual(['applied']);
  });

  test.each(['CP1250', 'CP1252'])('garbles UTF-8 that is opened as %s', async (encoding) => {
    const home = await lent({ data: shortNames });
    const shapefile = ogr(home, saved(home, newValue), 'shp', ...UTF_8);
    const misread = ogr(home, shapefile, 'geojson', '-oo', `ENCODING=${encoding}`, '-a_srs', 'EPSG:5514');
    expect(verdict(await tryOut(home, misread))).toEqual(['held', 'garbled-text']);
  });
});

test('a text editor garbles a file that it opens in the wrong encoding', async () => {
  const home = await lent();
  const misread = iconv.decode(readFileSync(saved(home, newValue)), 'windows-1250');
  expect(verdict(await tryOut(home, home.file(misread)))).toEqual(['held', 'garbled-text']);
});

test("GDAL's own spelling of a list is understood, and a list that SQL has joined is held", async () => {
  const home = await lent({ data: gas(aPipe(1), aPipe(2)) });
  await home.giveBack((all) => set(all, { Owner: ['a', 'b'] }), { keepOpen: true });
  const { writable } = await home.hub.refresh('T1');
  const spelled = ogr(home, writable, 'gpkg', '-fieldTypeToString', 'StringList', '-nln', 'loan');
  expect(verdict(await tryOut(home, ogr(home, spelled, 'geojson')))).toEqual(['unchanged']);
  execFileSync('ogrinfo', [spelled, '-sql', 'UPDATE loan SET Owner = substr(Owner, 4, length(Owner) - 4)']);
  expect(verdict(await tryOut(home, ogr(home, spelled, 'geojson')))).toEqual(['held', 'joined-list']);
});

test('one sublayer, or some of the columns, is not the whole loan', async () => {
  const home = await lent();
  const lines = ogr(home, home.loan.writable, 'geojson', '-where', "OGR_GEOMETRY='LINESTRING'");
  expect(verdict(await tryOut(home, lines))).toEqual(['held', 'missing-kind']);
  const narrow = ogr(home, home.loan.writable, 'geojson', '-select', '_kind,_id,DN,Street,InstallationDate,Number');
  expect(verdict(await tryOut(home, narrow))).toEqual(['held', 'cleared-column']);
});

test("a loan that has been through a GeoPackage passes, but not in another partner's inbox", async () => {
  const home = await lent({ others: 'rival: { format: geojson }' });
  const file = ogr(home, ogr(home, saved(home, newValue), 'gpkg', '-noNativeData', '-nomd'), 'geojson');
  expect(verdict(await tryOut(home, file))).toEqual(['applied']);
  expect(verdict(await tryOut(home, file, 'rival'))).toEqual(['held', 'foreign-loan']);
});

test('a GeoPackage that is edited in place passes, and one that has lost a column does not', async () => {
  const home = await lent({ others: 'crew: { format: gpkg }' });
  await home.hub.cancel('T1');
  const { writable } = await home.hub.checkout('crew');
  const run = (sql) => execFileSync('ogrinfo', [writable, '-sql', sql]);
  run("UPDATE pipe SET DN = '110'");
  run('DELETE FROM valve');
  expect(await tryOut(home, writable, 'crew')).toMatchObject({
    outcome: 'applied',
    updated: 6,
    deleted: 3,
    problems: [],
  });
  run('ALTER TABLE pipe RENAME COLUMN InstallationDate TO Installati');
  expect(verdict(await tryOut(home, writable, 'crew'))).toEqual(['held', 'truncated-column']);
});
