import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare, sameState } from '../../../src/diff/compare.js';
import { EXACT } from '../../../src/diff/equal.js';
import { invert } from '../../../src/diff/invert.js';
import { squash } from '../../../src/diff/squash.js';
import { diff, patch } from '../../../src/index.js';
import { swingFile } from '../../codecs/swing/arbitraries.js';
import { counts, makeHome, tempFolder, writeFeatures } from '../../support/home.js';

test('over SWING features of every record type, a change and its inverse cancel, and changes squash', () => {
  fc.assert(
    fc.property(swingFile, swingFile, swingFile, (...files) => {
      const [a, b, c] = files.map(([feature]) => feature && { ...feature, kind: 'K', id: '1' });
      const [first, second] = [compare(a, b, EXACT), compare(b, c, EXACT)];
      expect(squash(first, first && invert(first), EXACT)).toBeUndefined();
      const both = squash(first, second, EXACT);
      expect(sameState(both ? both.after : a, c, EXACT)).toBe(true);
    }),
  );
});

test('over generated SWING files, patching with the difference gives the new file, and back', async () => {
  const folder = tempFolder();
  const [changes, output] = [join(folder, 'changes.swg'), join(folder, 'out.swg')];
  await fc.assert(
    fc.asyncProperty(swingFile, swingFile, async (...lists) => {
      const files = await Promise.all(lists.map((features) => writeFeatures(folder, 'swing', features)));
      for (const [from, to] of [files, files.toReversed()]) {
        await diff(from, to, { output: changes });
        await patch(from, [changes], { output });
        expect(counts(await diff(output, to))).toEqual([0, 0, 0]);
      }
    }),
    { numRuns: 60 },
  );
});

test('generated SWING snapshots come out of the store as they went in, at every revision', async () => {
  const home = await makeHome();
  const kept = [];
  for (const features of fc.sample(swingFile, 40)) {
    const file = await writeFeatures(home.root, 'swing', features);
    const { outcome, revision, problems } = await home.hub.import(file, { snapshot: true, force: true });
    expect(outcome, JSON.stringify(problems)).toMatch(/applied|unchanged|duplicate/);
    kept.push([revision, file]);
  }
  for (const [at, file] of kept)
    expect(counts(await diff(await home.exported({ at, format: 'swing' }), file))).toEqual([0, 0, 0]);
});
