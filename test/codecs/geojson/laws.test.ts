import fc from 'fast-check';
import { expect, test } from 'vitest';
import { geojson } from '../../../src/codecs/geojson/codec.js';
import { endsGeoJson } from '../../../src/codecs/geojson/sniff.js';
import { feature, foreignFeature } from '../gas/arbitraries.js';
import { acceptedShare } from '../share.js';
import { collection, project, read, record, withoutNotes, write } from './support.js';

const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
const projected = fc.oneof(feature, foreignFeature).map(project);
const extension = fc.constantFrom('.geojson', '.geojsonl', '.geojsons');
const entries = fc.array(
  fc.record({ feature: projected, mark: fc.constantFrom(undefined, 'insert' as const, 'delete' as const) }),
  { maxLength: 3 },
);

const SAMPLE = collection(
  record(
    '"_kind":"pipe","_id":"1","d":1.10,"l":["a","ž"],"_spelling":"\\"d\\":1.10"',
    '{"type":"LineString","coordinates":[[1,2],[3,4]]}',
  ),
  record(
    '"o":{"a":[true,"}]"]}',
    '{"type":"MultiPolygon","coordinates":[[[[0,0],[9,0],[9,9],[0,0]],[[5,1],[8,1],[8,4],[5,1]]]]}',
    '"id":2,',
  ),
);

test('a projection is stable, and loses nothing more', () => {
  fc.assert(
    fc.property(projected, (each) => {
      expect(geojson.project(each, (what) => expect.fail(what))).toEqual(each);
    }),
    { numRuns: 1000 },
  );
});

test('projections read back equal, in every form and any chunking', async () => {
  await fc.assert(
    fc.asyncProperty(entries, extension, sizes, async (written, extension, chunks) => {
      const text = await write(written, { extension });
      const back = await read(text, chunks);
      expect(back.problems).toEqual([]);
      expect(back.entries.map(({ feature, mark }) => ({ feature: withoutNotes(feature), mark }))).toEqual(
        written.map(({ feature, mark }) => ({ feature: withoutNotes(feature), mark })),
      );
      expect(endsGeoJson(Buffer.from(text))).toBe(true);
    }),
    { numRuns: 300 },
  );
});

test('texts that look like dates, numbers and lists read back as they are', async () => {
  const text = fc.string({
    unit: fc.constantFrom('2024-01-02', 'T00:00:00', '(1:', '(2:', ...'[]{}"),/:.01 '),
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(fc.oneof(text, fc.array(text, { minLength: 2 })), async (value) => {
      const each = { kind: 'k', id: '1', properties: [['a', value] as const], geometries: [] };
      expect((await read(await write([{ feature: each }]))).features).toEqual([each]);
    }),
    { numRuns: 1000 },
  );
});

test('a collection that is cut anywhere is truncated, and not complete', async () => {
  const bytes = Buffer.from(SAMPLE.replace('ž', 'z'));
  for (let length = 1; length < bytes.length; length++) {
    const part = bytes.subarray(0, length);
    expect((await read(part)).problems.map(({ code }) => code)).toEqual(['truncated']);
    // A brace at the end of an open string cannot be told from one that closes an object.
    if (!part.toString().endsWith('true,"}')) expect(endsGeoJson(part), part.toString()).toBe(false);
  }
});

test('a damaged file gives a result or a problem, the same under any chunking', async () => {
  const accepted = acceptedShare();
  const original = Buffer.from(SAMPLE).toString('latin1');
  const junk = fc.oneof(
    fc.constantFrom('', ...'{}[]",:\\\r\n\x1e-', 'null', '1e999', '[]', '{}', '"crs":1,', '"features":[],'),
    fc.nat(255).map((byte) => String.fromCharCode(byte)),
  );
  const edits = fc.array(fc.tuple(fc.nat(original.length), fc.nat(6), junk), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.noBias(edits), sizes, async (changes, chunks) => {
      const text = changes.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), original);
      const bytes = Buffer.from(text, 'latin1');
      const [whole, chunked] = [await read(bytes), await read(bytes, chunks)];
      expect([chunked.refused, chunked.problems.length > 0]).toEqual([whole.refused, whole.problems.length > 0]);
      if (!accepted.count(!whole.refused)) return;
      expect(chunked).toEqual(whole);
      if (whole.problems.some(({ code }) => code === 'json-forgiven')) return;
      expect(() => JSON.parse(text.replaceAll('\x1e', ''))).not.toThrow();
    }),
    { numRuns: 3000 },
  );
  accepted.expectAbove(0.02);
});
