import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { endsDxf, sniffDxf } from '../../../src/codecs/dxf/sniff.js';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { encode } from '../text/sources.js';
import { bytesOf, drawing, line, read, section, tags } from './support.js';

const at = (x, y, z) => ({ x, y, ...(z !== undefined && { z }) });
const outer = (ring) => ({ type: 'area', rings: [{ ...ring, role: 'outer' }] });
const DOWN = '210 0|220 0|230 -1';
const QUARTER = 1.5707963268;

test.each([
  ['a point with a height', '0 POINT|10 1|20 2|30 3', { type: 'point', at: at(1, 2, 3) }],
  ['heights of zero as none', '0 LINE|10 1|20 2|30 0|11 3|21 4|31 0', line([1, 2], [3, 4])],
  ['decimal commas', '0 LINE|10 1,5|20 2|11 3|21 4', line([1.5, 2], [3, 4])],
  ['a bulge', '0 LWPOLYLINE|10 0|20 0|42 1|10 2|20 0', line([0, 0, [1, -1]], [2, 0])],
  ['a mirrored polyline', `0 LWPOLYLINE|10 0|20 0|42 1|10 2|20 0|${DOWN}`, line([0, 0, [-1, -1]], [-2, 0])],
  ['a closed polyline', '0 LWPOLYLINE|70 1|10 0|20 0|10 2|20 0|10 0|20 2', outer(line([0, 0], [2, 0], [0, 2], [0, 0]))],
  [
    'a smoothed polyline without its control points',
    '0 POLYLINE|70 4|0 VERTEX|10 9|20 9|70 16|0 VERTEX|10 0|20 0|70 8|0 VERTEX|10 1|20 0|70 8|0 SEQEND',
    line([0, 0], [1, 0]),
  ],
  ['an arc across zero', '0 ARC|10 0|20 0|40 1|50 270|51 90', line([0, -1, [1, 0]], [0, 1])],
  ['an arc of a whole turn', '0 ARC|10 0|20 0|40 1|50 0|51 -360', { type: 'circle', centre: at(0, 0), radius: 1 }],
  ['a round ellipse', '0 ELLIPSE|10 0|20 0|11 0|21 2|40 1|41 0|42 3.141592653589793', line([0, 2, [-2, 0]], [0, -2])],
  [
    'an aligned text with its codes',
    '0 TEXT|10 0|20 0|1 %%c63 5%%d %%u\\U+03A9^ |50 90|72 2|11 5|21 6|73 3',
    { type: 'text', at: at(5, 6), angle: QUARTER, anchor: 'top-right', text: 'Ø63 5° Ω^' },
  ],
  [
    'a long MTEXT without its formatting',
    '0 MTEXT|10 1|20 2|71 5|3 {\\fArial;\\H2x;one}\\P\\Ltwo\\l \\|1 \\ \\S1^2; \\{x\\}|11 0|21 1|101 Embedded Object|10 9|20 9',
    { type: 'text', at: at(1, 2), angle: QUARTER, anchor: 'middle-centre', text: 'one\ntwo \\ 1/2 {x}' },
  ],
  ['a mirrored block', `0 INSERT|2 B|10 5|20 1|50 90|${DOWN}`, { type: 'point', at: at(-5, 1), angle: QUARTER }],
  [
    'a hatch with a clockwise arc, and without the gap for its label',
    '0 HATCH|10 0|20 0|91 2|92 1|93 2|72 2|10 0|20 0|40 1|50 180|51 360|73 0|72 1|10 1|20 0|11 -1|21 0|97 0|92 10|10 0|20 0.1|10 0.1|20 0.1|10 0|20 0.2|75 0|98 1|10 7|20 7',
    outer(line([-1, 0, [0, 1]], [1, 0], [-1, 0])),
  ],
  [
    'a linear dimension',
    '0 DIMENSION|70 32|10 4|20 -2|1 <>|13 0|23 0|14 4|24 1|50 0',
    {
      type: 'dimension',
      points: [
        { at: at(0, -2), text: '', measure: 0 },
        { at: at(0, 0), text: '' },
        { at: at(4, 1), text: '', measure: 1 },
      ],
    },
  ],
  [
    'a radius',
    '0 DIMENSION|70 4|10 0|20 0|15 3|25 4',
    { type: 'dimension', text: 'R5', points: [at(0, 0), at(3, 4)].map((each) => ({ at: each, text: '' })) },
  ],
])('reads %s', async (_, entity, shape) => {
  const { shapes, problems } = await read(drawing(entity));
  expect([shapes, problems]).toEqual([[shape], []]);
});

test('each entity is a feature of its layer, and equal ones get different IDs', async () => {
  const { features, keys } = await read(readFileSync('test/fixtures/dxf/survey.dxf'));
  expect(features).toHaveLength(14);
  expect(keys).toEqual(['curves-approximated', 'curves-approximated']);
  expect(features.find(({ properties }) => properties.length === 2)).toMatchObject({
    kind: 'Šachty',
    properties: [
      ['DN', '80'],
      ['block', 'SOUPE'],
    ],
  });
  expect(features.at(-1)).toMatchObject({ kind: 'pipe', id: '7', properties: [['DN', '63']] });
  const twins = await read(drawing('0 POINT|5 A|8 p|10 1|20 2', '0 POINT|5 A|8 P|10 1|20 2'));
  expect(twins.features.map(({ kind, id }) => [kind, id.slice(21)])).toEqual([
    ['p', ''],
    ['p', '-2'],
  ]);
});

