import fc from 'fast-check';
import { expect, test } from 'vitest';
import { heldFile, keepHeldFile } from '../../../src/sync/lifecycle/held-file.js';
import { ordinal, within } from '../../../src/sync/records/tables.js';

function storeInMemory(rows = new Map()) {
  return {
    records: async (_, keys) => keys.map((key) => rows.get(key)),
    async setRecords(_, records) {
      for (const [key, { text }] of records) rows.set(key, JSON.parse(text));
    },
  };
}

async function bytesOf(store, start) {
  const chunks = [];
  for await (const chunk of heldFile(store, 'T1', { file: 'f', size: 0 }).chunks(false, start)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const lengths = fc.array(fc.constantFrom(1, 2, 49_151, 49_152, 49_153, 245_760, 524_288), { maxLength: 4 });
const chunksOf = (sizes) => sizes.map((size, i) => Buffer.alloc(size, `chunk ${i}ř`));

test('a held file comes back from any offset, as does one that was kept in larger pieces', async () => {
  await fc.assert(
    fc.asyncProperty(lengths, fc.nat(100_000), async (sizes, start) => {
      const chunks = chunksOf(sizes);
      const today = storeInMemory();
      await keepHeldFile(today, 'T1', { chunks: () => chunks }, true);
      const older = new Map(chunks.map((chunk, i) => [within('T1', ordinal(i)), chunk.toString('base64')]));
      for (const store of [today, storeInMemory(older)])
        expect((await bytesOf(store, start)).equals(Buffer.concat(chunks).subarray(start))).toBe(true);
    }),
    { numRuns: 25 },
  );
});
