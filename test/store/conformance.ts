import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { JsonText } from '../../src/store/json-text.js';
import { packFeatures, unpackFeatures } from '../../src/store/packed-features.js';
import { feature, foreignFeature } from '../codecs/gas/arbitraries.js';
import { anyBox, meet } from './boxes.js';
import { agreesWithModel, writes } from './model.js';
import { simpleFeature } from './simple-feature.js';
import { all, byBytes, commit, draft, INFO, ids, ref, spanning } from './support.js';

const EVERYWHERE = [-Infinity, -Infinity, Infinity, Infinity];

/** What tests compare of a version: its revision, the revision before, and its value. */
const brief = (version) => version && [version.revision, version.previous, version.feature?.properties[0][1]];

/** Some 10 MB, which also replace pipe 0, its place and its uses, and the record `cursor`, many times over. */
async function writeMuch(writer) {
  for (let round = 0; round < 10; round++) {
    const value = `${round}`.repeat(10_000);
    const fresh = Array.from({ length: 100 }, (_, i) => spanning(`${round}-${i}`, [i, round, i + 1, round], value));
    await writer.put([...fresh, { ...spanning('0', [round, 50, 60, 60], value), uses: [ref(`${round}`, 'node')] }]);
    await writer.setRecords('feeds', [
      ['cursor', round],
      [`round ${round}`, true],
    ]);
  }
}

async function writeLittle(store) {
  await store.write(async (writer) => {
    await writer.put([{ ...spanning('0', [-9, -9, -8, -8], 'first'), uses: [ref('old', 'node')] }]);
    await writer.setRecords('feeds', [['cursor', 'first']]);
    await writer.seal(INFO);
  });
}

async function expectLittle(reader) {
  expect([reader.head, reader.size]).toEqual([1, 1]);
  expect((await all(reader.scan())).map(brief)).toEqual([[1, undefined, 'first']]);
  expect(await all(reader.near(EVERYWHERE))).toEqual([ref('0')]);
  expect(await all(reader.near([-9, -9, -9, -9]))).toEqual([ref('0')]);
  expect(await all(reader.touched(1, 9))).toEqual([ref('0')]);
  expect(await reader.users([ref('old', 'node'), ref('9', 'node')])).toEqual([[ref('0')], []]);
  expect(await reader.revisions([2])).toEqual([undefined]);
  expect(await all(reader.scanRecords('feeds'))).toEqual([['cursor', 'first']]);
}

/**
 * What every Store must do. `create` makes an empty place for one store, and gives `{ open, remove }`:
 * `open` opens the store there, any number of times in turn, and `remove` clears the place away.
 */
