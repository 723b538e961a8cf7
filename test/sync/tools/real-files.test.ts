import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { convert, diff, inspect } from '../../../src/index.js';
import { shapesOf } from '../../../src/model/extent.js';
import { readArea } from '../../../src/sync/view/area.js';
import { collection as gml } from '../../codecs/okstra/support.js';
import { gas, pipe, record } from '../../support/gas.js';
import { contentOf, counts, entriesOf, save, tempFolder } from '../../support/home.js';
import { DIMENSION, NETWORK } from '../../support/real-files.js';

const file = (content) => save(tempFolder(), content);
const codes = ({ problems }) => problems.map(({ code }) => code);
const shapesIn = async (path) => (await entriesOf(path)).flatMap(({ feature }) => shapesOf(feature));
const rewritten = (content, name, options = {}) =>
  convert(file(content), { output: join(tempFolder(), name), ...options });
const road = (attributes, numbers, box = '') =>
  gml(
    `<Achse>${box}<g><gml:LineString ${attributes}><gml:posList>${numbers}</gml:posList></gml:LineString></g></Achse>`,
  );

test.each([
  ['urn:ogc:def:crs,crs:EPSG::25833,crs:EPSG::7837', 25833],
  [
    'http://www.opengis.net/def/crs-compound?1=http://www.opengis.net/def/crs/EPSG/0/25833&2=http://www.opengis.net/def/crs/EPSG/0/7837',
    25833,
  ],
  ['EPSG:5514+8357', 5514],
  ['urn:ogc:def:crs:EPSG::4979', 4326],
  ['urn:ogc:def:crs:EPSG:6.12:5556', 25833],
])('%s is EPSG:%i, in GeoJSON and in GML', async (name, code) => {
  const json = JSON.stringify({ type: 'FeatureCollection', crs: { type: 'name', properties: { name } }, features: [] });
  for (const text of [json, road(`srsName="${name.replace('&', '&amp;')}"`, '1 2 3 4')])
    expect((await inspect(file(text))).crs).toBe(`EPSG:${code}`);
});

test("Thuringia's zone 5 is known", async () => {
  expect((await inspect(file(road('srsName="urn:adv:crs:DE_PD-83_3GK5"', '1 2 3 4')))).crs).toBe('EPSG:31469');
});

const RAISED = '400000 5700000 31 400010 5700005 32';
const FLAT = '400000 5700000 400010 5700005 400020 5700009';
const BOX = '<gml:boundedBy><gml:Envelope><gml:lowerCorner>1 2 3</gml:lowerCorner></gml:Envelope></gml:boundedBy>';

test.each([
  ['srsName="urn:ogc:def:crs:EPSG::5555"', RAISED, '', [31, 32]],
  ['srsName="EPSG:25832" axisLabels="E N h"', RAISED, '', [31, 32]],
  ['srsName="EPSG:25832"', RAISED, BOX, [31, 32]],
  ['srsName="EPSG:25832"', FLAT, BOX, [undefined, undefined, undefined]],
])('GML finds the dimension: %s %s %s', async (attributes, numbers, box, heights) => {
  const [{ vertices }] = await shapesIn(file(road(attributes, numbers, box)));
  expect(vertices.map(({ z }) => z)).toEqual(heights);
});

test.each([
  ['EPSG:25832', RAISED],
  ['EPSG:5555', FLAT],
])('GML in %s that looks like the other dimension is refused', async (crs, numbers) => {
  expect(codes(await inspect(file(road(`srsName="${crs}"`, numbers))))).toEqual(['bad-dimension']);
});

test("reprojection turns a level text and a dimension's axis as it turns the ground", async () => {
  const level =
    '<txt c="-743061;-1043091" o="0" t="a"/><sec><se><c>-743061;-1043091</c><c>-742961;-1043091</c></se></sec>';
  const written = await rewritten(gas(record('a', 1, { g: level + DIMENSION })), 'a.xml', {
    crs: '5514',
    toCrs: '25833',
  });
  const [
    text,
    {
      vertices: [from, to],
    },
    dimension,
  ] = await shapesIn(written.file);
  const turn = Math.atan2(to.y - from.y, to.x - from.x);
  expect(Math.abs(turn)).toBeGreaterThan(0.1);
  expect(text.angle).toBeCloseTo(turn, 4);
  expect(dimension.points.map(({ measure }) => measure)).toEqual([Math.round(1288 + 1000 * turn), -1345, 1000, 1]);
});

test('a GML circle in degrees has its radius in metres', async () => {
  const circle = gas(pipe(1, { g: '<sec><ci c="-743061;-1043091" r="10"/></sec>' }));
  const there = await rewritten(circle, 'a.gml', { crs: '5514', toCrs: '4326' });
  expect(Number(/uom="m">([\d.]+)/.exec(readFileSync(there.file, 'utf8'))[1])).toBeCloseTo(10, 1);
  const back = await rewritten(readFileSync(there.file), 'a.xml', { format: 'gas', toCrs: '5514' });
  expect((await shapesIn(back.file))[0].radius).toBeCloseTo(10, 1);
});

