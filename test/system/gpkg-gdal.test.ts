import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convert, diff } from '../../src/index.js';
import { BY_GDAL } from '../codecs/gpkg/support.js';
import { gas, line, pipe } from '../support/gas.js';
import { counts, entriesOf, makeHome, tempFolder, writeFeatures } from '../support/home.js';

const byGdal = (...files) =>
  JSON.parse(
    execFileSync('/usr/bin/python3', ['test/system/gis/read_gpkg.py', ...files], { maxBuffer: 2 ** 28 }).toString(),
  );

function positionsOf(shape) {
  if (shape.rings) return shape.rings.flatMap(positionsOf);
  const vertices = shape.vertices ?? shape.points?.map(({ at }) => at) ?? [shape.at];
  return vertices.flatMap((vertex) => [vertex, vertex.join?.via ?? []].flat());
}

/** Without repeats, since a curve of several parts has each joint twice. */
const distinct = (positions) => [...new Set(positions.map(String))];

test('GDAL validates what we make of every fixture, and reads the same rows, values and coordinates', async () => {
  const sources = ['gas', 'swing', 'okstra', 'sost', 'gpx'].flatMap((format) =>
    readdirSync(join('test/fixtures', format)).map((name) => join('test/fixtures', format, name)),
  );
  const files = [];
  for (const source of sources) {
    const output = join(tempFolder(), 'out.gpkg');
    // Some fixtures are faulty on purpose, or are no data files.
    if (await convert(source, { output }).catch(({ category }) => expect(category).toBe('refused') && undefined))
      files.push(output);
  }
  expect(files.length).toBeGreaterThan(5);
  for (const [i, { faults, layers }] of byGdal(...files).entries()) {
    expect(faults).toEqual([]);
    const features = (await entriesOf(files[i])).map(({ feature }) => feature);
    const rows = Object.values(layers).flatMap((layer) => layer.rows);
    expect(rows).toHaveLength(features.length);
    for (const { kind, id, properties, geometries } of features) {
      const row = layers[kind].rows.find(({ values }) => values._id === id);
      const values = properties.map(([, value]) => (Array.isArray(value) ? `(${value.length}:${value})` : value));
      expect(Object.values(row.values)).toEqual(expect.arrayContaining(values));
      const positions = (geometries[0]?.[1] ?? []).flatMap(positionsOf);
      expect(distinct(row.positions)).toEqual(
        distinct(positions.map(({ x, y, z }) => (z === undefined ? [x, y] : [x, y, z]))),
      );
    }
    for (const { indexed, rows } of Object.values(layers)) expect(indexed).toBe(rows.filter(({ wkt }) => wkt).length);
  }
});

test('GDAL reads our copy of its own file as it reads the original, and we read its copy of ours', async () => {
  const [output, again] = ['ours.gpkg', 'again.gpkg'].map((name) => join(tempFolder(), name));
  await convert(BY_GDAL, { output });
  const [original, copy] = byGdal(BY_GDAL, output);
  expect(copy.faults).toEqual([]);
  // We write times in UTC.
  original.layers.pipe.rows[0].values.checked = '2024/03/01 09:30:00+00';
  expect(copy.layers).toMatchObject(original.layers);
  execFileSync('ogr2ogr', [again, output]);
  expect(await diff(output, again)).toMatchObject({ inserted: 0, updated: 0, deleted: 0, header: [] });
});

test('a check-out, an empty file and a CRS that is not built in are valid, and allowed values are a domain', async () => {
  const home = await makeHome(
    'crs: EPSG:5514\nrules: { pipe: { values: { Material: [PE, steel] } } }\npartners: { sub: { format: gpkg } }',
  );
  const lying = (id, y) => pipe(id, { Material: 'PE', g: line([-741000, y], [-740990, y]) });
  await home.load(gas(lying('1', -1043000), lying('2', -1042989)));
  const { writable, readOnly } = await home.hub.checkout('sub', { bbox: [-741010, -1043010, -740980, -1042990] });
  const point = {
    kind: 'k',
    id: '1',
    properties: [],
    geometries: [['geometry', [{ type: 'point', at: { x: 5e5, y: 2e5 } }]]],
  };
  const others = [
    await writeFeatures(home.root, 'gpkg', []),
    await writeFeatures(home.root, 'gpkg', [point], 'EPSG:27700'),
  ];
  const named = others.map((path, i) => home.file(readFileSync(path), `other-${i}.gpkg`));
  const [lent, context, empty, british] = byGdal(writable, readOnly, ...named);
  expect([lent, context, empty, british].flatMap(({ faults }) => faults)).toEqual([]);
  expect(lent.domains[lent.layers.pipe.domains.Material]).toEqual({ PE: 'PE', steel: 'steel' });
  expect([lent.layers.pipe.code, british.layers.k.code]).toEqual(['5514', '27700']);
  expect(context.layers.pipe.rows).toMatchObject([{ values: { _id: '2' } }]);
});

test('GeoJSON that GDAL has made into a GeoPackage is the same data', async () => {
  const [geojson, gpkg] = ['net.geojson', 'net.gpkg'].map((name) => join(tempFolder(), name));
  await convert('examples/gas/network.xml', { output: geojson, crs: 'EPSG:5514' });
  execFileSync('ogr2ogr', [gpkg, geojson]);
  expect(counts(await diff(geojson, gpkg))).toEqual([0, 0, 0]);
});
