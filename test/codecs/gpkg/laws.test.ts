import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gpkg } from '../../../src/codecs/gpkg/codec.js';
import { sameState } from '../../../src/diff/compare.js';
import { keyOf } from '../../../src/model/feature.js';
import { entriesOf, tempFolder, writeFeatures } from '../../support/home.js';
import { feature, foreignFeature } from '../gas/arbitraries.js';

const projected = fc.oneof(feature, foreignFeature).map((each) => gpkg.project(each, () => {}));

async function expectReadBack(features) {
  const back = await entriesOf(await writeFeatures(tempFolder(), 'gpkg', features));
  const found = new Map(back.map(({ feature }) => [keyOf(feature), feature]));
  expect([...found.keys()].sort()).toEqual(features.map(keyOf).sort());
  for (const sent of features) {
    // Links come back as properties where other features have a property of that name.
    const record = sent.links ? gpkg.reconcile(found.get(keyOf(sent)), sent) : found.get(keyOf(sent));
    if (!sameState(record, sent, gpkg.abilities)) expect(record).toEqual(sent);
  }
}

test('a projection is stable, and loses nothing more', () => {
  fc.assert(
    fc.property(projected, (each) => {
      expect(gpkg.project(each, (what) => expect.fail(what))).toEqual(each);
    }),
    { numRuns: 150 },
  );
});

test('projections read back equal', async () => {
  const many = fc.uniqueArray(projected, { selector: keyOf, maxLength: 30, size: 'max' });
  await fc.assert(fc.asyncProperty(many, expectReadBack), { numRuns: 5 });
});

test('any text survives a column of any type that its source claims', async () => {
  const piece = fc.constantFrom(
    '2024-01-02',
    'T00:00:00',
    'Z',
    '(1:',
    '(2:',
    'true',
    '99999999999',
    ...'0011.e-,)[A\0',
  );
  const text = fc.string({ unit: piece, maxLength: 4 });
  const type = fc.constantFrom('real', 'integer', 'boolean', 'date', 'datetime', 'blob');
  const cells = fc.array(fc.tuple(fc.oneof({ arbitrary: text, weight: 5 }, fc.array(text, { minLength: 2 })), type), {
    minLength: 200,
    maxLength: 200,
  });
  await fc.assert(
    fc.asyncProperty(fc.noShrink(cells), (values) => {
      const properties = values.map(([value], i) => [`c${i}`, value]);
      const notes = [['table:types', values.map(([, type], i) => [`c${i}`, type])]];
      return expectReadBack([{ kind: 'k', id: '1', properties, geometries: [], notes }]);
    }),
    { numRuns: 5 },
  );
});

test('names that SQLite reserves or cannot tell apart are kept', async () => {
  const kinds = [
    'Pipe',
    'pipe',
    'gpkg_contents',
    'sqlite_x',
    'layer_styles',
    'rtree_pipe_geom',
    `a"b'c`,
    'x_no_insert',
  ];
  const names = ['', 'fid', 'GEOM', 'a', 'A', 'a~2', '_id', '_angle', '_context_id', 'rowid', '"; DROP TABLE pipe; --'];
  const geometries = [['geometry', [{ type: 'point', at: { x: 1, y: 2 } }]]];
  await expectReadBack(
    kinds.map((kind) => ({ kind, id: '007', properties: names.map((name) => [name, `${name}!`]), geometries })),
  );
});
