import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gpx } from '../../../src/codecs/gpx/codec.js';
import { digestOfRead } from '../../../src/codecs/gpx/identity.js';
import { digestOf } from '../../../src/model/digest.js';
import { name } from '../gas/arbitraries.js';
import { acceptedShare } from '../share.js';
import { projected } from './arbitraries.js';
import { again, content, FIXTURES, file, fixture, project, read, write } from './support.js';

const sizes = fc.array(fc.integer({ min: 20, max: 300 }), { minLength: 1 });

test('a projection is stable, and reads back equal', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(projected, { maxLength: 3 }), async (features) => {
      for (const each of features) expect(gpx.project(each, (what) => expect.fail(what))).toBe(each);
      const back = await again(features);
      expect(content(back)).toEqual(content(features));
      for (const each of back) expect(digestOfRead(each)).toBe(digestOf(each, () => ''));
    }),
    { numRuns: 400 },
  );
});

test('features of any files meet in one file, with or without IDs and notes', async () => {
  const files = await Promise.all(FIXTURES.map((each) => read(fixture(each))));
  const native = files.flatMap(({ features }) => features);
  const named = native.map((each, i) => ({ ...each, id: `n${i}` }));
  for (const header of [[], ...files.map(({ envelope }) => envelope.header)]) {
    for (const features of [native, native.toReversed(), named, native.map(({ notes: _, ...each }) => each)]) {
      expect(content(await again(features, { header }))).toEqual(content(features));
    }
  }
});

test('the role and any transaction ID survive', async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(name, fc.constant('---->')), async (transaction) => {
      const hints = { transaction, role: 'context' };
      expect((await read((await write([], hints)).text)).envelope).toMatchObject(hints);
    }),
  );
});

const junk = fc.constantFrom(
  ...['', '<', '>', '/', '"', '&', ':', ' ', '0', ',', 'é', '<!--', '<![CDATA[', '&nbsp;', '<!---->', '<?a?>', '1e308'],
  ...['<x/>', '<p:x/>', '<ele>1</ele>', '<trkseg/>', '<extensions/>', ' xmlns=""', ' xmlns:s="a"', ' a="1"', '<link/>'],
  ...['<trkpt lat="1" lon="1"/>', '<rtept lat="1" lon="1"/>', '<wpt lat="1" lon="1"/>', '<time>1</time>', '<s:x/>'],
);

test.each(FIXTURES)('damaged, %s gives a problem or features that can be written back', async (each) => {
  const original = fixture(each);
  const accepted = acceptedShare();
  const seams = [...original.matchAll(/>/g)].flatMap(({ index }) => [index, index + 1]);
  const edit = fc.oneof(
    fc.tuple(fc.nat(original.length), fc.nat(6), junk),
    fc.tuple(fc.constantFrom(...seams), fc.constant(0), junk),
  );
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.array(edit, { minLength: 1, maxLength: 3 })), sizes, async (changes, chunks) => {
      const text = changes
        .toSorted(([a], [b]) => b - a)
        .reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), original);
      const [whole, chunked] = [await read(text), await read(text, chunks)];
      expect(chunked.refused).toBe(whole.refused);
      if (!accepted.count(!whole.refused)) return;
      expect([chunked.features, chunked.envelope]).toEqual([whole.features, whole.envelope]);
      for (const feature of whole.features) {
        expect(project(feature)).toBe(feature);
        expect(digestOfRead(feature)).toBe(digestOf(feature, () => ''));
      }
      expect(content(await again(whole.features, whole.envelope))).toEqual(content(whole.features));
    }),
    { numRuns: 800 },
  );
  accepted.expectAbove(0.05);
});

test('the tuned path reads waypoints as fast-xml-parser does', async () => {
  const number = fc.constantFrom('50', '14.5', '14.500', '-0.0', '007', '1.', '+1', '1,5', '91', '1e1', ' 1', '');
  const text = fc.oneof(number, fc.constantFrom('Mlýn', ' a ', 'a&amp;b', '"', '2024-02-29T10:00:00Z', '3d', 'a\nb'));
  const field = fc.tuple(fc.constantFrom('ele', 'time', 'magvar', 'name', 'desc', 'sym', 'fix', 'sat', 'pdop'), text);
  const waypoint = fc
    .tuple(fc.constantFrom('50.10', '-3'), number, fc.array(field, { maxLength: 3 }), fc.constantFrom('', '\n '))
    .map(([lat, lon, fields, space]) => {
      const inner = fields.map(([tag, value]) => `${space}<${tag}>${value}</${tag}>`).join('');
      return `${space}<wpt lat="${lat}" lon="${lon}">${inner}${space}</wpt>`;
    });
  const neighbour = fc.constantFrom('<rte><name>r</name></rte>', '<wpt lat="1" lon="2"></wpt>');
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.oneof(waypoint, waypoint, neighbour), { maxLength: 4 }),
      sizes,
      async (all, chunks) => {
        const content = file(all.join(''));
        expect(await read(content, chunks)).toEqual(await read(content.replaceAll('</wpt>', '<!----></wpt>')));
      },
    ),
    { numRuns: 500 },
  );
});
