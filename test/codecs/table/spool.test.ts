import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Spool } from '../../../src/codecs/table/spool.js';
import { withScratch } from '../../../src/store/scratch.js';
import { tempFolder } from '../../support/home.js';

test('lists that have moved to disk come back whole and in order, and their file is removed', async () => {
  const folder = tempFolder();
  const items = Array.from({ length: 500 }, (_, i) => `${i}\n${'žř'.repeat(5000)}`);
  await withScratch(folder, async (scratch) => {
    const spool = new Spool(scratch);
    const lists = [spool.list(), spool.list()];
    for (const [i, item] of items.entries()) {
      lists[i % 2].add(item);
      await spool.settle();
    }
    expect(readdirSync(folder)).toHaveLength(1);
    for (const [parity, list] of lists.entries()) {
      const read = [];
      for await (const batch of list.batches()) read.push(...batch);
      expect(read).toEqual(items.filter((_, i) => i % 2 === parity));
    }
  });
  expect(readdirSync(folder)).toEqual([]);
});
