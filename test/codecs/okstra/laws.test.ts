import fc from 'fast-check';
import { expect, test } from 'vitest';
import { okstra } from '../../../src/codecs/okstra/codec.js';
import { mapVertices } from '../../../src/model/vertices.js';
import { feature, foreignFeature, line, name, point, text } from '../gas/arbitraries.js';
import { acceptedShare } from '../share.js';
import { collection, content, dangling, FIXTURES, fixture, read, write } from './support.js';

const project = (value) => okstra.project(value, () => {});
/** A made ID follows the content, which a part of a file need not share with the whole. */
const named = (one) => ({ ...one, id: one.id.replace('~', 'n') });
const allNamed = (features) =>
  features.map((one) => named({ ...one, links: one.links?.map(([key, links]) => [key, links.map(named)]) }));

async function expectReadsBack(features, envelope) {
  const { text, problems } = await write(features, envelope);
  const back = await read(text);
  expect([problems, back.problems, dangling(text)]).toEqual([[], [], []]);
  const sorted = (all) => content(all.toSorted((a, b) => (a.kind + a.id < b.kind + b.id ? -1 : 1)));
  expect(sorted(back.features)).toEqual(sorted(features));
  const ids = text.match(/ (?:gml:)?id="[^"]*"/g) ?? [];
  expect(new Set(ids).size).toBe(ids.length);
  return { ...back, text };
}

const step = fc.constantFrom(
  'a',
  'a',
  'b',
  'a[2]',
  'a[3]',
  '@u',
  '@gml:id',
  '@xlink:href',
  '@xmlns',
  'gml:pos',
  'gml:Point',
  'gml:boundedBy',
  'OKSTRA_ID',
  '_x0041_',
  '',
);
const paths = (value) =>
  fc.uniqueArray(
    fc.tuple(
      fc.array(step, { minLength: 1, maxLength: 3 }).map((steps) => steps.join('/')),
      value,
    ),
    { selector: ([key]) => key, maxLength: 4 },
  );
const pathlike = fc.record({
  kind: fc.constantFrom('A', 'member', 'FeatureCollection', 'okstraObjekt'),
  id: name,
  properties: paths(fc.oneof(text, fc.array(text, { minLength: 2, maxLength: 2 }))),
  geometries: paths(fc.array(fc.oneof(point, line), { maxLength: 2 })),
  links: paths(fc.array(fc.record({ kind: name, id: name }), { maxLength: 2 })),
});

test.each([
  ['gas', feature],
  ['other formats', foreignFeature],
  ['names that look like paths', pathlike],
])('a projection is stable and reads back equal: %s', async (_, features) => {
  const crs = fc.constantFrom(undefined, 'EPSG:25832', 'EPSG:4326');
  await fc.assert(
    fc.asyncProperty(features.map(project), crs, async (projected, code) => {
      expect(project(projected)).toBe(projected);
      // A radius in degrees is written in metres, and comes back with twelve digits.
      const radii = [...JSON.stringify(projected).matchAll(/"radius":([^,}]+)/g)].map(([, text]) => Number(text));
      fc.pre(code !== 'EPSG:4326' || radii.every((radius) => Number(radius.toPrecision(12)) === radius));
      await expectReadsBack([projected], { crs: code });
    }),
    { numRuns: 500 },
  );
});

test.each(FIXTURES)('the features of %s are their own projections, and keep their IDs', async (file) => {
  const { features, header, crs } = await read(fixture(file));
  expect(features).not.toEqual([]);
  for (const one of features) expect(okstra.project(one, (what) => expect.fail(what))).toBe(one);
  expect((await expectReadsBack(features, { header, crs })).header).toEqual(header);
  await expectReadsBack(
    features.map(({ notes: _, ...one }) => one),
    { crs },
  );
});

