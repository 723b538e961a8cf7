import { describe, expect, test } from 'vitest';
import { endsSwing, sniffSwing } from '../../../src/codecs/swing/sniff.js';
import { encode } from '../text/sources.js';
import { decode, differences, file, fixture, iso, read, write } from './support.js';

const A = { x: 2, y: 1 };
const B = { x: 4, y: 3 };
const C = { x: 6, y: 1 };
const [a, b, c] = ['P,G,1,2,;', 'P,G,3,4,;', 'P,G,1,6,;'];
const geometry = (...shapes: object[]) => ({ geometries: [['geometry', shapes]] });
const line = (...vertices: object[]) => ({ type: 'line', vertices });
const details = (members: object) => ({ details: Object.entries(members) });
const element = (code: string, name?: string) => ({ 'swing:element': { code, name } });

describe('each record is read, and written back as it stands', () => {
  const point = geometry({ type: 'point', at: A });
  const ring = `${a}|${b}|${c}|PZ;|GX;`;
  test.each<[string, object]>([
    ['RD,,T,1,1,11;', {}],
    ['RD,,,1,1,11;', { kind: 'RD' }],
    ['RC,K,T,1,1,21;', details({ 'swing:code': 'K', 'swing:record': 'RC', 'swing:auxiliary': true })],
    ['RO,,T,1,1,11;', details({ 'swing:record': 'RO' })],
    ['RD,,T,1,1,00;', { notes: [['swing:status', '00']] }],
    ['RD,,T,a\\b\\u0041,1,11;', { id: 'a\\b\\u0041' }],
    ['RD,,T\\u0020\\u20AC,a\\u002Cb,1,11;', { kind: 'T €', id: 'a,b' }],
    ['RD,,T,a b,1,11;', { id: 'a b', notes: [['swing:spaces', true]] }],
    ['RD,,T,1,1,11;|D,A,D,|D,B,D, 1;|D,B,D,2, 3 ', { properties: Object.entries({ A: '', B: [' 1;', '2, 3 '] }) }],
    [`RD,,T,1,1,11;|D,A,D,${'ż'.repeat(300)}`, { properties: [['A', 'ż'.repeat(300)]] }],
    ['RD,,T,1,1,11;|WG,L,U,7;', { links: [['L', [{ kind: 'U', id: '7' }]]] }],
    ['RD,,T,1,1,11;|WL,L,1;', { links: [['L', [{ kind: 'T', id: '1', note: { 'swing:idr': true } }]]] }],
    ['RP,,T,1,1,11;|P,G,1,2,3.5;', geometry({ type: 'point', at: { ...A, z: 3.5 } })],
    [
      'RP,,T,1,1,11;|P,P,U,7;',
      geometry({ type: 'point', at: { x: 0, y: 0, unplaced: true, ref: { kind: 'U', id: '7' } } }),
    ],
    [
      `RP,,T,1,1,11;|${a}|PR,G,3,4,;`,
      { geometries: [...point.geometries, ['swing:anchor', [{ type: 'point', at: B }]]] },
    ],
    [
      `RP,,T,1,1,11;|${a}|E,1,2,3,F,4,5,1,7,D,a, b;|EO,8,9;|IE,K,N;|E,,,,,,,,,A,NR;|S,1,2,3,Z,4,5,0;|IS,K,;`,
      {
        ...point,
        ...details({
          'swing:labels': [
            {
              ...{ text: 'a, b;', up: 1, right: 2, angle: 3, style: 'F', colour: 4, height: 5, transparent: 1 },
              ...{ justification: 7, leader: { up: 8, right: 9 }, element: { code: 'K', name: 'N' } },
            },
            { attribute: 'NR' },
          ],
          'swing:symbols': [
            { up: 1, right: 2, angle: 3, style: 'Z', colour: 4, height: 5, transparent: 0, element: { code: 'K' } },
          ],
        }),
      },
    ],
    [`RL,,T,1,1,11;|GL;|${a}|${b}|GX;|GL;|${ring}`, geometry(line(A, B), line(A, B, C, A))],
    [
      `RL,,T,1,1,11;|GL;|${a}|OAM,-5;|${b}|OAD,5;|${c}|OK,0,-9;|PZ;|GX;`,
      geometry(
        line(
          { ...A, join: { type: 'radius', radius: -5, large: false } },
          { ...B, join: { type: 'radius', radius: 5, large: true } },
          { ...C, join: { type: 'clothoid', startRadius: 0, endRadius: -9 } },
          A,
        ),
      ),
    ],
    [
      `RL,,T,1,1,11;|GL;|${a}|OB,2;|PX,G,3,4,;|OBX;|${c}|GX;`,
      geometry(line({ ...A, join: { type: 'spline', degree: 2, controls: [B] } }, C)),
    ],
    [
      `RL,,T,1,1,11;|GL;|IL,K,1;|VK,V,0.2,3,L;|${a}|IP,W,;|S,,,,Z,,,;|IS,Y,;|${b}|GX;`,
      geometry({
        ...line({ ...A, detail: { ...element('W'), 'swing:symbols': [{ style: 'Z', element: { code: 'Y' } }] } }, B),
        detail: { ...element('K', '1'), 'swing:style': { style: 'V', width: 0.2, colour: 3, side: 'L' } },
      }),
    ],
    [
      `RO,,T,1,1,11;|JK,J,2;|GL;|K,+;|${ring}|GL;|K,-;|${ring}|GL;|IL,K,;|${ring}`,
      {
        ...geometry(
          { type: 'area', rings: ['outer', 'hole'].map((role) => ({ ...line(A, B, C, A), role })) },
          { type: 'area', rings: [{ ...line(A, B, C, A), detail: element('K') }] },
        ),
        ...details({ 'swing:fill': { style: 'J', colour: 2 } }),
      },
    ],
    [
      'RM,,T,1,1,11;|H,1,1,2,7;|IH,K,;|H,2,3,4,8;|H,3,1,6,9;|TR,3,1,2;|IT,K,1;',
      geometry({
        type: 'mesh',
        vertices: [
          { ...A, z: 7, detail: element('K') },
          { ...B, z: 8 },
          { ...C, z: 9 },
        ],
        triangles: [[2, 0, 1]],
        detail: { 'swing:triangles': [{ code: 'K', name: '1' }] },
      }),
    ],
    [
      `RR,,T,1,1,11;|RKM,1,0,-1;|${a}|OO,0,0.1,0.2;|RF,mapa 1.tif,00AB,12;`,
      {
        ...point,
        ...details({
          'swing:record': 'RR',
          'swing:raster': {
            binary: { order: 1, black: 0, white: -1 },
            orientation: { angle: 0, height: 0.1, width: 0.2 },
            image: { file: 'mapa 1.tif', checksum: '00AB', size: 12 },
          },
        }),
      },
    ],
    ['RR,,T,1,1,11;|RKC,3;', details({ 'swing:record': 'RR', 'swing:raster': { colour: { order: 3 } } })],
  ])('%s', async (record, expected) => {
    const { features, entries, codes } = await read(file(`${record}|X;`));
    expect(features).toEqual([{ kind: 'T', id: '1', properties: [], geometries: [], ...expected }]);
    expect(codes).toEqual(record.startsWith('RR') ? ['raster-not-carried'] : []);
    expect(entries[0]?.auxiliary).toBe(record.includes(',21;') || undefined);
    expect((await write(entries)).objects).toBe(`${record}|X;`);
  });
});

