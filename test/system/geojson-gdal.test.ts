import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { Entry } from '../../src/model/codec.js';
import { collection, project, read, record, write } from '../codecs/geojson/support.js';

const GEOMETRIES = [
  '{"type":"Point","coordinates":[14.1234567,50.7654321,201.25]}',
  '{"type":"LineString","coordinates":[[14,50],[14.0000001,50.1]]}',
  '{"type":"Polygon","coordinates":[[[0,0],[0,9],[9,9],[0,0]],[[1,5],[4,8],[1,8],[1,5]]]}',
  '{"type":"MultiPolygon","coordinates":[[[[0,0],[0,1],[1,1],[0,0]]],[[[5,5],[6,6],[5,6],[5,5]]]]}',
  '{"type":"MultiPoint","coordinates":[[1,2],[3,4]]}',
  'null',
];

/** Each is one column, as JSON texts. The features after the last value lack the property. */
const COLUMNS = [
  ['"007"', '"1.10"', '""', '"žluťoučký \\"kůň\\"\\n"', '" a "'],
  ['1.10', '2', '2.0', '1e3', '0.1234567890123456789', '0.30000000000000004'],
  ['12345678901234567890', '9007199254740993', '-1'],
  ['0.00001', '1.5e-9', '123456789.123', '1e21', '9007199254740993'],
  ['1.1', '"x"', '2', '1.10', '2.0', '0.07'],
  ['true', 'false'],
  ['true', '"x"'],
  ['"2024-01-02"', '"2024/01/03"', '"2024-1-2"', '"12/3/4"', '""', '"1234/5/6"'],
  ['"2024-01-02"', '"2024-01-02 03:04:05"', '"2024-01-02T03:04"', '"2024-01-02T00:00:00"', '"2024-01-02T03:04:05"'],
  [
    '"2024-01-02T03:04:05Z"',
    '"2024-01-02T03:04:05.5+01:00"',
    '"2024-01-02T03:04:05+00:00"',
    '"2024-01-02T03:04:05.000Z"',
  ],
  ['"2024-01-02T03:04:05.123456"', '"2024/01/02 03:04:05+02"', '"2024-01-02T03:04:05-0330"', '"2024-01-02Z"'],
  ['"03:04"', '"03:04:05.120"', '"1:50"', '"03:04:05"', '"12:30 lunch"', '"03:04:05Z"'],
  ['"02.01.2024"', '"20240102"', '"2024/01/02"'],
  ['["a","b"]', '"c"', '["a,b","c"]', '"d,e"', '["","f"]', '""'],
  ['"c"', `["${'long '.repeat(40)}","b"]`, '"2024/01/02"', '"2024-01-02T00:00:00"', '"(2:a,b)"', '"[1]"'],
  ['"(2:a,b)"', '"[1, 2]"', '"{\\"a\\": 1}"', '"[x]"', '"[]"', '"1.1000000000000001"'],
  ['{"a":1.10,"b":[1,2]}', '{"c":"d/e"}', '{"a":0.1}'],
  ['[1,2.50]', '[3]'],
];
const NAMES = ['id', 'ID', 'fid', 'geom', 'geometry', 'ogc_fid', '_id~2'];

async function sample(): Promise<Entry[]> {
  const records = GEOMETRIES.map((geometry, row) => {
    const values = COLUMNS.flatMap((column, i) => (column[row] ? [`"c${i}":${column[row]}`] : []));
    return record([...values, ...NAMES.map((name) => `"${name}":${row % 2}`)].join(','), geometry);
  });
  return (await read(collection(...records))).features.map((feature, row) => ({
    feature: project({ ...feature, kind: row % 2 ? 'pipe' : 'valve', id: `12/3/${(row >> 1) + 1}` }),
    mark: ([undefined, 'insert', 'update', 'delete'] as const)[row % 4],
  }));
}

const compared = ({ feature: { kind, id, properties, geometries }, mark }: Entry) => ({
  kind,
  id,
  mark,
  geometries,
  properties: Object.fromEntries(properties.filter(([, value]) => value !== '')),
});

test.each([
  ['.geojson', ['out.geojson -f GeoJSON']],
  ['.geojson', ['out.geojson -f GeoJSON -lco RFC7946=YES']],
  ['.geojson', ['out.geojsons -f GeoJSONSeq']],
  ['.geojson', ['out.gpkg -f GPKG', 'out.geojson -f GeoJSON']],
  ['.geojsonl', ['out.geojsonl -f GeoJSONSeq']],
  ['.geojsons', ['out.geojson -f GeoJSON']],
])('%s reads the same after ogr2ogr %j', async (extension, steps) => {
  const cwd = mkdtempSync(join(tmpdir(), 'geodelta-gdal-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const entries = await sample();
  let file = `in${extension}`;
  writeFileSync(join(cwd, file), await write(entries, { extension }));
  for (const step of steps) {
    const [output = '', ...options] = step.split(' ');
    execFileSync('ogr2ogr', [...options, output, file], { cwd, stdio: 'pipe' });
    file = output;
  }
  const back = await read(readFileSync(join(cwd, file)));
  expect(back.problems).toEqual([]);
  expect(back.entries.map(compared)).toEqual(entries.map(compared));
});
