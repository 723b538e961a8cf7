import { describe, expect, test } from 'vitest';
import { swing } from '../../../src/codecs/swing/codec.js';
import type { Feature } from '../../../src/model/feature.js';
import { withEdits } from '../../../src/model/field.js';
import type { Geometry, Shape } from '../../../src/model/geometry.js';
import { LOSSES } from '../../../src/model/messages/losses.js';
import { file, plain, read, write } from './support.js';

const bare: Feature = { kind: 'T', id: '1', properties: [], geometries: [] };

test.each([
  ['5 €', 'U+20AC', '5 EUR'],
  ['a\r\nb', 'a line break', 'a b'],
  ['a\x01', 'the control character U+0001', 'a '],
  ['Łódź – „Мир”', 'U+2013', 'Łódź - "Mir"'],
  ['a\u0328', 'U+0328', 'ą'],
])('%j is refused, naming %s, and its nearest text is %j', async (value, cause, nearest) => {
  const { problems } = await write(plain([{ ...bare, properties: [['NAZWA', value]] }]));
  expect(problems).toMatchObject([{ severity: 'error', code: 'unwritable-character', kind: 'T', id: '1' }]);
  expect(problems[0]?.message).toContain('NAZWA holds');
  expect(problems[0]?.message).toContain(cause);
  expect(swing.transliterate?.(value)).toBe(nearest);
});

test.each<[Partial<Feature>, string]>([
  [{ id: '' }, 'unwritable-key'],
  [{ properties: [['a\0', '']] }, 'unwritable-character'],
  [{ geometries: [['geometry', [{ type: 'point', at: { x: Number.NaN, y: 0 } }]]] }, 'unwritable-number'],
  [{ notes: [['swing:comments', [{ text: 'a – b', after: '' }]]] }, 'not-held'],
])('%j gives %s', async (part, code) => {
  expect((await write(plain([{ ...bare, ...part }]))).problems).toMatchObject([{ code }]);
});

test('comments keep their places, and outlive their lines', async () => {
  const record = 'C;before|RP,,T,1,1,11; one|P,G,1,2,;\ttwo|C;nr,1,2|D,A,D,1|C;after A|D,B,D,2|X;last';
  const [feature] = (await read(file(record))).features as [Feature];
  expect((await write(plain([feature]))).objects).toBe(record);
  const edited = withEdits(feature, [{ part: 'properties', name: 'A', value: undefined }]);
  expect((await write(plain([edited]))).objects).toContain('|C;nr,1,2|D,B,D,2|C;after A|X;last');
});

describe('a projection', () => {
  const at = { x: 0, y: 0 };
  const point: Shape = { type: 'point', at };
  const line: Shape = { type: 'line', vertices: [at, { x: 1, y: 0 }] };
  const text: Shape = { type: 'text', at, text: 'a' };
  const arc = (y: number): Shape => ({
    type: 'line',
    vertices: [
      { ...at, join: { type: 'arc', via: { x: 4, y } } },
      { x: 8, y: 0 },
    ],
  });

  async function projected(feature: Feature) {
    const lost = new Set<string>();
    const { objects } = await write(plain([swing.project(feature, (what) => lost.add(what)) as Feature]));
    return [objects.replace(/,,T,1,1,11;|\|X;$/g, ''), [...lost].map((what) => LOSSES[what].split(',')[0]).join('; ')];
  }

  test.each<[Record<string, Geometry>, string, string]>([
    [{ a: [text] }, 'RD', 'texts'],
    [{ a: [{ ...point, angle: 1 }, point] }, 'RP|P,G,0,0,;', 'further shapes of a geometry; the orientation of points'],
    [{ a: [point], b: [text, line] }, 'RL|GL;|P,G,0,0,;|P,G,0,1,;|GX;', 'texts; further geometries'],
    [{ a: [arc(2)] }, 'RL|GL;|P,G,0,0,;|OAM,5;|P,G,0,8,;|GX;', 'middle points of arcs'],
    [{ a: [arc(4)] }, 'RL|GL;|P,G,0,0,;|OAM,4;|P,G,0,8,;|GX;', 'middle points of arcs'],
    [{ a: [arc(-8)] }, 'RL|GL;|P,G,0,0,;|OAD,-5;|P,G,0,8,;|GX;', 'middle points of arcs'],
    [
      { a: [{ type: 'area', rings: [{ type: 'circle', centre: at, radius: 2, role: 'outer' }] }] },
      'RO|GL;|K,+;|P,G,0,2,;|OAM,-2;|P,G,2,0,;|OAM,-2;|P,G,0,-2,;|OAM,-2;|P,G,-2,0,;|OAM,-2;|PZ;|GX;',
      'circles',
    ],
  ])('of %j is %s', async (geometries, record, lost) => {
    expect(await projected({ ...bare, geometries: Object.entries(geometries) })).toEqual([record, lost]);
  });

  test.each([
    ['RR,,T,1,,11;|RKC,1;|P,G,0,0,;', [line], 'RL|GL;|P,G,0,0,;|P,G,0,1,;|GX;'],
    ['RC,,T,1,,11;', [point], 'RP|P,G,0,0,;'],
    ['RO,,T,1,,11;|JK,J,;|S,,,,Z,,,;', [point], 'RP|P,G,0,0,;|S,,,,Z,,,;'],
    ['RP,,T,1,,11;|P,G,0,0,;|PR,G,1,1,;|S,,,,Z,,,;', [text], 'RD'],
  ])('of %s follows a geometry that a partner replaced', async (record, value, expected) => {
    const [feature] = (await read(file(`${record}|X;`))).features as [Feature];
    expect((await projected(withEdits(feature, [{ part: 'geometries', name: 'geometry', value }])))[0]).toBe(expected);
  });

  test('carries an edit back to the geometry that it showed', () => {
    const stored = { ...bare, geometries: Object.entries({ place: [point], z: [line], axis: [line] }) };
    const edit = { part: 'geometries', name: 'geometry', value: [line] } as const;
    expect(swing.restore(edit, stored)).toEqual([{ ...edit, name: 'axis' }]);
    expect(swing.restore(edit, bare)).toEqual([edit]);
  });
});

test('a value over 255 characters and an illegal name are written, each with a warning', async () => {
  const properties = [
    ['ŁĄKA_1/a.b-c', 'x'.repeat(255)],
    ['a:b', 'x'.repeat(256)],
  ];
  const { beyond, text } = await write([{ feature: { kind: 'T', id: '1', properties, geometries: [] } }]);
  expect(beyond.map(({ params }) => params)).toEqual([{ name: '"a:b"' }, { length: 256, limit: 255 }]);
  expect(text).toContain(`D,a:b,D,${'x'.repeat(256)}|`);
});
