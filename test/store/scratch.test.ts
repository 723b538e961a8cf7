import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withScratch } from '../../src/store/scratch.js';
import { all, byBytes, temporaryFolder } from './support.js';

const key = fc.string({ unit: fc.constantFrom('a', '0', ':', '\0', 'ž', '\ufffd', '😀'), maxLength: 2 });
const sets = fc.array(
  fc.tuple(
    fc.constantFrom(0, 1, 10),
    key,
    fc.oneof(fc.string({ unit: 'grapheme', size: 'medium' }), key),
    fc.boolean(),
  ),
  { minLength: 10, maxLength: 40 },
);

describe.each([
  ['in memory', undefined],
  ['partly spilled', 6000],
  ['spilled', 0],
])('%s', (_, memoryBytes) => {
  test('tables answer like maps, in the order of UTF-8 bytes', async () => {
    const parent = temporaryFolder();
    const agrees = (series) => async (scratch) => {
      const tables = Array.from({ length: 11 }, () => scratch.table());
      const maps = tables.map(() => new Map());
      for (const [i, name, value, adding] of series) {
        expect(tables[i].get(name)).toBe(maps[i].get(name));
        if (adding) expect(tables[i].add(name, value)).toBe(maps[i].get(name));
        else tables[i].set(name, value);
        if (!adding || !maps[i].has(name)) maps[i].set(name, value);
        await scratch.settle();
      }
      for (const [i, table] of tables.entries()) {
        expect(await all(table.entries())).toEqual([...maps[i]].sort(([a], [b]) => byBytes(a, b)));
        for (const [name, value] of maps[i]) expect(table.get(name)).toBe(value);
      }
    };
    await fc.assert(
      fc.asyncProperty(sets, (series) => withScratch(parent, agrees(series), memoryBytes)),
      { numRuns: 15 },
    );
  });

  test('a table of many batches comes back whole', async () => {
    const pairs = Array.from({ length: 6000 }, (_, i) => [`a long enough key ${1000 + i}`, `${i}`]);
    const work = async (scratch) => {
      const table = scratch.table();
      for (const pair of pairs.toReversed()) table.set(...pair);
      await scratch.settle();
      return all(table.entries());
    };
    expect(await withScratch(temporaryFolder(), work, memoryBytes)).toEqual(pairs);
  });
});

test('the disk is used only beyond the limit, and is cleared even after an error', async () => {
  const parent = temporaryFolder();
  const folders = [];
  const work = async (scratch) => {
    const table = scratch.table();
    for (const value of ['small', 'x'.repeat(10_000)]) {
      table.set('key', value);
      await scratch.settle();
      folders.push(readdirSync(parent).length);
    }
    throw new Error('the file is broken');
  };
  await expect(withScratch(parent, work, 10_000)).rejects.toThrow('the file is broken');
  expect([...folders, readdirSync(parent).length]).toEqual([0, 1, 0]);
});
