import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LevelStore } from '../../../src/store/level/level-store.js';
import { fileVersionsAt, noteFileVersion } from '../../../src/sync/records/file-versions.js';
import { sealRevision } from '../../../src/sync/records/revisions.js';
import { draft, INFO, temporaryFolder } from '../../store/support.js';

/** Runs `work` in a write to a new store. */
async function inNewStore(work) {
  const store = await LevelStore.open(temporaryFolder());
  return store.write(work).finally(() => store.close());
}

/** An older release seals a revision without indexing it. */
async function touch(writer, kinds, { indexed = true } = {}) {
  await writer.put(kinds.map((kind) => draft('1', `${writer.head}`, kind)));
  await (indexed ? sealRevision(writer, INFO) : writer.seal(INFO));
}

/** The names of the store's methods that `work` calls. */
async function callsOf(store, work) {
  const calls = [];
  const get = (target, name) => {
    if (typeof target[name] !== 'function') return target[name];
    return (...args) => {
      calls.push(name);
      return target[name](...args);
    };
  };
  await work(new Proxy(store, { get }));
  return calls;
}

test('at any revision, a version is the highest delivered plus the corrections, with or without an index', async () => {
  const kinds = fc.subarray(['a', 'b', 'c'], { minLength: 1 });
  const step = fc.oneof(
    fc.record({ touched: kinds, indexed: fc.boolean() }),
    fc.record({ delivered: kinds, number: fc.integer({ min: 1, max: 8 }) }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 16, size: 'max' }), (steps) =>
      inNewStore(async (writer) => {
        // The versions at each revision. A newly delivered version hides the kind's earlier ones.
        const model = [new Map()];
        for (const { touched, indexed, delivered = [], number } of steps) {
          const now = model.at(-1);
          if (touched) {
            await touch(writer, touched, { indexed });
            model.push(new Map([...now].map(([kind, version]) => [kind, version + Number(touched.includes(kind))])));
          } else await noteFileVersion(writer, delivered, number);
          for (const kind of delivered.filter((name) => (now.get(name) ?? 0) <= number)) {
            for (const versions of model) versions.delete(kind);
            now.set(kind, number);
          }
        }
        for (const [at, versions] of model.entries()) expect(await fileVersionsAt(writer, at)).toEqual(versions);
      }),
    ),
    { numRuns: 60 },
  );
});

test.each([
  ['a new store', true],
  ['a store of an older release, after its next revision', false],
])('in %s, neither reading nor sealing costs more as revisions pile up', async (_, indexed) => {
  const costAfter = (revisions) =>
    inNewStore(async (writer) => {
      await touch(writer, ['a']);
      await noteFileVersion(writer, ['a'], 3);
      for (let i = 0; i < revisions; i++) await touch(writer, ['a'], { indexed });
      await touch(writer, ['b']);
      expect(await fileVersionsAt(writer, writer.head)).toEqual(new Map([['a', 3 + revisions]]));
      return {
        head: await callsOf(writer, (counted) => fileVersionsAt(counted, writer.head)),
        earlier: await callsOf(writer, (counted) => fileVersionsAt(counted, revisions)),
        seal: await callsOf(writer, (counted) => touch(counted, ['a'])),
      };
    });
  const cost = await costAfter(40);
  expect(cost).toEqual(await costAfter(3));
  expect([cost.head, cost.earlier]).toEqual(Array(2).fill(['scanRecords', 'records']));
});

test('a store without numbered files reads no history when it seals, and keeps no index', async () => {
  const calls = await inNewStore((writer) => callsOf(writer, (counted) => touch(counted, ['a'])));
  expect(calls).toEqual(['put', 'seal', 'scanRecords']);
});