export function storeConformance(name, create) {
  describe(`${name} conforms`, () => {
    let place = null;
    let store = null;
    const reopen = async () => {
      await store.close();
      store = await place.open();
    };
    const start = async () => {
      place = await create();
      store = await place.open();
    };
    const stop = async () => {
      await store.close();
      await place.remove();
    };

    describe('a large load of keys that are known to be new', () => {
      async function load(writer) {
        for (let round = 0; round < 8; round++) {
          const value = `${round}`.repeat(5000);
          await writer.put(
            Array.from({ length: 100 }, (_, i) => spanning(`${round}-${i}`, [i, round, i, round], value)),
            true,
          );
          await writer.setRecords('feeds', [[`round ${round}`, round]], true);
          if (round === 3) await writer.put([spanning('0-0', [-5, -5, -5, -5], 'again')]);
        }
        expect((await writer.newest([ref('7-99')]))[0]?.revision).toBe(1);
      }

      test('can be read and changed within its write', async () => {
        await store.write(async (writer) => {
          await load(writer);
          await writer.seal(INFO);
        });
        await reopen();
        await store.read(async (reader) => {
          expect([reader.size, (await all(reader.touched(1, 1))).length]).toEqual([800, 800]);
          expect(await all(reader.near([-5, -5, 0, 0]))).toEqual([ref('0-0')]);
          expect((await reader.newest([ref('0-0')])).map(brief)).toEqual([[1, undefined, 'again']]);
          await reader.audit(expect.fail);
        });
      });

      test('leaves nothing when it is discarded, and takes nothing that was there', async () => {
        await store.write((writer) => writer.setRecords('feeds', [['cursor', 'first']]));
        await store.write(async (writer) => {
          await load(writer);
          await writer.discard();
        });
        await writeLittle(store);
        await store.read(async (reader) => {
          await expectLittle(reader);
          await reader.audit(expect.fail);
        });
      });
    });
    beforeEach(start);
    afterEach(stop);

    describe('versions', () => {
      test('a new store is empty', () =>
        store.read(async (reader) => {
          expect([reader.head, reader.size]).toEqual([0, 0]);
          expect(await reader.newest([ref('1')])).toEqual([undefined]);
          expect(await reader.newest([])).toEqual([]);
          expect(await reader.users([ref('1')])).toEqual([[]]);
          expect(await all(reader.scan())).toEqual([]);
          expect(await all(reader.near(EVERYWHERE))).toEqual([]);
        }));

      test('a version comes back as it was put', async () => {
        const put = { ...spanning('Ž/😀', [0.1, -1e-7, 1e21, 3], '007\n"'), uses: [ref('1', 'node')], derived: true };
        await commit(store, [put]);
        const [version] = await store.read((reader) => reader.newest([put]));
        expect(version).toMatchObject({ ...put, revision: 1 });
        expect(version.feature).toEqual(put.feature);
      });

      test('any feature comes back as it was, as the newest version and as an older one', async () => {
        const features = fc.sample(fc.oneof(feature, foreignFeature, simpleFeature), 900);
        const rounds = [0, 300, 600].map((start) =>
          features.slice(start, start + 300).map((one, i) => ({ ...one, ...ref(`${i}`, `kind ${i % 20}`) })),
        );
        for (const round of rounds)
          await commit(
            store,
            round.map((one) => ({ ...ref(one.id, one.kind), feature: one })),
          );
        await store.read(async (reader) => {
          for (const [i, round] of rounds.entries()) {
            const versions = await reader.at(round.map(({ kind, id }) => ({ kind, id, revision: i + 1 })));
            expect(versions.map((version) => version.feature)).toEqual(JSON.parse(JSON.stringify(round)));
          }
          await reader.audit(expect.fail);
        });
      });

      test('a feature that was packed is stored like its original, and an edited copy as edited', async () => {
        const originals = [spanning('1', [0, 0, 1, 1], 'ž'), spanning('2', [5, 5, 6.12345678, 6]), draft('3', '')];
        const features = unpackFeatures(packFeatures(originals.map((one) => one.feature)));
        features.push({ ...features[0], id: '4', geometries: features[1].geometries });
        for (const fresh of [true, false]) {
          await store.write(async (writer) => {
            await writer.put(
              features.map((one) => ({ ...ref(one.id), feature: one })),
              fresh,
            );
            await writer.seal(INFO);
          });
          await store.read(async (reader) => {
            expect((await all(reader.scan())).map((version) => version.feature)).toEqual(features);
            expect(ids(await all(reader.near([5, 5, 6, 6])))).toEqual(expect.arrayContaining(['2', '4']));
            await reader.audit((problem) => expect.fail(problem.code));
          });
        }
      });

      test('`at` finds the version in force, between versions too', async () => {
        const story = [[], [draft('1', 'a')], [], [], [draft('1', 'b')], [], [ref('1')], [], [draft('1', 'c')], []];
        for (const drafts of story) await commit(store, [...drafts, draft('10', 'a neighbour in key order')]);
        const questions = Array.from({ length: 12 }, (_, revision) => ({ ...ref('1'), revision }));
        const [a, b, gone, c] = [
          [2, undefined, 'a'],
          [5, 2, 'b'],
          [7, 5, undefined],
          [9, 7, 'c'],
        ];
        const versions = await store.read((reader) => reader.at(questions));
        expect(versions.map(brief)).toEqual([undefined, undefined, a, a, a, b, b, gone, gone, c, c, c]);
      });

      test('a feature put again in one revision has one version there', async () => {
        await commit(store, [draft('1', 'a')]);
        await store.write(async (writer) => {
          await writer.put([draft('1', 'b'), ref('1'), draft('2', 'x')]);
          await writer.put([draft('1', 'c'), ref('2')]);
          await writer.seal(INFO);
        });
        await store.read(async (reader) => {
          const versions = await reader.at([2, 1].map((revision) => ({ ...ref('1'), revision })));
          expect(versions.map(brief)).toEqual([
            [2, 1, 'c'],
            [1, undefined, 'a'],
          ]);
          expect(ids(await all(reader.touched(2, 2)))).toEqual(['1', '2']);
          expect(reader.size).toBe(1);
        });
      });

      test('`scan` goes kind by kind, lists deletes, and takes a kind by its whole name', async () => {
        await commit(store, [draft('1', ''), draft('1', '', 'pipes'), draft('2', ''), draft('1', '', 'šoupě')]);
        await commit(store, [ref('2')]);
        await store.read(async (reader) => {
          const kinds = async (wanted) => (await all(reader.scan(wanted))).map(({ kind }) => kind);
          expect(await kinds()).toEqual(['pipe', 'pipe', 'pipes', 'šoupě']);
          expect(await kinds(['pipe', 'šoupě', 'pipe', 'valve'])).toEqual(['pipe', 'pipe', 'šoupě']);
          expect(await kinds([])).toEqual([]);
          expect(reader.size).toBe(3);
        });
      });

      test('`touched` lists a feature once for each version', async () => {
        await commit(store, [draft('1', 'a'), draft('2', 'a')]);
        await commit(store, [draft('1', 'b')]);
        await commit(store, [ref('1'), draft('3', 'a')]);
        const touched = (first, last) => store.read(async (reader) => ids(await all(reader.touched(first, last))));
        expect(await touched(1, 3)).toEqual(['1', '1', '1', '2', '3']);
        expect(await touched(2, 2)).toEqual(['1']);
        expect(await touched(3, 99)).toEqual(['1', '3']);
        expect(await touched(4, 3)).toEqual([]);
      });

      test('`users` follows updates and deletes', async () => {
        const [one, ten] = [ref('1', 'node'), ref('10', 'node')];
        const users = () => store.read(async (reader) => (await reader.users([one, ten])).map(ids));
        await commit(store, [
          { ...draft('a', ''), uses: [one, one, ten] },
          { ...draft('b', ''), uses: [one] },
        ]);
        expect(await users()).toEqual([['a', 'b'], ['a']]);
        await commit(store, [
          { ...draft('a', ''), uses: [ten] },
          { ...ref('b'), uses: [one] },
        ]);
        expect(await users()).toEqual([[], ['a']]);
      });

      test('`users` answers any list of targets, however many users each has', async () => {
        const names = ['', '1', '10', '2', 'ž', '\uffee', '😀', ...Array.from({ length: 60 }, (_, i) => `n${i}`)];
        const targets = names.map((name) => ref(name, 'node'));
        const drafts = Array.from({ length: 70 }, (_, i) => ({
          ...draft(`${100 + i}`, ''),
          uses: targets.filter((_, n) => n % 5 !== 4 && (i + n) % (1 + n * n) === 0),
        }));
        await commit(store, drafts);
        const usersOf = (target) => drafts.filter(({ uses }) => uses.includes(target)).map(({ id }) => ref(id));
        const agrees = async (asked) => {
          expect(await store.read((reader) => reader.users(asked))).toEqual(asked.map(usersOf));
        };
        await agrees(targets);
        await fc.assert(fc.asyncProperty(fc.array(fc.constantFrom(...targets)), agrees), { numRuns: 30 });
      });

      test('revisions count from 1, and keep what was said of them', async () => {
        const info = { ...INFO, sender: 'měřič', action: 'checkin', file: 'a.xml', hash: 'ab', transaction: 'T1' };
        expect([await commit(store, [draft('1', 'a')]), await commit(store, [], info)]).toEqual([1, 2]);
        expect(await store.read((reader) => reader.revisions([2, 0, 1, 3]))).toEqual([
          { ...info, revision: 2 },
          undefined,
          { ...INFO, revision: 1 },
          undefined,
        ]);
      });
    });

    describe('records', () => {
      const KEYS = ['', 'a', 'a\0b', 'ab', 'b', '\x7f', '\x7fž', 'ž', 'ža', 'ž\u{10ffff}a', 'ſ', '\ud7ff', '\ud7ffa'];
      KEYS.push('\ue000', '\uffff', '😀', '😀a', '😁', '\u{10ffff}', '\u{10ffff}\u{10ffff}a');

      test('hold JSON, stay in their table, and make no revision', async () => {
        const values = [null, 0, '', false, { list: [1, 'ž'] }];
        await store.write(async (writer) => {
          await writer.setRecords('t', [...values.map((value, i) => [`${i}`, value]), ['gone', 1]]);
          await writer.setRecords('tt', [['0', 'other']]);
        });
        await store.write((writer) => writer.setRecords('t', [['gone', undefined]]));
        await store.read(async (reader) => {
          expect(await reader.records('t', ['0', '1', '2', '3', '4', 'gone'])).toEqual([...values, undefined]);
          expect((await all(reader.scanRecords('t'))).map(([, value]) => value)).toEqual(values);
          expect(reader.head).toBe(0);
        });
      });

      test('are cleared by prefix, with those of the same write, until it is discarded', async () => {
        const keysOf = async (reader, table) => (await all(reader.scanRecords(table))).map(([key]) => key);
        const large = new JsonText(JSON.stringify('x'.repeat(700_000)));
        await store.write(async (writer) => {
          await writer.setRecords(
            't',
            ['a', 'b1', 'b2', 'b3', 'c'].map((key) => [key, large]),
          );
          await writer.setRecords('u', [['b1', new JsonText('[1]')]], true);
        });
        await store.write(async (writer) => {
          await writer.clearRecords('t');
          expect(await keysOf(writer, 't')).toEqual([]);
          await writer.discard();
          await writer.setRecords('t', [['b4', 4]], true);
          await writer.setRecords('t', [['b5', 5]]);
          await writer.clearRecords('t', 'b');
          await writer.setRecords('t', [['b2', 2]]);
        });
        await store.read(async (reader) => {
          expect(await keysOf(reader, 't')).toEqual(['a', 'b2', 'c']);
          expect(await reader.records('u', ['b1'])).toEqual([[1]]);
          await reader.audit((problem) => expect.fail(problem.code));
        });
      });

      test('large records are cleared like small ones, whatever the write does next', async () => {
        const large = (letter) => letter.repeat(20_000);
        const tables = ['left', 'scanned', 'set', 'appended'];
        const rows = ['a', 'b'].map((key) => [key, large(key)]);
        await store.write(async (writer) => {
          for (const table of tables) await writer.setRecords(table, rows);
        });
        await store.write(async (writer) => {
          await writer.clearRecords('left');
          await writer.discard();
          expect(await writer.records('left', ['a'])).toEqual([large('a')]);
          for (const table of tables) await writer.clearRecords(table);
          expect(await writer.records('left', ['a', 'b'])).toEqual([undefined, undefined]);
          expect(await all(writer.scanRecords('scanned'))).toEqual([]);
          await writer.setRecords('set', [['a', 1]]);
          await writer.setRecords('appended', [['b', 2]], true);
        });
        await store.read(async (reader) => {
          const found = await Promise.all(tables.map((table) => all(reader.scanRecords(table))));
          expect(found).toEqual([[], [], [['a', 1]], [['b', 2]]]);
          await reader.audit((problem) => expect.fail(problem.code));
        });
      });

      test('ranges follow the UTF-8 bytes of the keys', async () => {
        const records = KEYS.toSorted(byBytes).map((key, i) => [key, i]);
        await store.write(async (writer) => {
          for (const table of ['s', 't', 'tt']) await writer.setRecords(table, records.toReversed());
        });
        await store.read(async (reader) => {
          for (const prefix of [undefined, 'none', ...KEYS]) {
            const expected = records.filter(([key]) => key.startsWith(prefix ?? ''));
            const scan = (range) => all(reader.scanRecords('t', { prefix, ...range }));
            expect(await scan({})).toEqual(expected);
            expect(await scan({ limit: 0 })).toEqual([]);
            expect(await scan({ limit: 2 })).toEqual(expected.slice(0, 2));
            expect(await scan({ reverse: true, limit: 2 })).toEqual(expected.toReversed().slice(0, 2));
          }
        });
      });

      test('a scan does not show what is written meanwhile', () =>
        store.write(async (writer) => {
          const records = Array.from({ length: 2500 }, (_, i) => [`${1000 + i}`, i]);
          await writer.setRecords('t', records);
          const seen = [];
          for await (const batch of writer.scanRecords('t')) {
            seen.push(...batch);
            await writer.setRecords('t', [
              ['3499', undefined],
              ['9', 'late'],
            ]);
            expect(await all(writer.scanRecords('t', { prefix: '9' }))).toEqual([['9', 'late']]);
          }
          expect(seen).toEqual(records);
        }));

      test('overlapping scans in a write all see it, and it can still be discarded', async () => {
        await store.write(async (writer) => {
          const records = Array.from({ length: 5000 }, (_, i) => [`${1000 + i}`, i]);
          await writer.setRecords('t', records);
          const scans = await Promise.all([1, 2, 3].map(() => all(writer.scanRecords('t', { limit: 1 }))));
          expect(scans).toEqual(Array(3).fill([['1000', 0]]));
          await writer.discard();
          expect(await all(writer.scanRecords('t'))).toEqual([]);
        });
      });

      test('a read that overlaps a write does not bring the old value back', () =>
        store.write(async (writer) => {
          await Promise.all([writer.records('t', ['key']), writer.setRecords('t', [['key', 'new']])]);
          await writeMuch(writer);
          await writer.seal(INFO);
          expect(await writer.records('t', ['key'])).toEqual(['new']);
        }));
    });

    describe('writes', () => {
      test('`discard` takes back a large write, and the writer goes on', async () => {
        await writeLittle(store);
        await store.write(async (writer) => {
          await writeMuch(writer);
          await writer.seal(INFO);
          await writer.discard();
          await expectLittle(writer);
          await writer.setRecords('receipts', [['1', 'held']]);
        });
        await reopen();
        await store.read(expectLittle);
        expect(await store.read((reader) => reader.records('receipts', ['1']))).toEqual(['held']);
      });

      test('a large write that throws leaves nothing', async () => {
        await writeLittle(store);
        const cause = new Error('the last record is broken');
        const write = store.write(async (writer) => {
          await writeMuch(writer);
          await writer.seal(INFO);
          throw cause;
        });
        await expect(write).rejects.toBe(cause);
        // A later commit would show whatever an older snapshot hides.
        await store.write((writer) => writer.setRecords('receipts', [['1', 'refused']]));
        await store.read(expectLittle);
        await reopen();
        await store.read(expectLittle);
      });

      test('versions without a seal are refused', async () => {
        await writeLittle(store);
        await expect(store.write((writer) => writer.put([draft('0', 'b')]))).rejects.toThrow(/not sealed/);
        await store.read(expectLittle);
      });

      test('a large write shows to itself at once, and to others when it is done', async () => {
        const expectMuch = async (reader) => {
          expect([reader.head, reader.size]).toEqual([2, 1001]);
          expect((await reader.newest([ref('0')])).map(brief)).toEqual([[2, 1, '9'.repeat(10_000)]]);
          expect((await reader.at([{ ...ref('0'), revision: 1 }])).map(brief)).toEqual([[1, undefined, 'first']]);
          expect(await all(reader.touched(2, 2))).toHaveLength(1001);
          expect(await all(reader.near(EVERYWHERE))).toHaveLength(1001);
          expect(await reader.users(['old', '8', '9'].map((id) => ref(id, 'node')))).toEqual([[], [], [ref('0')]]);
          expect(await reader.records('feeds', ['cursor'])).toEqual([9]);
        };
        await writeLittle(store);
        await store.read(async (earlier) => {
          await store.write(async (writer) => {
            await writeMuch(writer);
            await writer.seal(INFO);
            await expectMuch(writer);
            await store.read(expectLittle);
          });
          await expectLittle(earlier);
        });
        await store.read(expectMuch);
        await reopen();
        await store.read(expectMuch);
      });

      test('writers take turns', async () => {
        const increment = async (writer) => {
          const [count = 0] = await writer.records('t', ['count']);
          await writer.setRecords('t', [['count', count + 1]]);
          return count;
        };
        const counts = await Promise.all([1, 2, 3, 4].map(() => store.write(increment)));
        expect(counts.sort()).toEqual([0, 1, 2, 3]);
      });

      test('any series of writes agrees with a model in memory', () =>
        fc.assert(
          fc
            .asyncProperty(writes, (series) => agreesWithModel(series, () => store, reopen))
            .afterEach(() => stop().then(start)),
          { numRuns: 25 },
        ));
    });

    describe('`near`', () => {
      const share = fc.noBias(fc.nat(1e6)).map((n) => n / 1e6);
      const boxes = (count, [x, y, span], sizes) =>
        fc
          .sample(fc.tuple(share, share, share, share, fc.constantFrom(...sizes)), count)
          .map(([a, b, c, d, size]) => [a, b, a + c * size, b + d * size].map((n, i) => (i % 2 ? y : x) + n * span));

      test.each([
        ['degrees', [14.4, 50.05, 0.1]],
        ['metres', [5_500_000, 7_400_000, 20_000]],
        ['millimetres', [717_000_000, 977_000_000, 5_000_000]],
        ['negative metres', [-750_000, -1_050_000, 10_000]],
        ['degrees across zero', [-1, -1, 2]],
        ['metres across zero', [-30_000, -70_000, 100_000]],
      ])('finds all that brute force finds and few others, in %s', async (_, world) => {
        const extents = [...boxes(2000, world, [0, 0.0001, 0.003, 0.01]), ...boxes(5, world, [1])];
        await commit(
          store,
          extents.map((box, i) => spanning(`${i}`, box)),
        );
        const corners = extents.slice(0, 5).map(([, , east, north]) => [east, north, east, north]);
        const aroundZero = [-world[2] / 20, -world[2] / 20, world[2] / 20, world[2] / 20];
        const check = async (reader) => {
          for (const box of [...boxes(15, world, [0, 0.02, 0.3]), ...corners, aroundZero, EVERYWHERE]) {
            const found = ids(await all(reader.near(box)));
            const expected = extents.flatMap((extent, i) => (meet(extent, box) ? [`${i}`] : [])).sort();
            expect(found.filter((id) => meet(extents[id], box))).toEqual(expected);
            expect(found.length).toBeLessThanOrEqual(expected.length * 1.5 + 20);
          }
        };
        // A store may put off making its index.
        await store.read(check);
        await reopen();
        await store.read(check);
      });

      test('misses nothing at any size or place, before and after the store is opened again', async () => {
        const extents = fc.sample(anyBox, 400);
        await commit(
          store,
          extents.map((box, i) => spanning(`${i}`, box)),
        );
        const corners = extents.slice(0, 30).map(([, , east, north]) => [east, north, east, north]);
        const check = async (reader) => {
          for (const box of [...fc.sample(anyBox, 30), ...corners]) {
            const found = ids(await all(reader.near(box))).filter((id) => meet(extents[id], box));
            expect(found).toEqual(extents.flatMap((extent, i) => (meet(extent, box) ? [`${i}`] : [])).sort());
          }
          await reader.audit(expect.fail);
        };
        await store.read(check);
        await reopen();
        await store.read(check);
      });

      test('follows a feature that moves, loses its geometry or is deleted', async () => {
        const here = [0, 0, 1, 1];
        const there = [900, 900, 901, 901];
        await commit(store, [spanning('moved', here), spanning('bare', here), spanning('deleted', here)]);
        await commit(store, [spanning('moved', there), draft('bare', ''), ref('deleted')]);
        await store.read(async (reader) => {
          expect(await all(reader.near(here))).toEqual([]);
          expect(await all(reader.near(there))).toEqual([ref('moved')]);
        });
      });

      test('finds a crowd on one spot', async () => {
        const crowd = Array.from({ length: 300 }, (_, i) => spanning(`${i}`, [5, 5, 5, 5]));
        await commit(store, [...crowd, spanning('apart', [6, 5, 6, 5])]);
        expect(ids(await store.read((reader) => all(reader.near([5, 5, 5, 5]))))).toEqual(ids(crowd));
      });
    });
  });
}
