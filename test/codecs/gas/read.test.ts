import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { gas } from '../../../src/codecs/gas/codec.js';
import { endsGas, sniffGas } from '../../../src/codecs/gas/sniff.js';
import { corpus, describeCorpus } from '../../support/corpus.js';
import { encode } from '../text/sources.js';
import { fixture, read, write } from './support.js';

const KEY = '<k n="ID" v="1"/>';
const file = (records: string) => `<ec><fc k="pipe">\n${records}</fc></ec>`;
const record = (body: string) => `<f>${KEY}${body}</f>`;
const drawn = (shapes: string) => record(`<g n="g">${shapes}</g>`);
const se = (...points: string[]) => `<se>${points.map((point) => `<c>${point}</c>`).join('')}</se>`;
const at = (x: number, y: number) => ({ x, y });
const TRIANGLE = se('0;0', '9;0', '0;9', '0;0');

test('reads the envelope, marks, keys and lines of a check-out', async () => {
  const { envelope, entries, problems } = await read(fixture('network.xml'));
  expect(problems).toEqual([]);
  expect(envelope).toEqual({ encoding: 'windows-1250', header: [], role: 'writable', transaction: 'T-7' });
  expect(entries.map(({ feature, mark, line }) => [feature.kind, feature.id, mark, line, feature.notes])).toEqual([
    ['potrubí', 'P-001', 'update', 5, undefined],
    ['potrubí', 'P-002', 'delete', 18, undefined],
    ['stanice', 'Křižanov|007', 'insert', 21, [['gas:key', ['Obec', 'Číslo']]]],
  ]);
});

test.each(['utf-8', 'utf-16le', 'utf-16be', 'iso-8859-2'])('reads the same when saved as %s', async (encoding) => {
  const clean = fixture('network.xml');
  const saved = await read(encode(iconv.decode(clean, 'cp1250').replaceAll('\n', '\r\n'), encoding));
  expect(saved.entries).toEqual((await read(clean)).entries);
  expect(saved.problems).toMatchObject([{ severity: 'warning', code: 'encoding-inferred' }]);
});

test.each([
  ['<po c="1.50;-2" o="0.000"/>', { type: 'point', at: at(1.5, -2) }],
  ['<po c=" 1,5 ; 2,25 " o="0,5"/>', { type: 'point', at: at(1.5, 2.25), angle: 0.5 }],
  ['<po c="-1.5,-2e3"/>', { type: 'point', at: at(-1.5, -2000) }],
  ['<PO C=1;2 o=3/>', { type: 'point', at: at(1, 2), angle: 3 }],
  ['<po c="1;2;3" o=""/>', { type: 'point', at: { x: 1, y: 2, z: 3 }, note: { 'gas:z': true } }],
  ['<sec><ci c="1;2" r="3"/></sec>', { type: 'circle', centre: at(1, 2), radius: 3 }],
  [
    `<sec>${se('0;0', '1;0')}<ar c1="1.0;0" c2="2;1" c3="1;2"/>${se('1;2', '0;2')}</sec>`,
    { type: 'line', vertices: [at(0, 0), { ...at(1, 0), join: { type: 'arc', via: at(2, 1) } }, at(1, 2), at(0, 2)] },
  ],
  [
    `<reg><lr>${TRIANGLE}</lr><h><ci c="2;2" r="1"/></h></reg>`,
    {
      type: 'area',
      rings: [
        { type: 'line', role: 'outer', vertices: [at(0, 0), at(9, 0), at(0, 9), at(0, 0)] },
        { type: 'circle', role: 'hole', centre: at(2, 2), radius: 1 },
      ],
    },
  ],
  ['<txt c="1;2" o="" j="" t=" a "/>', { type: 'text', at: at(1, 2), text: ' a ' }],
  [
    '<d><dp x=-1.5 y="2" t="" m=40/><dp x="" y="" t="a" m=""/></D>',
    { type: 'dimension', points: [{ at: at(-1.5, 2), text: '', measure: 40 }, { text: 'a' }] },
  ],
])('reads %s', async (xml, shape) => {
  const { features, problems } = await read(file(drawn(xml)));
  expect(problems).toEqual([]);
  expect(features[0]?.geometries).toStrictEqual([['g', [shape]]]);
});

test.each([
  ['bottom-left', [11, 12, 21, 22]],
  ['bottom-centre', [13, 23]],
  ['bottom-right', [14, 15, 24, 25]],
  ['middle-left', [31, 32]],
  ['middle-centre', [33]],
  ['middle-right', [34, 35]],
  ['top-left', [41, 42, 51, 52]],
  ['top-centre', [43, 53]],
  ['top-right', [44, 45, 54, 55]],
])('the anchor %s is %j', async (anchor, codes) => {
  const { features } = await read(file(drawn(codes.map((j) => `<txt c="0;0" j="${j}" t=""/>`).join(''))));
  expect(features[0]?.geometries[0]?.[1]).toMatchObject(codes.map((j) => ({ anchor, note: { 'gas:j': `${j}` } })));
});

test('keeps blanks, and gathers repeated names', async () => {
  const body =
    '<p n="a" v="007"/><p n="b" v=""/><p n="a" v="1.10"/><g n="e"/><g n="g"><po c="1;1"/></g><g n="g"><po c="2;2"/></g>';
  expect((await read(file(record(body)))).features).toMatchObject([
    {
      properties: [
        ['a', ['007', '1.10']],
        ['b', ''],
      ],
      geometries: [
        ['e', []],
        ['g', [{ at: at(1, 1) }, { at: at(2, 2) }]],
      ],
    },
  ]);
});

