import { expect, test } from 'vitest';
import { gas } from '../../../src/codecs/gas/codec.js';
import type { Feature } from '../../../src/model/feature.js';
import type { Ring, Shape } from '../../../src/model/geometry.js';
import { read, write } from './support.js';

const bare: Feature = { kind: 'pipe', id: '1', properties: [], geometries: [] };
const point: Shape = { type: 'point', at: { x: 1e-7, y: -2 } };
const drawn = (...shapes: Shape[]): Feature => ({ ...bare, geometries: [['g', shapes]] });

function project(feature: Feature) {
  const lost: string[] = [];
  return { projected: gas.project(feature, (what) => lost.push(what)), lost };
}

test('writes one record a line, spells out removals, and deletes by key', async () => {
  const old: Feature = {
    ...drawn(point),
    properties: [
      ['gone', 'x'],
      ['kept', 'y'],
    ],
  };
  const { bytes } = await write(
    [
      { feature: { ...bare, properties: [['kept', 'š\n']] }, mark: 'update', earlier: [old] },
      { feature: { ...old, id: '2' }, mark: 'delete', earlier: [old] },
      { feature: { ...drawn(point), kind: 'valve' } },
    ],
    { role: 'context', transaction: 'T-1' },
  );
  expect(bytes.toString('latin1').split('\n')).toEqual([
    '<?xml version="1.0" encoding="windows-1250"?>',
    '<!-- geodelta transaction T-1 -->',
    '<ecr>',
    '<fc k="pipe">',
    '<f c="u"><k n="ID" v="1"/><p n="kept" v="\x9a&#10;"/><p n="gone" v=""/><g n="g"/></f>',
    '<f c="d"><k n="ID" v="2"/></f>',
    '</fc>',
    '<fc k="valve">',
    '<f><k n="ID" v="1"/><g n="g"><po c="0.0000001;-2" o="0"/></g></f>',
    '</fc>',
    '</ecr>',
    '',
  ]);
});

test.each([
  ['x\\|y|z\\\\', ['b', 'a'], '<k n="b" v="z\\"/><k n="a" v="x|y"/>'],
  ['x|z\\\\-2', ['a', 'b'], '<k n="a" v="x"/><k n="b" v="z\\-2"/>'],
  ['x|y', ['id'], '<k n="id" v="x|y"/>'],
  ['fresh', ['a', 'b'], '<k n="ID" v="fresh"/>'],
])('writes the ID %s under the keys %j', async (id, names, keys) => {
  const { bytes } = await write([{ feature: { ...bare, id, notes: [['gas:key', names]] } }]);
  expect(bytes.toString()).toContain(`<f>${keys}</f>`);
  expect((await read(bytes)).features[0]?.id).toBe(id);
});

test.each<[string, Feature]>([
  ['unwritable-character', { ...bare, properties: [['a', 'bell\x07\x07']] }],
  ['unwritable-number', drawn({ type: 'point', at: { x: Number.NaN, y: 0 } })],
  ['unwritable-key', { ...bare, id: '' }],
])('reports %s', async (code, feature) => {
  expect((await write([{ feature }])).problems).toMatchObject([
    { severity: 'error', code, kind: 'pipe', id: feature.id },
  ]);
});

test('heights go back only where they came from gas', async () => {
  const [own] = (await read('<ec><fc k="a"><f><k n="ID" v="1"/><g n="g"><po c="1;2;3"/></g></f></fc></ec>')).features;
  expect(project(own as Feature).projected).toBe(own);
  expect((await write([{ feature: own as Feature }])).bytes.toString()).toContain('c="1;2;3"');
  expect(project(drawn({ type: 'point', at: { x: 1, y: 2, z: 3 } }))).toEqual({
    projected: drawn({ type: 'point', at: { x: 1, y: 2 } }),
    lost: ['heights'],
  });
});

test('a radius becomes a point on the arc', () => {
  const vertices = [
    { x: 0, y: 0, join: { type: 'radius', radius: 1, large: false } },
    { x: 2, y: 0 },
  ] as const;
  expect(project(drawn({ type: 'line', vertices })).projected).toEqual(
    drawn({
      type: 'line',
      vertices: [
        { x: 0, y: 0, join: { type: 'arc', via: { x: expect.closeTo(1), y: expect.closeTo(1) } } },
        vertices[1],
      ],
    }),
  );
});

test('each hole comes to follow its ring', () => {
  const ring = (x: number, radius: number, role?: Ring['role']): Ring => ({
    type: 'circle',
    centre: { x, y: 0 },
    radius,
    role,
  });
  const ordered = drawn({ type: 'area', rings: [ring(0, 5, 'outer'), ring(0, 1, 'hole'), ring(20, 5, 'outer')] });
  for (const rings of [
    [ring(0, 1), ring(0, 5), ring(20, 5)],
    [ring(0, 5, 'outer'), ring(20, 5, 'outer'), ring(0, 1, 'hole')],
  ]) {
    expect(project(drawn({ type: 'area', rings }))).toEqual({ projected: ordered, lost: [] });
  }
});

test('a geometry with an unplaced vertex is dropped', () => {
  const { projected, lost } = project(drawn(point, { type: 'point', at: { x: 0, y: 0, unplaced: true } }));
  expect([projected, lost.length]).toEqual([bare, 1]);
});

const valve = { kind: 'valve', id: '7', detail: 'inlet' };
const linked: Feature = {
  ...bare,
  properties: [['owner', 'us']],
  links: [
    ['ends', [valve, { kind: 'cap', id: '8' }]],
    ['owner', [{ kind: 'firm', id: '9' }]],
  ],
};

test('links become properties', () => {
  expect(project(linked).projected).toEqual({
    ...bare,
    properties: [
      ['owner', 'us'],
      ['ends', ['7', '8']],
      ['owner_link', '9'],
    ],
  });
});

test.each([
  ['ends', ['5', '7'], { part: 'links', name: 'ends', value: [{ kind: 'cap', id: '5' }, valve] }],
  ['ends', '', { part: 'links', name: 'ends', value: undefined }],
  ['owner_link', '3', { part: 'links', name: 'owner', value: [{ kind: 'firm', id: '3' }] }],
  ['owner', 'them', { part: 'properties', name: 'owner', value: 'them' }],
])('restores %s = %j', (name, value, edit) => {
  expect(gas.restore({ part: 'properties', name, value }, linked)).toEqual([edit]);
});
