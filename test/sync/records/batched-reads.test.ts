import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTogether } from '../../../src/sync/records/batched-reads.js';

const later = (value) => new Promise((resolve) => setImmediate(resolve, value));

function fakeReader() {
  return {
    head: 7,
    trips: 0,
    records(table, keys) {
      this.trips++;
      return table === 'broken' ? Promise.reject(new Error('broken')) : later(keys.map((key) => `${table}:${key}`));
    },
    revisions(numbers) {
      this.trips++;
      return later(numbers.map((revision) => ({ revision })));
    },
  };
}

const step = fc.tuple(fc.constantFrom('a', 'b', 'revisions'), fc.array(fc.nat(9), { maxLength: 3 }));

async function follow(reader, steps) {
  const answers = [reader.head];
  for (const [table, keys] of steps)
    answers.push(await (table === 'revisions' ? reader.revisions(keys) : reader.records(table, keys)));
  return answers;
}

test('each task gets the answers that it would get alone', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(step, { maxLength: 4 })), async (tasks) => {
      const together = [];
      await readTogether(fakeReader(), (reader) =>
        tasks.map(async (steps, i) => {
          together[i] = await follow(reader, steps);
        }),
      );
      expect(together).toEqual(await Promise.all(tasks.map((steps) => follow(fakeReader(), steps))));
    }),
    { numRuns: 50 },
  );
});

test('a thousand tasks make as many trips as one', async () => {
  const store = fakeReader();
  const steps = [
    ['a', [1]],
    ['revisions', [2]],
    ['a', [3]],
  ];
  await readTogether(store, (reader) => Array.from({ length: 1000 }, () => follow(reader, steps)));
  expect(store.trips).toBe(3);
});

test('a failure is thrown only once the other tasks have ended', async () => {
  const store = fakeReader();
  const slow = Array.from({ length: 5 }, () => ['a', [1]]);
  const reading = readTogether(store, (reader) => [follow(reader, [['broken', [1]]]), follow(reader, slow)]);
  await expect(reading).rejects.toThrow('broken');
  expect(store.trips).toBe(6);
});