test.each([
  ['D, A, D, 1234', '1234'],
  ['D,A,D, 1234', ' 1234'],
  ['D, A, D,  12 ', ' 12 '],
  ['D, A, D,12', '12'],
  ['D, A, D,', ''],
  ['D,A,D,1\r2', '12'],
])('%j holds %j', async (text, value) => {
  expect((await read(file(`RD,,T,1,,;|${text}|X;`))).features[0]?.properties).toEqual([['A', value]]);
});

test.each([
  ['numbers and spaces', `RP,,T,1,,;|${a}|E,3,,,,,,,,A,N;`, 'RP , , T , 1 ;|\tP, G, 1.00, +2e0|E,3.,,,,,,,,A,N;'],
  ['comments and the status', 'RD,,T,1,1,11;', 'C;a|RD,,T,1,9,00; b||C;c'],
  [
    'OL and a point in OB',
    `RL,,T,1,,;|GL;|${a}|${b}|OB,1;|OBX;|${c}|GX;`,
    `RL,,T,1,,;|GL;|${a}|OL;|${b}|OB., 1;|OBX;|${c}|GX;`,
  ],
  ['a repeated first vertex', `RO,,T,1,,;|GL;|${a}|${b}|${c}|PZ;|GX;`, `RO,,T,1,,;|GL;|${a}|${b}|${c}|${a}|PZ;|GX;`],
  ['the numbers of a mesh', 'RM,,T,1,,;|H,1,1,2,3;|TR,1,1,1;', 'RM,,T,1,,;|H,09,1,2,3;|TR,9,9,9;'],
  ['decimal commas', 'RP,,T,1,,;|P,G,1.5,2.25,;', 'RP,,T,1,,;|P,G,1,5,2,25,;'],
  ['an empty link', 'RD,,T,1,,;', 'RD,,T,1,,;|WG,L,U,;'],
])('%s: no change', async (_, first, second) => {
  const [one, other] = [await read(file(`${first}|X;`)), await read(file(`${second}|X;`))];
  expect(other.features).toHaveLength(1);
  expect(differences(one.features, other.features)).toEqual([]);
});

