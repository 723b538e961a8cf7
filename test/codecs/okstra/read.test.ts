import { expect, test } from 'vitest';
import { endsOkstra, sniffOkstra } from '../../../src/codecs/okstra/sniff.js';
import { collection, content, FIXTURES, fixture, read, write } from './support.js';

const fields = (feature) => {
  const { properties, geometries, links = [] } = content(feature);
  return Object.fromEntries([...properties, ...geometries, ...links]);
};
const point = (position, attributes = '') =>
  `<A><P><gml:Point ${attributes}><gml:pos>${position}</gml:pos></gml:Point></P></A>`;

test('version 1.007', async () => {
  const { features, problems, crs, encoding, header } = await read(fixture('network-1.007.xml'));
  const [marker, node, old, section, zero, edge, town, layer, borrower] = features;
  expect([problems, crs, encoding]).toEqual([[], 'EPSG:31467', 'iso-8859-1']);
  expect(header.map(([name]) => name)).toContain('(after) Knotenart 2');
  expect(fields(marker)).toEqual({
    'bei_Strassenpunkt/Strassenpunkt/Station': '0.250',
    'bei_Strassenpunkt/Strassenpunkt/Station/@uom': 'm',
    'bei_Strassenpunkt/Strassenpunkt/auf_Abschnitt_oder_Ast': [{ kind: 'Abschnitt', id: section.id }],
    'in_Block/@xlink:href': 'https://bauamt.example/bloecke.xml#b4',
  });
  const origin = [{ type: 'point', at: { x: 3512000, y: 5540000 } }];
  expect(fields(node)).toEqual({
    dargestellt_von_Punkt: origin,
    'Knotenart/Knotenart/Langtext': 'Kreisverkehr',
    'Knotenart/Knotenart/Kennung': '2',
    Name: 'Mühlgrund',
    hat_Nullpunkt: ['6021044A', '6021044B'],
  });
  expect(fields(old)).toMatchObject({
    gueltig_bis: '2002-09-30',
    hat_Nachfolger_hist_Objekt: [{ id: section.id }],
    dargestellt_von_Linie: [{ type: 'line', vertices: [] }],
  });
  const axis = fields(section).dargestellt_von_Linie;
  expect(axis[0].vertices).toMatchObject([
    origin[0].at,
    { x: 3512100, join: { type: 'arc', via: { x: 3512130, y: 5540010 } } },
    { x: 3512150, detail: { 'okstra:points': 3 } },
    { x: 3512200 },
    { x: 3512300 },
  ]);
  expect(fields(zero)['dargestellt_von_Knoten/gml:Node/gml:position']).toEqual(origin);
  expect(fields(edge)).toEqual({
    'dargestellt_von_Kante/gml:Edge/gml:edgeOf': axis,
    'dargestellt_von_Kante/gml:Edge/gml:directedNode/@orientation': '+',
    'dargestellt_von_Kante/gml:Edge/gml:directedNode/gml:Node': '',
    'dargestellt_von_Kante/gml:Edge/gml:directedNode': [
      {
        kind: 'Nullpunkt',
        id: zero.id,
        detail: { 'okstra:part': 'dargestellt_von_Knoten/gml:Node', 'okstra:attributes': ['orientation', '-'] },
      },
    ],
  });
  const area = fields(town).dargestellt_von_Flaeche;
  expect(area[0].rings.map(({ role, vertices }) => `${role} ${vertices.length}`)).toEqual(['outer 7', 'hole 4']);
  for (const one of [layer, borrower])
    expect(fields(one)['dargestellt_von_Volumen/gml:Solid/gml:interior']).toEqual(area);
});

test('version 2', async () => {
  const { features, problems, crs } = await read(fixture('survey-2.xml'));
  const [row, tree, other, plot] = features;
  expect([problems, crs, row.id, plot.kind]).toEqual([[], 'EPSG:25832', 'reihe-1', 'Pflegeflaeche']);
  expect(fields(row)).toMatchObject({
    'gml:name': 'Allee am Weiher',
    hat_Baum: [{ id: 'baum-1' }, { id: other.id }],
    'hat_Baum/@xlink:href': 'urn:nachbarkreis:baum:77',
    Liniengeometrie: [{ vertices: [{ z: 211.5 }, { z: 212 }] }, { vertices: [{ join: { type: 'arc' } }, { z: 213 }] }],
  });
  expect(Object.fromEntries(tree.properties)).toEqual({
    Baumgattung: '007',
    Baumhoehe: '12.50',
    'Baumhoehe/@uom': 'm',
    'Kontrolle/Baumschau/Jahr': '2019',
    'Kontrolle/Baumschau/Befund': 'Totholz & Pilz',
    'Kontrolle[2]/Baumschau/Jahr': '2023',
    'Kontrolle[2]/Baumschau/Befund/@xsi:nil': 'true',
    Plakette: 'A 17',
    'Plakette/@amt:farbe': 'grün',
  });
  expect(fields(plot).Rand[0].vertices).toMatchObject([
    { x: 512070, z: 213, join: { via: { x: 512060 } } },
    { x: 512050 },
  ]);
  expect(fields(plot).Flaeche[0].rings[1].vertices[1].join.via).toEqual({ x: 512080, y: 5538020 });
});

