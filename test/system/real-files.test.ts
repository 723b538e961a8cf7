import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diff } from '../../src/index.js';
import { BIN } from '../support/cli.js';
import { gas, line, pipe } from '../support/gas.js';
import { counts, makeHome, save, tempFolder } from '../support/home.js';
import { KEYED_CREW, lentNetwork, PLAIN_CREW, UNCHANGED } from '../support/real-files.js';

const run = (program, ...args) => execFileSync(program, args, { stdio: 'pipe' });

function ogr2ogr(input, extension, ...options) {
  const output = join(tempFolder(), `out.${extension}`);
  run('ogr2ogr', output, input, ...options);
  return output;
}

function gpsbabel(input, format) {
  const [between, output] = ['between', 'out.gpx'].map((name) => join(tempFolder(), name));
  run('gpsbabel', '-i', 'gpx', '-f', input, '-o', format, '-F', between);
  if (format.startsWith('gpx')) return between;
  run('gpsbabel', '-i', format, '-f', between, '-o', 'gpx', '-F', output);
  return output;
}

test.each([
  [[]],
  [['-preserve_fid']],
  [['-t_srs', 'EPSG:5514']],
  [['-t_srs', 'EPSG:25833']],
  [['-t_srs', 'EPSG:25833+7837']],
])('a GeoJSON check-out is unchanged after ogr2ogr %j', async (options) => {
  const { writable, giveBack } = await lentNetwork('format: geojson');
  expect(await giveBack(readFileSync(ogr2ogr(writable, 'geojson', ...options)))).toEqual(UNCHANGED);
});

test.each([
  ['heights', '"properties":{"_kind":"a","_id":"1"},"geometry":{"type":"Point","coordinates":[14,50,200.5]}'],
  ['a top-level id', '"id":"a7","properties":{"n":"x"},"geometry":{"type":"Point","coordinates":[14,50]}'],
])('GeoJSON with %s is unchanged after ogr2ogr', async (_, members) => {
  const file = save(
    tempFolder(),
    `{"type":"FeatureCollection","name":"a","features":[{"type":"Feature",${members}}]}`,
    'a.geojson',
  );
  expect(await diff(file, ogr2ogr(file, 'geojson'))).toMatchObject({
    inserted: 0,
    updated: 0,
    deleted: 0,
    problems: [],
  });
});

test.each(['EPSG:4326', 'EPSG:25833'])(
  "a check-out in the store's CRS is unchanged after ogr2ogr to %s",
  async (crs) => {
    const { writable, giveBack } = await lentNetwork('format: geojson, crs: "EPSG:5514"');
    expect(await giveBack(readFileSync(ogr2ogr(writable, 'geojson', '-t_srs', crs)))).toEqual(UNCHANGED);
  },
);

test('a GeoJSON line of 38 MB is imported with a heap of 256 MB', async () => {
  const home = tempFolder();
  const positions = Array.from({ length: 1_660_000 }, (_, i) => `[14.${1_000_000 + i},50.${1_000_000 + (i % 977)}]`);
  const file = save(home, `{"type":"LineString","coordinates":[${positions}]}`);
  run(process.execPath, BIN, '--home', home, 'init');
  expect(String(run(process.execPath, '--max-old-space-size=256', BIN, '--home', home, 'import', file))).toContain(
    '1 inserted',
  );
});

describe.each([
  ['without a key', PLAIN_CREW],
  ['with names and symbols', KEYED_CREW],
])('a GPX check-out %s', (_, agreement) => {
  test.each(['gpx', 'gpx,gpxver=1.0', 'gpx,garminextensions', 'gdb'])(
    'is unchanged after GPSBabel to %s',
    async (format) => {
      const { writable, giveBack } = await lentNetwork(agreement);
      expect(await giveBack(readFileSync(gpsbabel(writable, format)))).toEqual(UNCHANGED);
    },
  );

  test.each([[[]], [['-dsco', 'GPX_USE_EXTENSIONS=YES']]])('is unchanged after ogr2ogr %j', async (options) => {
    const { writable, giveBack } = await lentNetwork(agreement);
    expect(await giveBack(readFileSync(ogr2ogr(writable, 'gpx', 'waypoints', 'tracks', ...options)))).toEqual(
      UNCHANGED,
    );
  });
});

test('GDAL reads an export that is packed', async () => {
  const { home } = await lentNetwork('');
  const { file } = await home.hub.export({ output: join(home.root, 'net.geojson.zip') });
  expect(String(run('ogrinfo', '-so', '-al', `/vsizip/${file}/net.geojson`))).toContain('Feature Count: 7');
});

test('a WGS 84 check-out in Slovakia is unchanged after ogr2ogr, which takes another datum shift there', async () => {
  const home = await makeHome('crs: EPSG:5514\npartners: { crew: { format: geojson } }');
  await home.load(gas(pipe(1, { g: line([-400_000, -1_230_000], [-399_500.123, -1_229_980.456]) })));
  const converted = ogr2ogr((await home.hub.checkout('crew')).writable, 'geojson', '-t_srs', 'EPSG:5514');
  expect(counts(await home.checkin('crew', readFileSync(converted)))).toEqual([0, 0, 0]);
});
