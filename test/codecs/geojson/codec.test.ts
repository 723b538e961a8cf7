import { expect, test } from 'vitest';
import { geojson } from '../../../src/codecs/geojson/codec.js';
import { between } from '../../../src/model/curves.js';
import type { Feature } from '../../../src/model/feature.js';
import type { Shape, Vertex } from '../../../src/model/geometry.js';
import { collection, project, read, record, withoutNotes, write } from './support.js';

const shaped = (type: string, coordinates: string) => record('', `{"type":"${type}","coordinates":${coordinates}}`);
const crs = (name: string) => `"crs":{"type":"name","properties":{"name":"${name}"}}`;
const keys = async (text: string) => (await read(text)).features.map(({ kind, id }) => `${kind} ${id}`);

test.each([
  ['"007"', '007'],
  ['1.10', '1.10'],
  ['2.0', '2.0'],
  ['12345678901234567890', '12345678901234567890'],
  ['true', 'true'],
  ['["a","b"]', ['a', 'b']],
  ['["a"]', 'a'],
  ['[1,2.50]', '[1,2.50]'],
  ['{"2":null,"1":"ž"}', '{"2":null,"1":"ž"}'],
])('%s is read as text, and written back as it came', async (json, value) => {
  const { entries } = await read(record(`"__proto__":${json},"none":null`));
  expect(entries[0]?.feature.properties).toEqual([['__proto__', value]]);
  const text = await write(entries);
  expect(text).toContain(`"__proto__":${json}`);
  expect((await read(text)).features).toEqual([entries[0]?.feature]);
});

test.each([
  ['1.1,"_spelling":"\\"a\\":1.10"', '1.10'],
  ['1.2,"_spelling":"\\"a\\":1.10"', '1.2'],
  ['9007199254740992,"_spelling":"\\"a\\":9007199254740993"', '9007199254740992'],
  ['"2012-03-04","_spelling":"\\"a\\":\\"12/3/4\\""', '12/3/4'],
  ['"12/03/4","_spelling":"\\"a\\":\\"12/3/4\\""', '12/03/4'],
  ['"x","_spelling":"broken"', 'x'],
  ['2.0,"fid":7', '2'],
])('in a file of ours, "a":%s is %s', async (json, value) => {
  expect((await read(record(`"_kind":"k","a":${json}`))).features[0]?.properties).toEqual([['a', value]]);
});

test('kinds and IDs come from the first place that has them', async () => {
  const ids = [
    record('"_id":"a","id":"c"', 'null', '"id":"b",'),
    record('"id":"c"', 'null', '"id":1.0,'),
    record('"id":"c"'),
  ];
  expect(await keys(collection(...ids))).toEqual(['feature a', 'feature 1.0', 'feature c']);
  expect(await keys(`{"features":[${record('"id":1')}],"name":"pipe","type":"FeatureCollection"}`)).toEqual(['pipe 1']);
  expect(await keys(collection(record('"id":1,"_kind":null'), record('"id":2,"_kind":"valve"')))).toEqual([
    'valve 1',
    'valve 2',
  ]);
  const [first, twin] = await keys(collection(record('"a":1,"b":2'), record('"b":2,"a":1,"c":""')));
  expect(first).toMatch(/^feature ~[0-9a-f]{20}$/);
  expect(twin).toBe(`${first}-2`);
});

test('names that clash are escaped', async () => {
  const names = ['_id', '_id~2', 'fid', 'Name', 'name', '_spelling'];
  const feature = { kind: 'k', id: '1', properties: names.map((name) => [name, 'x'] as const), geometries: [] };
  const text = await write([{ feature }]);
  expect(Object.keys(JSON.parse(text).features[0].properties).join(' ')).toBe(
    '_kind _id _id~2 _id~2~1 fid~2 Name name~2 _spelling~2',
  );
  expect((await read(text)).features).toEqual([feature]);
});

test.each(['.geojson', '.ndjson', '.geojsonseq'])(
  'the envelope and foreign members survive in %s',
  async (extension) => {
    const { entries, envelope } = await read(
      `{"features":[${record('', 'null', '"x":[1.0],"bbox":[],')}],"name":"n","bbox":[],${crs('EPSG:5514')},"type":"FeatureCollection"}`,
    );
    expect(envelope).toEqual({ encoding: 'utf-8', header: [['name', '"n"']], crs: 'EPSG:5514' });
    const sent = { ...envelope, role: 'writable' as const, transaction: 't1' };
    const text = await write(entries, { ...sent, extension });
    expect(text).toContain('"x":[1.0]');
    expect(text).not.toContain('bbox');
    expect((await read(text)).envelope).toEqual(extension === '.geojson' ? sent : { ...sent, header: [] });
  },
);

test('WGS 84 is read under its other name, and never written', async () => {
  expect((await read(record('', 'null', `${crs('urn:ogc:def:crs:OGC:1.3:CRS84')},`))).envelope?.crs).toBe('EPSG:4326');
  expect(await write([], { crs: 'EPSG:4326' })).not.toContain('crs');
});

