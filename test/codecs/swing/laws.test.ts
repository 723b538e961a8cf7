import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gas } from '../../../src/codecs/gas/codec.js';
import { swing } from '../../../src/codecs/swing/codec.js';
import { arcOf, pointOnArc } from '../../../src/model/curves.js';
import { type Feature, keyOf, valueFrom, valuesOf } from '../../../src/model/feature.js';
import type { Area, Line, Vertex } from '../../../src/model/geometry.js';
import * as gasArbitraries from '../gas/arbitraries.js';
import * as gasFiles from '../gas/support.js';
import { acceptedShare } from '../share.js';
import { name, swingFile } from './arbitraries.js';
import { differences, firstShape, fixture, plain, read, write } from './support.js';

const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
const project = (feature: Feature) => swing.project(feature, () => {}) as Feature;
const sorted = (features: readonly Feature[]) => features.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));

test('what SWING holds is its own projection, and reads back equal', async () => {
  await fc.assert(
    fc.asyncProperty(swingFile, async (features) => {
      for (const each of features) expect(swing.project(each, (what) => expect.fail(what))).toBe(each);
      const written = await write(plain(features));
      const back = await read(written.bytes);
      expect([...written.problems, ...back.problems].filter(({ code }) => code !== 'raster-not-carried')).toEqual([]);
      expect(differences(features, back.features)).toEqual([]);
      // A diff passes over these: the positions of referring vertices, and how they were spelled.
      expect(sorted(back.features).map((each) => each.geometries)).toEqual(sorted(features).map((f) => f.geometries));
    }),
    { numRuns: 300 },
  );
});

test('marks and old states read back', async () => {
  await fc.assert(
    fc.asyncProperty(swingFile, swingFile, async (before, after) => {
      const old = new Map(before.map((feature) => [keyOf(feature), feature]));
      const kept = new Set(after.map(keyOf));
      const gone = before.filter((feature) => !kept.has(keyOf(feature)));
      const { bytes } = await write([
        ...gone.map((feature) => ({ feature, mark: 'delete' as const })),
        ...after.map((feature) => ({ feature, earlier: [old.get(keyOf(feature)) ?? []].flat() })),
      ]);
      const { entries } = await read(bytes);
      const current = entries.filter(({ mark }) => mark !== 'delete').map(({ feature }) => feature);
      expect(differences(after, current)).toEqual([]);
      expect(
        differences(
          before,
          entries.flatMap(({ earlier = [] }) => earlier),
        ),
      ).toEqual([]);
    }),
    { numRuns: 100 },
  );
});

test('a projection is stable, and reads back equal', async () => {
  const writable = (feature: Feature): Feature => ({
    ...feature,
    properties: feature.properties.map(([key, value]) => [
      key,
      valueFrom(valuesOf(value).map((text) => swing.transliterate?.(text) ?? text)),
    ]),
  });
  const foreign = fc.oneof(gasArbitraries.feature, gasArbitraries.foreignFeature);
  await fc.assert(
    fc.asyncProperty(foreign.map(writable).map(project), async (projected) => {
      expect(swing.project(projected, (what) => expect.fail(what))).toBe(projected);
      const written = await write(plain([projected]));
      const back = await read(written.bytes);
      expect([...written.problems, ...back.problems]).toEqual([]);
      expect(differences([projected], back.features)).toEqual([]);
    }),
    { numRuns: 1000 },
  );
});

test('a three-point arc keeps its course, also near a half and a whole turn', () => {
  const nudge = fc.constantFrom(0, 1e-12, -1e-9, 1e-7, -1e-5, 1e-3);
  const sweep = fc.oneof(
    fc.double({ min: 0.01, max: 6.2, noNaN: true }),
    nudge.map((by) => Math.PI + by),
    fc.constantFrom(2 * Math.PI - 1e-4),
  );
  const radius = fc.double({ min: 0.5, max: 2000, noNaN: true });
  fc.assert(
    fc.property(radius, fc.nat(6), sweep, fc.constantFrom(1, -1), (size, start, turn, way) => {
      const circle = { centre: { x: 7500100.25, y: 5600100.5 }, radius: size };
      const [from, via, to] = [0, 0.4, 1].map((part) => pointOnArc(circle, start + way * turn * part)) as Vertex[];
      const first = { ...from, join: { type: 'arc', via } } as Vertex;
      const line: Line = { type: 'line', vertices: [first, to as Vertex] };
      const projected = project({ kind: 'a', id: '1', properties: [], geometries: [['g', [line]]] });
      const { vertices } = firstShape<Line>(projected);
      const arcs = vertices.slice(1).map((end, i) => arcOf(vertices[i] as Vertex, end));
      const truth = arcOf(first, to as Vertex);
      expect(arcs.reduce((sum, arc) => sum + (arc?.sweep ?? 0), 0)).toBeCloseTo(way * turn, 4);
      for (const arc of arcs) {
        const middle = arc ? pointOnArc(arc, arc.start + arc.sweep / 2) : { x: 0, y: 0 };
        const reach = Math.hypot(middle.x - (truth?.centre.x ?? 0), middle.y - (truth?.centre.y ?? 0));
        expect(reach).toBeCloseTo(truth?.radius ?? 0, 5);
      }
    }),
    { numRuns: 1000 },
  );
});