test.each(['\r\n', '\r', '\r\r\n'])('lines may end in %j', async (end) => {
  const original = readFileSync('test/fixtures/dxf/survey.dxf', 'latin1');
  const file = original.replaceAll('\n', end);
  expect([sniffDxf(file, bytesOf(file)), endsDxf(bytesOf(file))]).toEqual([true, true]);
  expect(await read(file, { sizes: [333] })).toEqual(await read(original));
});

test('what is passed over is named once, with its count', async () => {
  const mesh = '0 POLYLINE|70 64|0 VERTEX|10 0|20 0|0 VERTEX|10 1|20 0|0 SEQEND';
  const { features, problems } = await read(drawing('0 SOLID', '0 SOLID', mesh, '0 POINT|67 1|10 0|20 0'));
  expect(features).toEqual([]);
  expect(problems.map(({ severity, line, message }) => [severity, line, message.split(' passed')[0]])).toEqual([
    ['warning', 6, '2 entities of the type SOLID were'],
    ['warning', 10, '1 entity of the type POLYLINE was'],
    ['warning', 28, '1 entity in paper space was'],
  ]);
});

test('a dynamic block has the name of its original, and a block that is a whole drawing is named', async () => {
  const records = ['0 BLOCK_RECORD|5 A1|2 SOUPE', '0 BLOCK_RECORD|5 A2|2 *U7|1001 AcDbBlockRepBTag|1070 1|1005 A1'];
  const site = `0 BLOCK|2 SITE${'|0 POINT|10 0|20 0'.repeat(101)}|0 ENDBLK`;
  const inserts = drawing('0 INSERT|2 *U7|10 0|20 0', '0 INSERT|2 SITE|10 0|20 0');
  const { features, problems } = await read(section('TABLES', ...records) + section('BLOCKS', site) + inserts);
  expect(features[0].properties).toEqual([['block', 'SOUPE']]);
  expect(problems).toMatchObject([{ messageKey: 'entities-skipped.block', params: { name: 'SITE' } }]);
});

describe('encodings', () => {
  const file = (version, page, text) =>
    (version ? section('HEADER', `9 $ACADVER|1 ${version}|9 $DWGCODEPAGE|3 ${page}`) : '') +
    drawing(`0 TEXT|10 0|20 0|1 ${text}`);

  test.each([
    ['AC1009', 'dos852', 'cp852', 'Žďár'],
    ['AC1015', 'ANSI_1250', 'windows-1250', 'Žďár'],
    ['AC1018', 'ANSI_1251', 'windows-1251', 'Київ'],
    ['AC1015', 'ANSI_932', 'cp932', '表ソ図面'],
    ['AC1032', 'ANSI_1252', 'utf-8', 'Žďár'],
    [undefined, undefined, 'iso-8859-2', 'Křižíkova šachta'],
  ])('%s with %s is read as %s', async (version, page, encoding, text) => {
    const { shapes } = await read(encode(file(version, page, text).replaceAll('\n', '\r\n'), encoding));
    expect(shapes[0].text).toBe(text);
  });
});

test.each([
  ['DWG', 'AC1032\0\0\0\0\0'],
  ['binary DXF', 'AutoCAD Binary DXF\r\n\x1a\0'],
  ['DGN', '\x08\x09\xfe\x02\0\0'],
  ['DGN', `\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1${'D\0g\0n\0~\0H\0'}`],
])('%s is refused by name', async (format, start) => {
  expect(sniffDxf(start, bytesOf(start))).toBe(true);
  const { problems } = await read(start);
  expect(problems.map(({ message }) => message)).toEqual([expect.stringMatching(`a ${format} file.*as ASCII DXF`)]);
});

test('every broken entity is listed with its line, and the others are read', async () => {
  const { problems, features } = await read(
    drawing(
      '0 POINT|10 x|20 0',
      '0 LINE|10 0|20 0',
      '0 CIRCLE|10 0|20 0',
      '0 SPLINE|71 3|40 0|10 0|20 0',
      '0 POINT|10 0|20 0|1001 GEODELTA|1000 _kind=a|1000 _id=1|1000 _part={',
      '0 REGION|1001 GEODELTA|1000 _kind=a|1000 _id=2',
      '0 INSERT|10 0|20 0|70 999|71 999',
      '0 POINT|10 0|20 0',
    ),
  );
  expect(problems.map(({ messageKey, line }) => `${line} ${messageKey}`)).toEqual([
    '8 bad-number.dxf',
    '12 bad-geometry.dxf-missing',
    '18 bad-geometry.dxf-radius',
    '24 bad-geometry.dxf-spline',
    '34 bad-dxf.xdata',
    '48 bad-geometry.dxf-unread',
    '56 record-too-large.dxf-array',
  ]);
  expect(features).toHaveLength(1);
});

test.each([
  ['bad-dxf.code', drawing('0 TEXT|10 0|20 0|1 two\nlines')],
  ['bad-dxf.after-end', drawing() + drawing()],
  ['bad-dxf.section', section('HEADER') + tags('0 POINT|10 0|20 0|0 EOF')],
  ['record-too-large.dxf', drawing(`0 POLYLINE${'|0 VERTEX|10 0|20 0'.repeat(100)}`)],
])('%s refuses the file', async (key, file) => {
  const { keys, refused } = await read(file, { limits: { ...DEFAULT_LIMITS, recordBytes: 1000 } });
  expect([keys, refused]).toEqual([[key], true]);
});