test('neither winding nor a Multi type is a change', async () => {
  const { features } = await read(
    collection(
      shaped('Polygon', '[[[0,0],[0,1],[1,1],[0,0]]]'),
      shaped('MultiPolygon', '[[[[0,0],[1,1],[0,1],[0,0]]]]'),
    ),
  );
  expect(features[0]?.geometries).toEqual(features[1]?.geometries);
  expect(await write([{ feature: features[0] as Feature }])).toContain(
    '"Polygon","coordinates":[[[0,0],[1,1],[0,1],[0,0]]]',
  );
});

test.each([
  ['json-malformed', 3, collection(record('\n"a":01'))],
  ['json-malformed', 2, collection(record('"a":1,"a":2'))],
  ['json-malformed', 3, collection(record(), ',')],
  ['json-forgiven', 3, collection(record(), '').replace(/\n\n/, '\n')],
  ['not-geojson', 1, '{"features":[]}'],
  ['not-geojson', 2, collection('1')],
  ['not-geojson', 4, `${collection(record())}\n${record()}`],
  ['truncated', 2, `${record()}\n{"type"`],
  ['bad-crs', 1, record('', 'null', `${crs('local')},`)],
  ['bad-crs', 2, collection(record('', 'null', `${crs('EPSG:2180')},`))],
  ['missing-kind', 2, collection(record(), record('"_kind":"a"'), record('"_kind":"b"'))],
  ['bad-key', 1, record('"_id":"a\\u0000"')],
  ['bad-mark', 1, record('"_change":"remove"')],
  ['repeated-property', 1, record('"_kind":"k","a":1,"a~2":2')],
  ['bad-geometry', 1, shaped('Curve', '[]')],
  ['bad-number', 1, shaped('Point', '[1,"2"]')],
  ['short-segment', 1, shaped('LineString', '[[1,2]]')],
  ['open-ring', 1, shaped('Polygon', '[[[0,0],[0,1],[1,1],[1,0]]]')],
  ['ordinates-dropped', 1, shaped('LineString', '[[1,2,3],[4,5]]')],
  ['record-too-large', 2, collection(record(`"a":"${'x'.repeat(300)}"`))],
  ['record-too-large', 1, record(`"a":"${'x'.repeat(300)}"`)],
  ['nesting-too-deep', 1, record(`"a":${'['.repeat(20)}`)],
])('%s on line %i', async (code, line, text) => {
  expect((await read(text, [7], { recordBytes: 300, depth: 10 })).problems).toMatchObject([{ code, line }]);
});

const from: Vertex = { x: 0, y: 0, join: { type: 'arc', via: { x: 1, y: 1 } } };
const to = { x: 2, y: 0 };
const label: Shape = { type: 'text', at: to, text: 'DN 80' };
const pipe: Feature = {
  kind: 'pipe',
  id: '1',
  properties: [],
  geometries: [
    ['label', [label]],
    ['axis', [{ type: 'line', vertices: [from, to] }]],
  ],
  links: [['end', [{ kind: 'valve', id: '7' }]]],
};

test('a projection shows the main geometry in straight steps, and says what it loses', () => {
  const lost: string[] = [];
  expect(withoutNotes(geojson.project(pipe, (what) => lost.push(what)))).toEqual({
    kind: 'pipe',
    id: '1',
    properties: [['end', '7']],
    geometries: [['geometry', [{ type: 'line', vertices: [{ x: 0, y: 0 }, ...between(from, to), to] }]]],
  });
  expect(lost).toEqual(['several-geometries', 'curves', 'links-as-properties']);
  expect(project({ ...pipe, geometries: [['label', [label]]] }).geometries).toEqual([
    ['geometry', [{ type: 'text', at: to, text: 'DN 80' }]],
  ]);
});

test('edits go back to the stored geometry and link', () => {
  expect(geojson.restore({ part: 'geometries', name: 'geometry', value: [] }, pipe)).toEqual([
    { part: 'geometries', name: 'axis', value: [] },
  ]);
  expect(geojson.restore({ part: 'properties', name: 'end', value: '8' }, pipe)).toEqual([
    { part: 'links', name: 'end', value: [{ kind: 'valve', id: '8' }] },
  ]);
});

test('a long geometry is a complete file where it stands alone, and not where a feature breaks off behind it', async () => {
  const geometry = `{"type":"LineString","coordinates":[${Array(20_000).fill('[1,2]')}]}`;
  const isComplete = (text: string) => {
    const bytes = Buffer.from(text);
    const chunks = async function* (_: unknown, start = 0) {
      yield bytes.subarray(start);
    };
    return geojson.isComplete({ name: 'a', size: bytes.length, chunks }, new Map());
  };
  expect(await isComplete(geometry)).toBe(true);
  expect(await isComplete(`{"type":"Feature","geometry":${geometry}`)).toBe(false);
});