test.each([
  ['c=""', undefined],
  ['c="I"', 'insert'],
  ['c="update"', 'update'],
  ['change="d"', 'delete'],
])('reads the mark %s', async (attribute, mark) => {
  expect((await read(file(`<f ${attribute}>${KEY}</f>`))).entries.map((entry) => entry.mark)).toEqual([mark]);
});

type Fault = [code: string, xml: string, id: string | undefined];

test.each<Fault>([
  ['open-ring', drawn(`<reg>\n<lr>${se('0;0', '1;0', '1;1')}</lr></reg>`), '1'],
  ['sector-gap', drawn(`<sec>${se('0;0', '1;0')}\n${se('1;0.001', '2;2')}</sec>`), '1'],
  ['short-segment', drawn(`<sec>\n${se('0;0')}</sec>`), '1'],
  ['circle-not-alone', drawn(`<sec>${se('0;0', '1;0')}\n<ci c="0;0" r="1"/></sec>`), '1'],
  ['hole-before-ring', drawn(`<reg>\n<h>${TRIANGLE}</h><lr>${TRIANGLE}</lr></reg>`), '1'],
  ['empty-shape', drawn('\n<sec/>'), '1'],
  ...['', '1', '1;', '-;.', '0x1;2', '1;1e999', '1,5,2,5', '1,5,2', '1;2;3;4', '1.2.3;4'].map(
    (c): Fault => ['bad-number', drawn(`\n<po c="${c}"/>`), '1'],
  ),
  ['bad-number', drawn('<d>\n<dp x="1" y=""/></d>'), '1'],
  ['bad-justification', drawn('\n<txt c="0;0" j="16" t=""/>'), '1'],
  ['bad-mark', `\n<f c="x">${KEY}</f>`, '1'],
  ['missing-attribute', record('<!-- c -->\n<p n="a"/>'), '1'],
  ['unknown-element', drawn('\n<blob/>'), '1'],
  ['unknown-element', record('<p n="a" v="">\n<b/></p>'), '1'],
  ['stray-text', record('\n<p n="a" v="">value</p>'), '1'],
  ['repeated-key', record(`\n${KEY}`), undefined],
  ['missing-key', '\n<f/>', undefined],
  ['missing-key', '<f>\n<k n="ID" v=""/></f>', undefined],
  ['unknown-element', '\n<note/>', undefined],
  ['stray-text', '\nwords', undefined],
])('reports %s and reads on (%#)', async (code, xml, id) => {
  const { problems, features } = await read(file(`${xml}<f><k n="ID" v="next"/></f>`));
  expect(problems).toMatchObject([{ severity: 'error', code, file: 'test.xml', line: 3, kind: 'pipe', id }]);
  expect(features.map((feature) => feature.id)).toEqual(['next']);
});

test.each([
  [
    'hole-outside-ring',
    drawn(`<reg><lr>${TRIANGLE}</lr>\n<h><ci c="50;50" r="1"/></h><lr><ci c="50;50" r="5"/></lr></reg>`),
  ],
  ['unknown-attribute', record('\n<p n="a" v="1" unit="m"/><p n="b" v="2" unit="m"/>')],
])('warns of %s and keeps the record', async (code, xml) => {
  const { problems, features } = await read(file(xml));
  expect(problems).toMatchObject([{ severity: 'warning', code, line: 3, id: '1' }]);
  expect(features.map((feature) => gas.project(feature, () => {}) === feature)).toEqual([true]);
});

test.each([
  ['<gpx/>', 'wrong-root'],
  [`<ec><fc>${record('')}</fc></ec>`, 'missing-kind'],
  [`<ec>${record('')}</ec>`, 'unknown-element'],
  [file('<f><k n="ID" v=“1“/></f>'), 'xml-malformed'],
])('takes nothing from %s', async (xml, code) => {
  expect(await read(xml)).toMatchObject({ problems: [{ severity: 'error', code }], entries: [] });
});

test('a file cut anywhere is truncated, and known to be incomplete', async () => {
  const bytes = fixture('network.xml');
  for (let length = 0; length < bytes.length - 1; length++) {
    const { refused, problems } = await read(bytes.subarray(0, length));
    expect([refused, problems.at(-1)?.code, endsGas(bytes.subarray(0, length))]).toEqual([true, 'truncated', false]);
  }
});

test.each([
  ['</fc></ec>', true],
  ['</ECR >\r\n<!-- end -->\n', true],
  ['<?xml version="1.0"?><ec/>', true],
  ['</ec>\0\0\0\0\0\0', false],
  ['</fc><!-- </ec>x', false],
])('isComplete(%j)', (tail, complete) => {
  for (const encoding of ['utf-8', 'utf-16le']) expect(endsGas(encode(tail, encoding))).toBe(complete);
});

test.each([
  ['\n<?xml version="1.0"?><!-- <gpx> --><!DOCTYPE ec [<!ENTITY a "b">]>\n<EC>', true],
  ['<ecr/>', true],
  ['<!-- <ec> --><gpx>', false],
  ['<echo>', false],
])('sniffGas(%j)', (head, is) => {
  expect(sniffGas(head)).toBe(is);
});

describeCorpus('the gas corpus', () => {
  test.each([
    ['obce-2014.xml', 6253],
    ['obce-2018.xml', 6259],
  ])('%s has %i features, which survive writing', async (name, count) => {
    const { entries, features, problems } = await read(readFileSync(corpus('gas', name)));
    expect([features.length, problems]).toEqual([count, []]);
    expect(features.find(({ id }) => id === '535826')?.properties).toContainEqual(['Okres', 'České Budějovice']);
    expect(await read((await write(entries)).bytes)).toMatchObject({ features, problems: [] });
  });
});