test.each(['x.kml', 'x.MIF', 'x.fgb.zip', 'x.7z', 'x.tar.gz'])('the output %s is a wrong call', async (name) => {
  await expect(rewritten(NETWORK, name)).rejects.toMatchObject({
    category: 'usage',
    problems: [{ code: 'bad-output' }],
  });
});

test('any name does with --format, as does one that names no format, and archives are packed', async () => {
  const bytes = async (...args) => readFileSync((await rewritten(NETWORK, ...args)).file);
  const plain = await bytes('x.dat');
  expect(await bytes('x.kml', { format: 'gas' })).toEqual(plain);
  expect(gunzipSync(await bytes('x.gz'))).toEqual(plain);
  expect(unzipSync(await bytes('x.zip'))).toEqual({ 'x.xml': new Uint8Array(plain) });
  expect(JSON.parse(gunzipSync(await bytes('x.geojson.gz'))).features).toHaveLength(7);
  expect(Object.keys(await contentOf(file(await bytes('x.zip'))))).toHaveLength(7);
});

test('an absurd arc is read with a warning, and an ordinary one without', async () => {
  const arc = '<sec><ar c1="0;0" c2="-93000;-197000" c3="5.6;-1.7"/></sec>';
  expect(codes(await inspect(file(gas(pipe(1, { g: arc })))))).toEqual(['absurd-arc']);
  expect(codes(await inspect(file(NETWORK)))).toEqual([]);
});

test('writers warn where they leave their specifications, and .swd is SWDE', async () => {
  const keys = ({ problems }) => problems.map(({ messageKey }) => messageKey);
  const bends = gas(pipe(1, { g: '<sec><ar c1="0;0" c2="1;1" c3="2;0"/><ar c1="2;0" c2="3;-1" c3="4;0"/></sec>' }));
  expect(keys(await rewritten(bends, 'x.xml'))).toEqual(['beyond-specification.gas-arcs']);
  const inDegrees = await rewritten('{"type":"Point","coordinates":[19,52]}', 'x.swd');
  expect(keys(inDegrees)).toEqual(['beyond-specification.metres']);
  expect(readFileSync(inDegrees.file, 'latin1')).toMatch(/^SWDE\.w\.2\.00.*SWDEXC,\d+;\r\n$/s);
});

test('a lone geometry is a feature, and an area to lend', async () => {
  const polygon = file('{"coordinates":[[[14,50],[15,50],[15,51],[14,50]]],"type":"Polygon"}');
  expect(await inspect(polygon)).toMatchObject({ features: 1, problems: [] });
  expect((await readArea(polygon, 'EPSG:4326')).box).toEqual([14, 50, 15, 51]);
});

const row = (id, properties) => `{"type":"Feature","id":${id},"properties":{${properties}},"geometry":null}`;
const rows = (...all) => `{"type":"FeatureCollection","features":[${all.join(',')}]}`;

test.each([
  [rows(row(1, '"a":NaN,"b":-Infinity')), { b: '-Infinity' }, 'json-forgiven'],
  [rows(row(1, '"a":"x",'), ''), { a: 'x' }, 'json-forgiven'],
  ['<gpx><wpt lat="1" lon="2"><name>B&B <![CDATA[&]]> &</name></wpt></gpx>', { name: 'B&B & &' }, 'xml-forgiven'],
  [
    '<gpx><wpt lat="1" lon="2"><name>a&#xFFFF;&#55357;&#56832;</name></wpt></gpx>',
    { name: 'a\ufffd😀' },
    'xml-forgiven',
  ],
  [gas(pipe(1, { A: 'R+D' })).replace('+', '&'), { A: 'R&D' }, 'xml-forgiven'],
])('%s is read with a warning', async (text, properties, code) => {
  expect(Object.values(await contentOf(file(text)))).toEqual([properties]);
  expect(codes(await inspect(file(text)))).toEqual([code]);
});

test('--key identifies records whose IDs are not unique', async () => {
  const before = file(rows(row(0, '"n":"a","v":1'), row(1, '"n":"b","v":1')));
  const after = file(rows(row(0, '"n":"b","v":2'), row(0, '"n":"a","v":1')));
  await expect(diff(before, after)).rejects.toMatchObject({ problems: [{ code: 'duplicate-key' }] });
  expect(counts(await diff(before, after, { key: 'n' }))).toEqual([0, 1, 0]);
});

test('one stray byte of windows-1250 leaves the letters of an ISO-8859-2 file alone', async () => {
  const text = 'SWING.w.3.00.(C)2002;\nSO;\nRD,,T,1,1,11;\nD,A,D,Śląsk łąka\nD,B,D,5 #\nX;\nSX;\nSWINGX;\n';
  const path = file(iconv.encode(text, 'iso-8859-2').map((byte) => (byte === 0x23 ? 0x80 : byte)));
  expect(await contentOf(path)).toEqual({ 'T 1': { A: 'Śląsk łąka', B: '5 €' } });
  expect((await inspect(path)).problems).toMatchObject([{ code: 'encoding-doubtful', line: 5 }]);
});