test('any features of any files read back equal, under any header and in any CRS', async () => {
  const files = await Promise.all(FIXTURES.map((file) => read(fixture(file))));
  const moved = (one) => mapVertices(one, (at) => ({ ...at, x: at.x + 1 }));
  await fc.assert(
    fc.asyncProperty(
      fc.shuffledSubarray(allNamed(files.flatMap(({ features }) => features))),
      fc.constantFrom([], ...files.map(({ header }) => header)),
      fc.constantFrom('EPSG:25832', 'EPSG:31467', 'EPSG:4258'),
      fc.nat(5),
      async (features, header, crs, edited) => {
        const some = features.map((one, i) => (i === edited ? moved(one) : one));
        const back = await expectReadsBack(some, { header, crs });
        if (/gml:(pos|coordinates)/.test(back.text)) expect(back.crs).toBe(crs);
      },
    ),
    { numRuns: 300 },
  );
});

test('a changed geometry keeps its type, and the bounding box grows with it', async () => {
  const { features, header } = await read(fixture('survey-2.xml'));
  const { text } = await write([mapVertices(features[0], (at) => ({ ...at, x: at.x + 500 }))], { header });
  expect(text).toContain('<gml:MultiCurve gml:id="m1"');
  expect(text).toContain('<gml:upperCorner>512570 5538010<');
});

test('an xlink that led nowhere does not come to lead to another object', async () => {
  const [lost] = (await read(collection('<A><b xlink:href="#x"/></A>'))).features;
  const [other] = (await read(collection('<B gml:id="x"/>'))).features;
  expect(content((await read((await write([lost, other])).text)).features)).toEqual(content([lost, other]));
});

test('a role and any transaction ID survive', async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(name, fc.constant('---->')), async (transaction) => {
      const envelope = { transaction, role: 'context' };
      expect(await read((await write([], envelope)).text)).toMatchObject(envelope);
    }),
  );
});

test('notes of any shape change nothing', async () => {
  const junk = fc.oneof(fc.jsonValue(), fc.constant(['a><b', [], '', []]));
  await fc.assert(
    fc.asyncProperty(junk, async (note) => {
      const notes = ['layout', 'place', 'wrappers', 'box'].map((key) => [`okstra:${key}`, note]);
      const geometries = [['P', [{ type: 'point', at: { x: 1, y: 2 }, note: { 'okstra:gml': note } }]]];
      await expectReadsBack([{ kind: 'A', id: '1', properties: [['a/b', 'c']], geometries, notes }]);
    }),
  );
});

test('an edit of a view gives back the detail of a link', () => {
  const link = { kind: 'A', id: '1', detail: 'foreign' };
  const stored = { kind: 'A', id: '2', properties: [], geometries: [], links: [['l', [link]]] };
  const restored = (part, key, value) => okstra.restore({ part, name: key, value }, stored)[0].value;
  expect(
    restored('links', 'l', [
      { kind: 'A', id: '3' },
      { kind: 'A', id: '1' },
    ]),
  ).toEqual([{ kind: 'A', id: '3' }, link]);
});

test.each(FIXTURES)('damage to %s gives a problem, or features that can be written', async (file) => {
  const accepted = acceptedShare();
  const original = fixture(file).toString('latin1');
  const junk = fc.oneof(
    fc.constantFrom('', '<', '>', '"', '#', ' ', ':', ',', '-', '<x/>', '<gml:pos/>', '1e999', ' xlink:href="#p1"'),
    fc.nat(255).map((byte) => String.fromCharCode(byte)),
  );
  const edits = fc.array(fc.tuple(fc.nat(original.length), fc.nat(3), junk), { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(fc.noBias(edits), async (changes) => {
      const damaged = changes.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), original);
      const { features, header, crs, problems } = await read(Buffer.from(damaged, 'latin1'));
      if (!accepted.count(problems.every(({ severity }) => severity !== 'error'))) return;
      const written = await write(features.map(project), { header, crs });
      expect(written.problems).toEqual([]);
      expect(content((await read(written.text)).features)).toEqual(content(features));
    }),
    { numRuns: 1000 },
  );
  accepted.expectAbove(0.05);
});
