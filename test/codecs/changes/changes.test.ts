import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inspect } from '../../../src/index.js';
import { keyOf } from '../../../src/model/feature.js';
import { entriesOf, save, tempFolder, writeFeatures } from '../../support/home.js';
import { feature, foreignFeature } from '../gas/arbitraries.js';
import { swingFile } from '../swing/arbitraries.js';

const EXAMPLE = /```json\n(.*?)```/s.exec(readFileSync('docs/formats/changes.md', 'utf8'))[1];

test('any feature comes back exactly', async () => {
  const folder = tempFolder();
  const lists = fc.oneof(
    swingFile,
    fc.uniqueArray(fc.oneof(feature, foreignFeature), { selector: keyOf, maxLength: 4 }),
  );
  await fc.assert(
    fc.asyncProperty(lists, async (features) => {
      const read = await entriesOf(await writeFeatures(folder, 'changes', features));
      expect(read.map((entry) => entry.feature)).toEqual(JSON.parse(JSON.stringify(features)));
    }),
    { numRuns: 100 },
  );
});

test('the example in the docs reads as it says', async () => {
  const entries = await entriesOf(save(tempFolder(), EXAMPLE));
  expect(entries.map(({ mark, earlier, line }) => [line, mark, earlier?.[0].properties[0][1]])).toEqual([
    [2, 'insert', undefined],
    [3, 'update', '100'],
    [4, 'delete', '80'],
  ]);
});

test.each([
  ['"version":1', '"version":2', 1, /has version 2/],
  ['"x":-742680', '"x":"-742680"', 2, /record.feature.geometries\[0\]\[0\].at.x is not/],
  ['"id":"8"', '"id":"\\u0000"', 4, /record.feature.id is not/],
  ['{"end":3}', '', 4, /lacks its last line/],
  ['{"end":3}', '{"end":4}', 5, /has 3 records, but says 4/],
  ['{"end":3}', '{"end":3}\n{"end":3}', 6, /goes on after its end/],
])('%s as %j is refused with its line', async (good, bad, line, message) => {
  const { problems } = await inspect(save(tempFolder(), EXAMPLE.replace(good, bad)));
  expect(problems).toMatchObject([{ severity: 'error', line, message: expect.stringMatching(message) }]);
});

test('a mutated file gives a result or a problem', async () => {
  const folder = tempFolder();
  await fc.assert(
    fc.asyncProperty(
      fc.nat(EXAMPLE.length),
      fc.nat(12),
      fc.constantFrom('', 'null', '[', '{}', '"', '\n', '1e999', '"__proto__"'),
      async (at, cut, text) => {
        const { features, problems } = await inspect(
          save(folder, EXAMPLE.slice(0, at) + text + EXAMPLE.slice(at + cut), 'mutant'),
        );
        expect(features + problems.length).toBeGreaterThan(0);
      },
    ),
  );
});
