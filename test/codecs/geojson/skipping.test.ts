import fc from 'fast-check';
import { expect, test } from 'vitest';
import { counts, makeHome } from '../../support/home.js';
import { expectSkippingIsSound } from './skipping-law.js';
import { collection, read, record } from './support.js';

const LINE = '{"type":"LineString","coordinates":[[1,2],[3,4]]}';
const RECORDS = [
  record('"_kind":"pipe","_id":"1","d":2.0', LINE),
  record('"_kind":"valve","_id":"2"'),
  record('"_id":"3","_angle":"9","a~2":"x"'),
  record('"id":4,"d":2.0,"ž":"}\\"]"', LINE),
  record('"id":4,"d":3'),
  record('"id":5', 'null', '"id":6,'),
  record('"no":"id"'),
  record('"id":7,"d":NaN'),
  record('"id":8', '{"type":"Point","coordinates":[1,2,3,4]}'),
  record('"id":9', 'null', '"crs":{"properties":{"name":"EPSG:5514"}},'),
  record('"id":10,\r\n"d":1'),
  '{"type":"Point","coordinates":[1,2],"properties":{"id":11}}',
];
const LAYOUTS = [
  (records) => collection(...records),
  (records) => collection(...records).replaceAll('\n', '\r\n'),
  (records) => `{"type":"FeatureCollection","name":"n","features":[${records}]}`,
  (records) =>
    `{"features":[\n${records.join('\n,')}\n],"crs":{"properties":{"code":5514}},"type":"FeatureCollection"}`,
  (records) => records.join('\n'),
];
const records = fc.array(fc.constantFrom(...RECORDS), { minLength: 1, maxLength: 6 });
const file = fc.tuple(fc.constantFrom(...LAYOUTS), records).map(([layout, some]) => layout(some));

test('a filtered reading gives the entries and problems of a plain one, less the records that it knows', async () => {
  let skipped = 0;
  await fc.assert(
    fc.asyncProperty(file, file, fc.boolean(), fc.constantFrom(40, 4096), async (before, after, hasKeys, size) => {
      const reader = (text, filters) => read(text, [size], undefined, { filters, hasKeys });
      skipped += await expectSkippingIsSound(reader, before, after);
    }),
    { numRuns: 400 },
  );
  expect(skipped).toBeGreaterThan(10);
});

test('features on lines of their own read like features that share a line', async () => {
  const separator = fc.constantFrom(',\n', ' , \r\n', '\n,', ',\r', ',\n\n\t', ',');
  const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(records, separator, separator, sizes, async (some, usual, last, chunks) => {
      const list = [some.join(usual), record('"id":0')].join(last);
      // Only the bracket after the last feature differs, and on the feature's line it rules out cutting by lines.
      const [lined, scanned] = ['\n]}', ']}'].map((end) => `{"type":"FeatureCollection","features":[\n${list}${end}`);
      expect(await read(lined, chunks)).toEqual(await read(scanned));
    }),
    { numRuns: 200 },
  );
});

test('a kind or a column that first appears late in a long file counts for all of it', async () => {
  const many = Array.from({ length: 30 }, (_, id) => record(`"_kind":"pipe","id":${id}`));
  const nested = record('"_kind":"pipe","o":{"_kind":"valve"}');
  const idOfFirst = async (last) => (await read(collection(...many, last), [300])).features[0]?.id;
  expect(await idOfFirst(record('"o":{"_id":1}'))).toBe('0');
  expect(await idOfFirst(record('"_id":null'))).toMatch(/^~/);
  const { problems } = await read(collection(nested, record(), ...many, record('"_kind":"valve"')), [300]);
  expect(problems).toMatchObject([{ code: 'missing-kind', line: 3 }]);
});

test('one snapshot after another changes only what differs', async () => {
  const home = await makeHome('partners:\n  master: { delivers: snapshot }\n');
  const snapshot = (...values) =>
    collection(...values.map(([id, d]) => record(`"_kind":"pipe","_id":"${id}","d":${d}`, LINE)));
  const rest = Array.from({ length: 30 }, (_, i) => [10 + i, 0]);
  const deliver = async (...values) => counts(await home.from('master', snapshot(...values, ...rest)));
  expect(await deliver([1, 1], [2, 2], [3, 3])).toEqual([33, 0, 0]);
  expect(await deliver([1, 1], [2, 5], [4, 4])).toEqual([1, 1, 1]);
  const doubled = await home.from('master', snapshot([1, 1], [2, 5], [4, 4], [1, 9], ...rest));
  expect(doubled.problems).toMatchObject([{ code: 'duplicate-key' }]);
  expect(await deliver([4, 4], [2, 6], [1, 1])).toEqual([0, 1, 0]);
  expect(await home.state({ format: 'geojson' })).toMatchObject({ 'pipe 1': { d: '1' }, 'pipe 2': { d: '6' } });
});
