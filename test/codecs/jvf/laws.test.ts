import '../../support/seed.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jvf } from '../../../src/codecs/jvf/codec.js';
import { OBJECT_TYPES } from '../../../src/codecs/jvf/model.js';
import { fixture, read, write } from './support.js';

const coordinate = (from) => fc.integer({ min: 0, max: 99_999 }).map((n) => from + n / 100);
const position = fc.record(
  { x: coordinate(-744000), y: coordinate(-1044000), z: coordinate(0) },
  { requiredKeys: ['x', 'y'] },
);
const vertex = fc.oneof(
  { weight: 5, arbitrary: position },
  fc.tuple(position, position).map(([at, via]) => ({ ...at, join: { type: 'arc', via } })),
);
const vertices = (minLength) => fc.array(vertex, { minLength, maxLength: 4 });
const shape = fc.oneof(
  position.map((at) => ({ type: 'point', at })),
  position.map((at) => ({ type: 'text', at, text: 'label' })),
  vertices(2).map((all) => ({ type: 'line', vertices: all })),
  position.map((centre) => ({ type: 'circle', centre, radius: 2.5 })),
  fc
    .array(vertices(3), { minLength: 1, maxLength: 2 })
    .map((rings) => ({ type: 'area', rings: rings.map((all) => ({ type: 'line', vertices: [...all, all[0]] })) })),
);
const named = (names, value) =>
  fc.uniqueArray(fc.tuple(fc.constantFrom(...names), value), { selector: ([name]) => name });
const text = fc.constantFrom('', '0', '1', ' 2 ', '99', 'true', 'a<&>"\n b', 'žluťoučký', ['1', '2']);

const feature = fc.constantFrom(...OBJECT_TYPES.values()).chain(({ kind, attributes }) =>
  fc.record({
    kind: fc.constant(kind),
    id: fc.constantFrom('72000000000000001', '7', 'a b', '~0123456789abcdef0123'),
    properties: named([...[...attributes.keys()].filter((name) => name !== 'KritickaTI'), 'ID', 'Foreign'], text),
    geometries: named(['geometry', 'route', 'Obvod3D'], fc.array(shape, { maxLength: 3 })),
  }),
);

/** What is compared: no notes, no empty values, and no order of fields. */
const content = (value) =>
  JSON.parse(JSON.stringify(value), (key, member) => {
    if (key === 'note' || key === 'notes') return undefined;
    return ['properties', 'geometries'].includes(key) ? new Map(member.filter(([, one]) => one !== '')) : member;
  });
const project = (one) => jvf.project(one, () => {});

test('projecting twice changes nothing, and a written projection reads back equal in both versions', async () => {
  await fc.assert(
    fc.asyncProperty(
      feature,
      fc.constantFrom('1.4.3', '1.5.0.2'),
      fc.constantFrom(undefined, 'update', 'delete'),
      async (given, version, mark) => {
        const view = project(given);
        expect(content(project(view))).toEqual(content(view));
        const back = await read((await write([{ feature: view, mark }], { version })).text);
        expect(back.problems.filter(({ severity }) => severity === 'error')).toEqual([]);
        expect(back.entries.map((entry) => [content(entry.feature), entry.mark])).toEqual([[content(view), mark]]);
      },
    ),
  );
});

test.each(['state', 'change', 'change-1.5'])('the fixture %s is rewritten without loss or warning', async (name) => {
  const first = await read(fixture(name));
  const lost = [];
  const views = first.entries.map((entry) => ({
    ...entry,
    feature: jvf.project(entry.feature, (what) => lost.push(what)),
  }));
  const written = await write(views, { header: first.header });
  const second = await read(written.text);
  const whole = ({ entries, header }) => [
    header,
    entries.map(({ feature, mark, partial }) => [content(feature), mark, partial]),
  ];
  expect([lost, written.problems, second.problems]).toEqual([[], [], []]);
  expect(whole(second)).toEqual(whole(first));
});