test.each([
  ['RP,,T,1,,;|P,G,x,2,;', 'bad-number', 4],
  ['RP,,T,1,,;|P,G,1,5,2,;', 'bad-number', 4],
  ['RP,,T,1,,;|P,Q,1;', 'bad-line', 4],
  ['RP,,T,1,,;|P,K,9;', 'unknown-idr', 4],
  ['RP,,T,1,,;|P,P,T,1;', 'reference-loop', 4],
  ['RP,,T,1,,;|P,K,2;|X;|RD,,U,1,2,;', 'not-a-point', 4],
  ['RD,,T,1,2,;|WL,L,2;|X;|RD,,U,1,2,;', 'ambiguous-idr', 4],
  ['RD,,T,1,,13;', 'bad-status', 3],
  ['RD,,T,1,,2;', 'bad-status', 3],
  ['RD,,T,1,,;|D,A,1', 'bad-line', 4],
  [`RD,,T,1,,;|${a}`, 'misplaced-line', 4],
  [`RL,,T,1,,;|GL;|${a}|${b}`, 'misplaced-line', 7],
  [`RL,,T,1,,;|GL;|${a}|GX;`, 'short-segment', 6],
  [`RL,,T,1,,;|GL;|${a}|OAM,2,5;|${b}|GX;`, 'bad-line', 6],
  [`RO,,T,1,,;|GL;|${a}|${b}|${c}|GX;`, 'open-ring', 8],
  ['RM,,T,1,,;|H,1,1,2,3;|TR,1,2,3;', 'bad-mesh', 5],
])('%s is skipped as %s, and the next record is read', async (record, code, at) => {
  const { problems, features } = await read(file(`${record}|X;|RD,,T,next,,;|X;`));
  expect(problems).toMatchObject([{ severity: 'error', code, line: at, kind: 'T', id: '1' }]);
  expect(features.filter(({ kind }) => kind === 'T').map(({ id }) => id)).toEqual(['next']);
});

test.each([
  ['SO;\nSX;\nSWINGX;', 'bad-first-line', 1],
  [file('RD,,T,1,,;|RD,,T,2,,;|X;'), 'missing-end', 4],
  [file('', 'SN;|NS,TN,a'), 'missing-end', 4],
  [file('D,A,D,1|X;'), 'misplaced-line', 3],
  [file('', 'SN;|B,A,ZN,;|SX;'), 'misplaced-line', 3],
  [`${file('')}\nSO;`, 'misplaced-line', 5],
  [file('RD,,T,a\0,,;|X;'), 'bad-character', 3],
])('%j is refused as %s', async (text, code, at) => {
  expect(await read(text)).toMatchObject({ refused: true, problems: [{ code, line: at }] });
});

test('a record or a line past the limit is refused', async () => {
  const limits = { recordBytes: 100, depth: 1 };
  const record = (body: string) => read(file(`RD,,T,1,,;|${body}|X;`), { limits, sizes: [16] });
  expect((await record(`D,A,D,${'x'.repeat(200)}`)).codes).toEqual(['record-too-large']);
  expect((await record('D,A,D,x|'.repeat(30))).codes).toEqual(['record-too-large']);
  expect((await read(file('RD,,T,1,,;|X;|'.repeat(30)), { limits })).codes).toEqual([]);
});

test('every beginning of a file is incomplete, and refused as truncated', async () => {
  const { bytes } = await write((await read(file(`RP,,T,1,,;|${a}|X;`))).entries);
  for (let length = 22; length < bytes.length - 2; length++) {
    const part = bytes.subarray(0, length);
    expect([endsSwing(part), (await read(part)).codes.at(-1)]).toEqual([false, 'truncated']);
  }
  expect(endsSwing(bytes)).toBe(true);
});

const village = decode(fixture('village.swg'));

test.each<[string, Buffer]>([
  ['UTF-8', Buffer.from(village)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${village}`)],
  ['UTF-16', Buffer.from(`\ufeff${village}`, 'utf16le')],
  ['windows-1250', encode(village)],
  ['carriage returns alone', iso(village.replaceAll('\n', ''))],
  ['blank lines around it', iso(`\r\n \r\n${village}\r\n\x1a`)],
  ['no final newline', iso(village.trimEnd())],
])('a file with %s reads the same', async (_, bytes) => {
  const [clean, saved] = [await read(village), await read(bytes)];
  expect([saved.features, saved.envelope.header]).toEqual([clean.features, clean.envelope.header]);
  expect(saved.codes).toEqual(saved.envelope.encoding === 'iso-8859-2' ? [] : ['encoding-inferred']);
  expect(endsSwing(bytes)).toBe(true);
});

test('the format is told by the first line', () => {
  const heads = ['SWING.w.3.00.(C)2002;', '\r\nSWDE.w.2.00.(C) GUGiK 2000;', 'SWINGX;', '<ec>SWING.w.3'];
  expect(heads.map(sniffSwing)).toEqual([true, true, false, false]);
});