test('SWING to gas and back keeps attributes, rings, holes and arcs', async () => {
  const parcel = (await read(fixture('village.swg'))).features.find(({ kind }) => kind === 'DZIALKA') as Feature;
  const inGas = await gasFiles.write(plain([gas.project(parcel, () => {}) as Feature]));
  const returned = (await gasFiles.read(inGas.bytes)).features.map(project);
  const [back] = (await read((await write(plain(returned))).bytes)).features as [Feature];
  const outline = (feature: Feature) =>
    firstShape<Area>(feature).rings.map((ring) => [
      ring.role,
      (ring as Line).vertices.map(({ x, y, join }) => ({ x, y, join })),
    ]);
  expect(back.properties).toEqual([...parcel.properties, ['WLASCICIEL', '1']]);
  expect(outline(back)).toEqual(outline(parcel));
  expect(back.geometries[1]).toEqual(parcel.geometries[1]);
});

test('the chunking does not change the result', async () => {
  await fc.assert(
    fc.asyncProperty(swingFile, sizes, fc.constantFrom('\r\n', '\n', '\r'), async (features, chunks, end) => {
      const { bytes } = await write(plain(features));
      const ended = Buffer.from(bytes.toString('latin1').replaceAll('\r\n', end), 'latin1');
      expect(await read(ended, { sizes: chunks })).toEqual(await read(bytes));
    }),
    { numRuns: 100 },
  );
});

test('moving the scratch tables to disk does not change the result', async () => {
  const whole = await read(fixture('village.swg'));
  expect(await read(fixture('village.swg'), { memoryBytes: 0, sizes: [100] })).toEqual(whole);
  expect(await write(whole.entries, {}, 0)).toEqual(await write(whole.entries));
});

test('any transaction ID survives, outside the header', async () => {
  await fc.assert(
    fc.asyncProperty(name, async (transaction) => {
      const { envelope } = await read((await write([], { transaction, role: 'context' })).bytes);
      expect(envelope).toMatchObject({ transaction, role: 'context', header: [['variant', expect.any(String)]] });
    }),
  );
});

test('a damaged file gives a problem, or a result that can be written again, under any chunking', async () => {
  const accepted = acceptedShare();
  const original = fixture('village.swg').toString('latin1');
  const lines = original.split(/(?<=\n)/);
  const junk = fc.oneof(
    fc.constantFrom('', ',', ';', ' ', '\r', '\n', '2', 'K', 'P', '\\u', '1e999', ',,,', '\nX;\n', '\nPZ;\n'),
    fc.nat(255).map((byte) => String.fromCharCode(byte)),
  );
  const edit = fc.oneof(
    fc.tuple(fc.nat(original.length), fc.nat(6), junk),
    fc.tuple(
      fc.nat(lines.length).map((line) => lines.slice(0, line).join('').length),
      fc.constant(0),
      fc.constantFrom(...lines),
    ),
  );
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.array(edit, { minLength: 1, maxLength: 2 })), sizes, async (edits, chunks) => {
      const text = edits.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), original);
      const bytes = Buffer.from(text, 'latin1');
      const whole = await read(bytes);
      expect(await read(bytes, { sizes: chunks })).toEqual(whole);
      if (whole.problems.some(({ severity }) => severity === 'error')) return void accepted.count(false);
      const written = await write(whole.entries, whole.envelope);
      // A stray byte is read as windows-1250, which has characters that SWING's own encoding lacks.
      const isForeign = whole.envelope.encoding !== 'iso-8859-2' || /[\x80-\x9f]/.test(text);
      const lacking = written.problems.filter(({ message }) => isForeign && message.includes('ISO-8859-2 lacks'));
      expect(written.problems).toEqual(lacking);
      if (!accepted.count(lacking.length === 0)) return;
      const again = await read(written.bytes);
      expect(differences(whole.features, again.features)).toEqual([]);
      expect(new Map(again.envelope.header)).toEqual(new Map(whole.envelope.header));
    }),
    { numRuns: 2000 },
  );
  accepted.expectAbove(0.1);
});
