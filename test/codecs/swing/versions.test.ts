import { describe, expect, test } from 'vitest';
import type { Feature } from '../../../src/model/feature.js';
import type { Vertex } from '../../../src/model/geometry.js';
import { eachVertex } from '../../../src/model/vertices.js';
import { differences, file, plain, read, write } from './support.js';

const records = (...texts: string[]) => read(file(texts.map((text) => `${text}|X;`).join('|')));
const ref = (id: string) => ({ kind: 'P', id });

function verticesOf(feature: Feature | undefined): Vertex[] {
  const vertices: Vertex[] = [];
  for (const [, shapes] of feature?.geometries ?? []) eachVertex(shapes, ({ note: _, ...rest }) => vertices.push(rest));
  return vertices;
}

describe('references', () => {
  test('are filled in forward and through chains, or left unplaced', async () => {
    const { features, codes } = await records(
      'RL,,L,1,,;|GL;|P,P,P,a;|P,K,3;|P,P,P,d;|GX;|PR,K,1;',
      'RP,,P,a,1,;|P,K,2;',
      'RP,,P,b,2,;|P,P,P,c;',
      'RP,,P,c,3,;|P,G,1,2,3;',
      'RP,,P,d,4,;|P,P,P,outside;',
    );
    const at = { x: 2, y: 1, z: 3 };
    expect(codes).toEqual([]);
    expect(verticesOf(features[0])).toEqual([
      { ...at, ref: ref('a') },
      { ...at, ref: ref('c') },
      { x: 0, y: 0, unplaced: true, ref: ref('d') },
      { ...at, ref: ref('a') },
    ]);
  });

  test('to an old point are fixed positions in a current record, and references in an old one', async () => {
    const { entries } = await records(
      'RP,,Q,1,,12;|P,K,1;',
      'RP,,Q,1,,11;|P,K,1;',
      'RP,,P,a,1,12;|P,G,1,2,;',
      'RP,,P,a,2,11;|P,G,5,6,;',
    );
    expect(verticesOf(entries[0]?.feature)).toEqual([{ x: 2, y: 1 }]);
    expect(verticesOf(entries[0]?.earlier?.[0])).toEqual([{ x: 2, y: 1, ref: ref('a') }]);
  });

  test('by IDR are written so only where the target is in the file', async () => {
    const { entries } = await records('RP,,Q,1,,11;|P,K,7;|WL,L,7;', 'RP,,P,a,7,11;|P,G,1,2,;');
    expect((await write(entries)).objects).toBe('RP,,P,a,2,11;|P,G,1,2,;|X;|RP,,Q,1,1,11;|P,K,2;|WL,L,2;|X;');
    expect((await write(entries.slice(0, 1))).objects).toBe('RP,,Q,1,1,11;|P,P,P,a;|WG,L,P,a;|X;');
  });

  test('by IDR keep pointing to their version', async () => {
    const states = ['RD,,T,1,a,12;|D,V,D,1', 'RD,,T,1,b,12;|D,V,D,2', 'RD,,T,1,c,11;|D,V,D,3'];
    const { entries } = await records(...states, 'RD,,U,1,,11;|WL,L,b;');
    expect((await write(entries)).objects).toContain('WL,L,2;');
    const shorter = entries.map((entry) => ({ ...entry, earlier: entry.earlier?.slice(1) }));
    expect((await write(shorter)).objects).toContain('WL,L,1;');
  });
});

describe('versions', () => {
  test('make one entry for each object, wherever they stand', async () => {
    const states = ['u,,12 1', 'd,,12 1', 'u,,11 3', 'i,,11 1', 'd,,02 2', 'u,,12 2', 'two,,11 1', 'two,,10 2'];
    const { entries } = await records(...states.map((state) => `RD,,T,${state.replace(' ', ';|D,V,D,')}`));
    const value = ({ properties }: Feature) => properties[0]?.[1];
    expect(
      entries.map(({ feature, mark, earlier }) => [feature.id, mark, value(feature), earlier?.map(value)]),
    ).toEqual([
      ['u', 'update', '3', ['1', '2']],
      ['i', undefined, '1', undefined],
      ['two', undefined, '1', undefined],
      ['two', undefined, '2', undefined],
      ['d', 'delete', '2', ['1', '2']],
    ]);
  });

  test.each([
    ['insert', false, '11'],
    ['update', true, '12 11'],
    ['delete', true, '12'],
    ['delete', false, '12'],
  ] as const)('%s, with an old state: %s, is written as %s', async (mark, withOld, statuses) => {
    const feature = { kind: 'T', id: '1', properties: [], geometries: [] };
    const { objects } = await write([{ feature, mark, earlier: withOld ? [feature] : undefined }]);
    expect(objects.match(/\d\d(?=;)/g)?.join(' ')).toBe(statuses);
  });
});

describe('records without an ID', () => {
  const [first, second] = ['RP,,P,,1,;|P,G,1,2,;', 'RP,,P,,2,;|P,G,3,4,;'];
  const through = 'RL,,L,,3,;|GL;|P,K,1;|P,K,2;|GX;|WL,NEXT,4;';
  const all = [first, second, through, 'RD,,D,,4,;|WL,NEXT,3;'];

  test('have IDs that never change between releases', async () => {
    expect((await records(first)).features[0]?.id).toBe('~0088c6925c1e33e0cd6c');
  });

  test('are the same whatever their order, IDRs and comments, also in a cycle', async () => {
    const { features, codes } = await records(...all);
    const shuffled = all.toReversed().map((text) => `${text.replace(/(,,|K,|NEXT,)(\d)/g, '$1x$2')}|C;note`);
    expect(codes).toEqual([]);
    expect(differences(features, (await records(...shuffled)).features)).toEqual([]);
    const written = await write(plain(features));
    expect(written.objects).not.toContain('~');
    expect(differences(features, (await read(written.bytes)).features)).toEqual([]);
  });

  test('stay distinct as twins, and each twin keeps its ID in a file of its own', async () => {
    const { features } = await records('RD,,T,,,;', 'RD,,T,,,;', 'RD,,T,,,;');
    expect(features.map(({ id }) => id.slice(21))).toEqual(['', '-2', '-3']);
    const { bytes } = await write([{ feature: features[2] as Feature, mark: 'delete' }]);
    expect((await read(bytes)).entries).toMatchObject([{ mark: 'delete', feature: { id: features[2]?.id } }]);
  });

  test('cannot be pointed to from another file, which is reported', async () => {
    const { objects, problems } = await write((await records(...all)).entries.slice(2, 3));
    expect(objects).toContain('|GL;|P,G,1,2,;|P,G,3,4,;|GX;|X;');
    expect(new Set(problems.map(({ code, severity }) => `${severity} ${code}`))).toEqual(
      new Set(['warning reference-not-written']),
    );
  });
});
