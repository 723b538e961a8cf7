// The laws of a codec, for Shapefile and CSV.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { csv } from '../../../src/codecs/csv/codec.js';
import { shapefile } from '../../../src/codecs/shp/codec.js';
import { sameState } from '../../../src/diff/compare.js';
import { readBytes, written } from '../../support/layer-files.js';
import { feature, foreignFeature } from '../gas/arbitraries.js';

const pieces = ['2024-01-02', 'T00:00:00', '(1:', '(2:', '007', 'ž', '\r', '\n', ...'=-\'";,.)/1 '];
const awkward = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 5 });
const value = fc.oneof(awkward, fc.array(awkward, { minLength: 2, maxLength: 3 }), fc.constant('ř'.repeat(130)));
const name = fc.constantFrom('X', 'WKT', 'a', 'A', '_id', '=b', 'c ', 'DATUM_VYSTAVBY', 'DATUM_VYSTRAHY', 'ŠÍŘKA_RÝHY');
const tabular = fc.record({
  kind: fc.constantFrom('pipe', 'Pipe', 'a/b', '007'),
  properties: fc.uniqueArray(fc.tuple(name, value), { selector: ([key]) => key, maxLength: 4 }),
  geometries: fc.constant([]),
});
const anyFeature = fc.oneof(feature, foreignFeature, tabular);

describe.each([
  ['shp', shapefile],
  ['csv', csv],
])('%s', (format, codec) => {
  const projected = anyFeature.map((each) => codec.project({ ...each, kind: each.kind.trim() || 'k' }, () => {}));

  test('a projection is stable, and loses nothing more', () => {
    fc.assert(
      fc.property(projected, (each) => {
        expect(codec.project(each, (what) => expect.fail(what))).toEqual(each);
      }),
    );
  });

  test('projections read back equal, in any chunking', async () => {
    const entry = fc.record({ feature: projected, mark: fc.constantFrom(undefined, 'insert', 'delete') });
    const law = fc.asyncProperty(
      fc.array(entry, { maxLength: 4 }),
      fc.integer({ min: 300, max: 9000 }),
      async (list, size) => {
        const entries = list.map(({ feature, mark }, i) => ({ feature: { ...feature, id: `0${i}` }, mark }));
        const back = await readBytes(await written(codec, entries), { size });
        const problems = back.problems.filter(({ code }) => code !== 'absurd-arc');
        expect([back.input?.format.name, problems, back.entries.length]).toEqual([format, [], entries.length]);
        for (const { feature, mark } of entries) {
          const found = back.entries.find((one) => one.feature.id === feature.id);
          expect([found.feature.kind, found.mark]).toEqual([feature.kind, mark]);
          if (!sameState(found.feature, feature, codec.abilities)) expect(found.feature).toEqual(feature);
        }
      },
    );
    await fc.assert(law, { numRuns: 25 });
  });
});
