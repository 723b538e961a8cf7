import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { convert, diff } from '../../../src/index.js';
import { diffInFull, diffSkipping } from '../../../src/sync/tools/diff.js';
import { gas, pipe, point, record } from '../../support/gas.js';
import { save, tempFolder } from '../../support/home.js';

/** All that a way of comparing gives. Undefined where it declines. */
async function resultOf(compare, before, after) {
  const changes = [];
  const difference = await compare(before, after, {
    ignoreChecksums: true,
    onChange: (change) => void changes.push(change),
  }).catch(({ problems }) => ({ refused: problems }));
  return difference && { ...difference, changes };
}

/** Runs the property, and requires that records were skipped in a good share of the runs. */
async function checkSameResults(files, numRuns) {
  let skipped = 0;
  await fc.assert(
    fc.asyncProperty(files, async (making) => {
      const [before, after] = await making();
      const result = await resultOf(diffSkipping, before, after);
      if (!result) return;
      skipped++;
      expect(result).toEqual(await resultOf(diffInFull, before, after));
    }),
    { numRuns },
  );
  expect(skipped).toBeGreaterThan(numRuns / 5);
}

/** Two lists of records that have most in common. */
const twoVersions = (item) =>
  fc
    .array(fc.tuple(item, fc.constantFrom('both', 'both', 'both', 'old', 'new')), { minLength: 2, maxLength: 7 })
    .map((rows) => ['new', 'old'].map((other) => rows.filter(([, side]) => side !== other).map(([one]) => one)));

test('skipping changes nothing in gas files, even with doubled IDs and change marks', async () => {
  const folder = tempFolder();
  const fields = fc.record({ A: fc.constantFrom('1', '2'), c: fc.constantFrom('', '', '', '', 'u', 'd') });
  const item = fc.tuple(fc.constantFrom('pipe', 'valve'), fc.nat(9), fields);
  const files = twoVersions(item).map(
    (versions) => async () => versions.map((rows) => save(folder, gas(rows.map((row) => record(...row))))),
  );
  await checkSameResults(files, 40);
});

test('skipping changes nothing in GeoJSON files in which some records have no ID', async () => {
  const folder = tempFolder();
  const item = fc.record({
    type: fc.constant('Feature'),
    id: fc.option(fc.nat(30), { nil: undefined, freq: 2 }),
    properties: fc.record({ A: fc.constantFrom('1', '2') }),
    geometry: fc.constant({ type: 'Point', coordinates: [14, 50] }),
  });
  const files = twoVersions(item).map(
    (versions) => async () =>
      versions.map((features) => save(folder, JSON.stringify({ type: 'FeatureCollection', name: 'k', features }))),
  );
  await checkSameResults(files, 25);
});

test.each(['geojson', 'gpkg', 'shp', 'csv'])('skipping changes nothing in %s files', async (extension) => {
  const folder = tempFolder();
  const pipes = (...rows) => gas(rows.map(([id, A]) => record('pipe', id, { A, g: point(id, 2) })));
  const versions = [pipes([1, 'a'], [2, 'b'], [3, 'c']), pipes([4, 'd'], [2, 'x'], [1, 'a'])];
  const files = versions.map((_, i) => join(folder, `${i}.${extension}`));
  for (const [i, output] of files.entries())
    await convert(save(folder, versions[i]), { output, crs: 'EPSG:5514', toCrs: 'EPSG:5514' });
  const result = await resultOf(diffSkipping, ...files);
  expect(result).toMatchObject({ inserted: 1, updated: 1, deleted: 1 });
  expect(result).toEqual(await resultOf(diffInFull, ...files));
});

const SAMPLES = [
  'swing/village.swg',
  'okstra/survey-2.xml',
  'pl-gml/street-2015.gml',
  'jvf/state.jvf.xml',
  'sost/pp2_siec.xml',
];

test.each(SAMPLES)('skipping changes nothing when one digit of %s is changed', async (sample) => {
  const folder = tempFolder();
  const original = new URL(`../../fixtures/${sample}`, import.meta.url);
  const bytes = readFileSync(original);
  const digits = [...bytes.toString('latin1').matchAll(/[1-8]/g)].map(({ index }) => index);
  const files = fc.tuple(fc.constantFrom(...digits), fc.boolean()).map(([place, isReversed]) => async () => {
    const changed = Buffer.from(bytes);
    changed[place]++;
    const pair = [bytes, changed].map((content, i) => save(folder, content, `${i}-${basename(sample)}`));
    return isReversed ? pair.reverse() : pair;
  });
  await checkSameResults(files, 5);
});

test('a fault in a record that both files have is reported', async () => {
  const folder = tempFolder();
  const faulty = record('pipe', 2, { g: point('x', 2) });
  const large = pipe(9, { A: 'a'.repeat(200_000) });
  const files = [1, 3].map((id) => save(folder, gas(pipe(id), faulty, large)));
  const { problems } = await diff(...files).catch((cause) => cause);
  expect(problems).toMatchObject(files.map((file) => ({ code: 'bad-number', file, id: '2' })));
});
