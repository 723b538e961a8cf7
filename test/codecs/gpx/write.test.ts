import { expect, test } from 'vitest';
import { gpx } from '../../../src/codecs/gpx/codec.js';
import { withEdits } from '../../../src/model/field.js';
import { mapVertices } from '../../../src/model/vertices.js';
import { again, content, file, fixture, project, read, write } from './support.js';

const point = (x, y) => ({ type: 'point', at: { x, y } });
const valve = { kind: 'valve', id: '8', properties: [], geometries: [['site', [point(14.5, 50)]]] };
const withoutOurs = (text) => text.replaceAll(/<extensions>.*?<\/extensions>/g, '');

test('what GPX has no element for, or forbids there, goes into our extension', async () => {
  const properties = Object.entries({ DN: '80', sym: 'Pin', time: 'May', name: 'V8' });
  const { text } = await write([project({ ...valve, properties })]);
  expect(text).toContain('<wpt lat="50" lon="14.5"><name>V8</name><sym>Pin</sym><extensions><geodelta:feature');
  expect(text).toContain('kind="valve" id="8"><geodelta:property name="DN">80</geodelta:property>');
  const [dropped] = (await read(withoutOurs(text))).features;
  expect(dropped).toMatchObject({
    kind: 'wpt',
    id: expect.stringMatching(/^~/),
    properties: [properties[3], properties[1]],
  });
  const [stamped] = (await read(text.replace('<name>', '<time>2024-05-01T00:00:00Z</time><name>'))).features;
  expect(Object.fromEntries(stamped.properties).time).toBe('2024-05-01T00:00:00Z');
});

test('a native feature gains nothing, and a spelling goes with its value', async () => {
  const { features, envelope } = await read(fixture('survey.gpx'));
  const { text } = await write(features, envelope);
  expect(text).not.toContain('geodelta');
  expect(text).toContain('lat="49.562600"');
  const moved = mapVertices(features[0], (vertex) => ({ ...vertex, y: 49.12345678 }));
  expect((await write([moved])).text).toContain('lat="49.12345678"');
});

test('1.0 stays 1.0 until a feature needs more', async () => {
  const { features, envelope } = await read(fixture('logger.gpx'));
  expect((await write(features)).text).toContain('<gpx version="1.0"');
  const { text } = await write([...features, project(valve)], envelope);
  expect(text).toMatch(/<gpx version="1.1".*\n<metadata><author><name>Crew 2</);
});

test('a prefix is kept where the header lacks it', async () => {
  const { features } = await read(fixture('survey.gpx'));
  expect((await write(features)).text).toContain('<s:depth xmlns:s="urn:example:sensor" unit="m">');
});

test('a new property takes its place among elements that are out of order', async () => {
  const [feature] = (await read(file('<wpt lat="1" lon="2"><sym>a</sym><cmt>b</cmt></wpt>'))).features;
  const edited = withEdits(feature, [{ part: 'properties', name: 'name', value: 'c' }]);
  expect((await write([edited])).text).toContain('<name>c</name><sym>a</sym><cmt>b</cmt>');
});

test('long tracks keep their order, also through the disk', async () => {
  const vertices = Array.from({ length: 50_001 }, (_, i) => ({ x: i / 1000, y: 1 }));
  const track = (id) => ({ ...valve, id, geometries: [['geometry', [{ type: 'line', vertices }]]] });
  const { features } = await read((await write([track('a'), track('b'), project(valve)], {}, 100_000)).text);
  expect(features.map(({ id }) => id)).toEqual(['8', 'a', 'b']);
  for (const { geometries } of features.slice(1))
    expect(geometries[0][1][0].vertices.map(({ x }) => x)).toEqual(vertices.map(({ x }) => x));
});

test.each([
  [{ geometries: [['geometry', [point(-740000, -1040000)]]] }, 'unwritable-number'],
  [{ properties: [['name', '\u0001']] }, 'unwritable-character'],
])('%j cannot be written', async (part, code) => {
  expect((await write([project({ ...valve, ...part })])).problems).toMatchObject([{ code, kind: 'valve', id: '8' }]);
});

test.each([
  ['gpx:a><b', [['a><b', [], '', []]]],
  ['gpx:link', '<link/>'],
  ['gpx:link', [['link', ['xmlns', 'urn:x'], '', []]]],
  ['gpx:extensions', [['extensions', [], '', [['{urn:geodelta:gpx:1}feature', ['id', '9'], '', []]]]]],
])('an unsound detail %s is a loss, and never markup', async (name, value) => {
  const feature = { ...project(valve), details: [[name, value]] };
  const lost = [];
  gpx.project(feature, (what) => lost.push(what));
  expect(lost).toHaveLength(1);
  expect(content(await again([feature]))).toEqual(content([project(valve)]));
});

test('an edit goes back to the geometry that was shown, as the shape that it was', () => {
  const ring = (size) => ({
    type: 'line',
    vertices: [
      [0, 0],
      [size, 0],
      [0, size],
      [0, 0],
    ].map(([x, y]) => ({ x, y })),
  });
  const area = (size) => ({ type: 'area', rings: [{ ...ring(size), role: 'outer' }] });
  const stored = { ...valve, geometries: [['plot', [area(1)]]] };
  const edit = { part: 'geometries', name: 'geometry', value: [ring(2)] };
  expect(gpx.restore(edit, stored)).toEqual([{ ...edit, name: 'plot', value: [area(2)] }]);
});
