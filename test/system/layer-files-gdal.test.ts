import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convert, diff } from '../../src/index.js';
import { corpus, describeCorpus } from '../support/corpus.js';
import { counts, makeHome, save, tempFolder } from '../support/home.js';

// Prints every layer as GDAL reads it: its EPSG code, and the values and coordinates of each feature.
const DUMP = `
import json, sys
from osgeo import gdal, ogr
gdal.UseExceptions()
features = []
source = ogr.Open(sys.argv[1])
for layer in source:
    system = layer.GetSpatialRef()
    for feature in layer:
        geometry = feature.GetGeometryRef()
        features.append({
            'crs': system and system.GetAuthorityCode(None),
            'values': {name: str(value) for name, value in feature.items().items() if value not in (None, '')},
            'geometry': geometry and json.loads(geometry.ExportToJson(['SIGNIFICANT_FIGURES=17'])),
        })
print(json.dumps(features))`;

const python = (script, ...args) =>
  execFileSync('/usr/bin/python3', ['-c', script, ...args], { maxBuffer: 2 ** 26, timeout: 120_000 });
const readByGdal = (path) => JSON.parse(python(DUMP, path));

const at = (x, y, ...z) => [x - 717_000.123456789, y - 977_000.5, ...z];
const square = (from, to) => [at(from, from), at(to, from), at(to, to), at(from, to), at(from, from)];
const ROWS = [
  ['valve', { Code: '007', DN: 90, Depth: 1.25 }, { type: 'Point', coordinates: at(1, 2, 250.5) }],
  ['valve', { Code: 'Žďár; "stará", ⌀\n2', DN: -5 }, { type: 'Point', coordinates: at(3, 4) }],
  ['valve', { Big: 123456789012345 }, { type: 'MultiPoint', coordinates: [at(1, 1), at(2, 2)] }],
  ['pipe', { Šířka: '12,5' }, null],
  ['pipe', {}, { type: 'LineString', coordinates: [at(0, 0, 1), at(5, 5, 2)] }],
  ['pipe', {}, { type: 'MultiLineString', coordinates: [square(0, 1), square(2, 3)] }],
  ['zone', {}, { type: 'Polygon', coordinates: [square(0, 9), square(1, 2).reverse()] }],
  ['zone', {}, { type: 'MultiPolygon', coordinates: [[square(0, 9), square(1, 8).reverse()], [square(3, 4)]] }],
].map(([kind, values, geometry], i) => ({
  type: 'Feature',
  properties: { _kind: kind, _id: `f${i}`, ...values },
  geometry,
}));

const crs = { type: 'name', properties: { name: 'EPSG:5514' } };
const sourceIn = (folder) =>
  save(folder, JSON.stringify({ type: 'FeatureCollection', crs, features: ROWS }), 'a.geojson');

/** A Shapefile's rings run the other way round. */
function clockwise(geometry) {
  const turned = (rings) => rings.map((ring) => ring.toReversed());
  if (geometry?.type === 'Polygon') return { ...geometry, coordinates: turned(geometry.coordinates) };
  return geometry?.type === 'MultiPolygon' ? { ...geometry, coordinates: geometry.coordinates.map(turned) } : geometry;
}

test.each([
  ['shp', (zip) => zip, clockwise],
  ['csv', (zip) => `/vsizip/${zip}`, (geometry) => geometry],
])('GDAL reads our %s with equal counts, values and coordinates', async (format, pathOf, expected) => {
  const folder = tempFolder();
  const { file } = await convert(sourceIn(folder), { output: join(folder, `out.${format}.zip`) });
  const found = readByGdal(pathOf(file)).sort((a, b) => a.values._id.localeCompare(b.values._id));
  expect(found.map(({ values: { WKT: _, ...values }, geometry }) => ({ values, geometry }))).toEqual(
    ROWS.map(({ properties, geometry }) => ({
      values: Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, String(value)])),
      geometry: expected(geometry),
    })),
  );
  if (format === 'shp') expect(new Set(found.map((feature) => feature.crs))).toEqual(new Set(['5514']));
});

