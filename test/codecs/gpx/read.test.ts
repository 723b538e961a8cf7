import { expect, test } from 'vitest';
import { endsGpx, sniffGpx } from '../../../src/codecs/gpx/sniff.js';
import { content, file, fixture, read } from './support.js';

const survey = fixture('survey.gpx');
const wpt = (inside) => file(`<wpt lat="1" lon="2">${inside}</wpt>`);

test('waypoints, routes and tracks', async () => {
  const { features, problems, envelope } = await read(survey);
  const [valve, , route, track] = features;
  expect(problems).toEqual([]);
  expect(features.map(({ kind }) => kind)).toEqual(['wpt', 'wpt', 'rte', 'trk']);
  expect(Object.fromEntries(valve.properties)).toEqual({
    time: '2024-04-09T07:12:00Z',
    name: 'Šoupě 007',
    desc: 'leaks & rusts',
    sym: 'Flag, Red',
  });
  expect(valve.geometries).toMatchObject([['geometry', [{ type: 'point', at: { x: 15.9392, y: 49.5626, z: 580.5 } }]]]);
  expect(valve.details[1]).toEqual([
    'gpx:extensions',
    [['extensions', [], '', [['{urn:example:sensor}depth', ['unit', 'm'], '1.10', []]]]],
  ]);
  expect(route.geometries[0][1]).toHaveLength(1);
  const segments = track.geometries[0][1];
  expect(segments.map(({ vertices }) => vertices.length)).toEqual([2, 0, 1]);
  expect(segments[0].vertices[0].detail).toEqual({ 'gpx:time': '2024-04-09T07:12:00.1234567' });
  expect(envelope.header.map(([name]) => name)).toEqual(expect.arrayContaining(['1.1 metadata', '1.1 extensions']));
});

test.each([
  ['another prefix', survey.replaceAll(/\bs:/g, 'other:').replace('xmlns:s', 'xmlns:other')],
  ['a default namespace', survey.replace('<s:probe>B</s:probe>', '<probe xmlns="urn:example:sensor">B</probe>')],
  ['a prefix for GPX', survey.replaceAll(/<(\/?)(\w+[ >/])/g, '<$1g:$2').replace('xmlns=', 'xmlns:g=')],
  ['no namespace', survey.replace(/xmlns="[^"]*"/, '')],
  ['an emptied namespace', survey.replace('<trk>', '<trk xmlns="">')],
  ['other digits', survey.replace('49.562600', '49.5626').replace('>580<', '>580.000<')],
  ['decimal commas', survey.replaceAll('="49.', '="49,')],
  ['another order', survey.replace(/(<time>[^<]*<\/time>)\s*(<hdop>.*)/, '$2$1')],
  ['no white space', survey.replaceAll(/>\s+</g, '><')],
  ['the general parser', survey.replaceAll(/<\/\w+pt>/g, '<!-- -->$&')],
  ['a byte-order mark', `\ufeff${survey}`],
  ['UTF-16', Buffer.from(`\ufeff${survey.replace('UTF-8', 'UTF-16')}`, 'utf16le')],
  ['HTML entities', survey.replace('Šoupě', '&Scaron;oup&ecaron;')],
])('%s: no change', async (_, variant) => {
  expect(content((await read(variant)).features)).toEqual(content((await read(survey)).features));
});

test('ISO-8859-1, and entities only outside CDATA', async () => {
  const text = `<?xml version="1.0" encoding="ISO-8859-1"?>${wpt('<name>Grün&nbsp;<![CDATA[&nbsp;]]>&amp;nbsp;</name>')}`;
  const { features, codes } = await read(Buffer.from(text, 'latin1'), [1]);
  expect([features[0].properties, codes]).toEqual([[['name', 'Grün\u00a0&nbsp;&nbsp;']], ['html-entity']]);
});

test('equal records are told apart', async () => {
  const [first, second] = (await read(file('<wpt lat="1" lon="2"/>'.repeat(2)))).features;
  expect(second.id).toBe(`${first.id}-2`);
});

test.each([
  [file('<wpt lat="north" lon="2"/>'), 'bad-position', 0],
  [file('<trk><trkseg><trkpt lat="91" lon="2"/></trkseg></trk><rte/>'), 'bad-position', 1],
  [file('<rte><rtept lat="1"/></rte>'), 'missing-attribute', 0],
  [wpt('a<name/>'), 'stray-text', 0],
  [wpt('<ele>high</ele>'), 'bad-height', 1],
  [wpt('<extensions><x:a/><x:b/></extensions>'), 'undeclared-prefix', 1],
  [wpt('<name>&nothing;</name>'), 'xml-unknown-entity', 0],
  [file('<trk><trkseg>').slice(0, -6), 'truncated', 0],
  ['<kml/>', 'wrong-root', 0],
])('%s: %s', async (text, code, count) => {
  const { problems, features } = await read(text);
  expect(problems).toMatchObject([{ code, line: 1 }]);
  expect(features).toHaveLength(count);
});

test('the limit on a record holds for a whole track', async () => {
  const text = file(`<trk><trkseg>${'<trkpt lat="1" lon="2"/>'.repeat(100)}</trkseg></trk>`);
  expect((await read(text, [100], { recordBytes: 2000, depth: 10 })).codes).toEqual(['record-too-large']);
});

test('a file is told by its root, and is complete with it', () => {
  expect([sniffGpx(survey), sniffGpx('<gpxx>')]).toEqual([true, false]);
  expect([survey, survey.slice(0, -8)].map((text) => endsGpx(Buffer.from(text)))).toEqual([true, false]);
});