test('a WFS response with additional objects', async () => {
  const { features, crs } = await read(fixture('wfs-2.xml'));
  expect([crs, features.length]).toEqual(['EPSG:4258', 3]);
  expect(fields(features[0])).toMatchObject({
    Punktgeometrie: [{ at: { x: 9.17, y: 50.01 } }],
    hat_Schild: [{ id: features[1].id }],
  });
});

test.each([
  ['urn:adv:crs:ETRS89_UTM33*DE_DHHN2016_NH', 'EPSG:25833', 1],
  ['urn:adv:crs:DE_42-83_3GK5', 'EPSG:2399', 1],
  ['urn:adv:crs:DE_DHDN_3GK3_BW100', 'EPSG:31467', 1],
  ['urn:adv:crs:WGS84_(Lat-Lon-h)', 'EPSG:4326', 2],
  ['urn:ogc:def:crs:EPSG::31468', 'EPSG:31468', 2],
  ['urn:ogc:def:crs:EPSG:6.9:25832', 'EPSG:25832', 1],
  ['urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::5783', 'EPSG:25832', 1],
  ['http://www.opengis.net/def/crs/EPSG/0/4326', 'EPSG:4326', 2],
  ['urn:ogc:def:crs:OGC:1.3:CRS84', 'EPSG:4326', 1],
  ['EPSG:31468', 'EPSG:31468', 1],
  ['Baustellennetz', undefined, 1],
])('srsName %s', async (name, code, east) => {
  const { features, crs } = await read(collection(point('1 2', `srsName="${name}"`)));
  expect([crs, fields(features[0]).P[0].at.x]).toEqual([code, east]);
});

test('GML that has no shape is nested fields, with its positions in geometries', async () => {
  const bulge = '<gml:ArcByBulge><gml:posList>0 0 4 0</gml:posList><gml:bulge>1</gml:bulge></gml:ArcByBulge>';
  const { features } = await read(
    collection(`<A><L><gml:Curve><gml:segments>${bulge}</gml:segments></gml:Curve></L></A>`),
  );
  expect(fields(features[0])).toMatchObject({
    'L/gml:Curve/gml:segments/gml:ArcByBulge/gml:bulge': '1',
    'L/gml:Curve/gml:segments/gml:ArcByBulge/gml:posList': [{ vertices: [{ x: 0 }, { x: 4 }] }],
  });
});

const composite = (id, ...members) =>
  `<A><L><gml:CompositeCurve gml:id="${id}">${members.map((to) => `<gml:curveMember xlink:href="#${to}"/>`).join('')}</gml:CompositeCurve></L></A>`;
const ring = '<gml:exterior><gml:LinearRing><gml:posList>0 0 1 0 1 1</gml:posList></gml:LinearRing></gml:exterior>';

test.each([
  ['bad-number', point('1 0x10')],
  ['bad-dimension', point('1 2 3 4')],
  ['open-ring', `<A><F><gml:Polygon>${ring}</gml:Polygon></F></A>`],
  ['stray-text', '<A>x<b/></A>'],
  ['dangling-link', '<A><b xlink:href="#none"/></A>'],
  ['xlink-loop', composite('c', 'c')],
  ['ambiguous-xlink', '<A><b xlink:href="#x"/></A>', '<B gml:id="x"/>', '<C gml:id="x"/>'],
  ['mixed-srs', point('1 2', 'srsName="EPSG:25832"').replace('</A>', point('1 2', 'srsName="EPSG:25833"').slice(3))],
])('%s', async (code, ...objects) => {
  expect((await read(collection(...objects))).problems).toMatchObject([{ code, line: 2, kind: 'A', file: 'test.xml' }]);
});

test('xlinks that double a geometry again and again are refused', async () => {
  const levels = Array.from({ length: 30 }, (_, i) => composite(`c${i + 1}`, `c${i}`, `c${i}`));
  const { problems } = await read(collection(composite('c0'), ...levels), { limits: { depth: 100, recordBytes: 1e6 } });
  expect(new Set(problems.map(({ code }) => code))).toEqual(new Set(['record-too-large']));
});

test.each(FIXTURES)('%s is told by its beginning and its end', (name) => {
  const bytes = fixture(name);
  expect([sniffOkstra(bytes.toString()), endsOkstra(bytes), endsOkstra(bytes.subarray(0, -9))]).toEqual([
    true,
    true,
    false,
  ]);
});

test('notes that an older store has as lists are written as they came', async () => {
  const point = ['gml:Point', ['gml:id', 'p'], '', [['gml:pos', [], '1.50 2', []]]];
  const geometries = [
    ['Lage', [{ type: 'point', at: { x: 1.5, y: 2 }, note: { 'okstra:gml': ['Lage', [], '', [point]] } }]],
  ];
  const notes = [['okstra:layout', ['Baum', ['gml:id', 'b'], ['#Lage', 'OKSTRA_ID']]]];
  const { text } = await write([{ kind: 'Baum', id: '1', properties: [], geometries, notes }]);
  expect(text.replaceAll('okstra:', '')).toContain(
    '<Baum gml:id="b"><Lage><gml:Point gml:id="p"><gml:pos>1.50 2</gml:pos></gml:Point></Lage><OKSTRA_ID>1</OKSTRA_ID>',
  );
});