test('what ogr2ogr makes of our GeoPackage, in a code page, is no change', async () => {
  const folder = tempFolder();
  const { file } = await convert(sourceIn(folder), { output: join(folder, 'a.gpkg') });
  for (const [name, ...options] of [
    ['zone.shp', '-lco', 'ENCODING=CP1250'],
    ['zone.csv', '-lco', 'GEOMETRY=AS_WKT', '-lco', 'SEPARATOR=SEMICOLON'],
  ]) {
    execFileSync('ogr2ogr', [...options, join(folder, name), file, 'zone']);
    const { updated, inserted, deleted } = await diff(file, join(folder, name), { crs: 'EPSG:5514' });
    expect([updated, inserted, deleted], name).toEqual([0, 0, ROWS.length - 2]);
  }
});

const HARD_VALUES = {
  DATUM_VYSTAVBY: '12/3/4',
  DATUM_VYSTRAHY: '1.10',
  AŘŘŘŘŘŘ_SÍTĚ: ' spaces ',
  'Note: long': 'Příliš žluťoučký kůň. '.repeat(20),
  Owners: ['a', 'b,c'],
  Small: 1e-20,
  Real: 717179.6481234567,
  Open: true,
};

test.each([
  ['gpkg', 'pipe.shp', 'ENCODING=UTF-8'],
  ['gpkg', 'pipe.shp', 'ENCODING=CP1250'],
  ['geojson', 'pipe.shp', 'ENCODING=CP852'],
  ['shp', 'pipe.shp', 'ENCODING=CP1250'],
  ['gpkg', 'pipe.csv', 'GEOMETRY=AS_WKT'],
])('a loan in %s that ogr2ogr saves as %s with %s is no change', async (format, name, option) => {
  const home = await makeHome(`partners: { a: { format: ${format}, crs: 5514 } }`);
  const properties = { _kind: 'pipe', _id: '1', ...HARD_VALUES };
  const geometry = {
    type: 'Polygon',
    coordinates: [square(0, 9), square(1, 2)].map((ring) => ring.map(([x, y]) => [x, y, y + 977_100])),
  };
  await home.load(JSON.stringify({ type: 'Feature', crs, properties, geometry }));
  const { writable } = await home.hub.checkout('a', {});
  const layer = format === 'gpkg' ? ['pipe'] : [];
  execFileSync('ogr2ogr', ['-lco', option, join(home.root, name), writable, ...layer], { stdio: 'pipe' });
  const receipt = await home.hub.checkin(join(home.root, name), { from: 'a', dryRun: true });
  expect(receipt, JSON.stringify(receipt)).toMatchObject({ outcome: 'unchanged' });
});

// GDAL 3.6 can edit inside a zip, but sometimes deadlocks over the lock file for that. So it gets the files loose.
const EDIT = `
import shutil, sys
from osgeo import gdal, ogr
gdal.UseExceptions()
archive, folder = sys.argv[1:]
shutil.unpack_archive(archive, folder)
source = ogr.Open(folder, 1)
zones, valves = source.GetLayerByName('zone'), source.GetLayerByName('valve')
zone = zones.GetFeature(0)
zone.SetGeometry(zone.GetGeometryRef().Buffer(0.1))
zones.SetFeature(zone)
zones.DeleteFeature(1)
valve = valves.GetFeature(0)
valve['DN'] = 110
valves.SetFeature(valve)
zones = valves = source = None
shutil.make_archive(archive.removesuffix('.zip'), 'zip', folder)`;

test('exactly the edits arrive from Shapefiles that GDAL has edited in place', async () => {
  const home = await makeHome('partners: { a: { format: shp } }');
  await home.hub.import(sourceIn(home.root));
  const { writable } = await home.hub.checkout('a', {});
  python(EDIT, writable, tempFolder());
  expect(counts(await home.hub.checkin(writable, { from: 'a' }))).toEqual([0, 2, 1]);
  expect((await home.state())['valve f0']).toEqual({ Code: '007', DN: '110', Depth: '1.25' });
});

describeCorpus('a real Shapefile', () => {
  test('is the same to GDAL after we have written it again', async () => {
    const source = corpus('shapefile', 'kraje-cp852.shp');
    const { file } = await convert(source, { output: join(tempFolder(), 'kraje.shp') });
    const withoutOurs = ({ values: { _id, _kind, ...values }, ...feature }) => ({ ...feature, values });
    expect(readByGdal(file).map(withoutOurs)).toEqual(readByGdal(source));
  });
});
