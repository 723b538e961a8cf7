import { appendFileSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { withScratch } from '../../../src/store/scratch.js';
import { Problems } from '../../../src/sync/base/problems.js';
import { FILE_LIMITS } from '../../../src/sync/config/config.js';
import { deliverySource } from '../../../src/sync/io/companions.js';
import { openInput } from '../../../src/sync/io/input.js';
import { LocalFiles } from '../../../src/sync/io/local-files.js';
import { isReady } from '../../../src/sync/io/readiness.js';
import { fileSource, hashOf } from '../../../src/sync/io/source.js';
import { unpack } from '../../../src/sync/io/unpack.js';
import { inspect } from '../../../src/sync/tools/inspect.js';
import { tempFolder } from '../../support/home.js';
import { doubles, opened, pointsFile } from './paired-codec.js';

vi.mock('../../../src/codecs/registry.js', async (original) => ({
  FORMATS: [...(await original()).FORMATS, (await import('./paired-codec.js')).PAIRED],
}));

// The point at 0;0 makes a run of sixteen zero bytes.
const SET = { 'a.pts': pointsFile(0, 0, 1, 2), 'a.IDS': Buffer.from('p\nq\nr'), 'a.pts-log': doubles(3, 4) };
const POINTS = ['p 0;0', 'q 1;2', 'r 3;4'];

/** Gives the path of the first file. */
function saved(files) {
  const folder = tempFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return join(folder, Object.keys(files)[0]);
}

async function bytesOf(source, start = 0) {
  const chunks = [];
  for await (const chunk of source.chunks(false, start)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const opening = (source, copyFolder, work) =>
  withScratch(tempFolder(), async (scratch) =>
    work(await openInput(source, { problems: new Problems(), scratch, copyFolder })),
  );

async function pointsIn(source) {
  const copies = tempFolder();
  const points = [];
  await opening(source, copies, async ({ entries }) => {
    for await (const batch of entries) {
      for (const { feature } of batch) {
        const { x, y } = feature.geometries[0][1][0].at;
        points.push(`${feature.id} ${x};${y}`);
      }
    }
  });
  expect(opened.at(-1)).toEqual({ path: expect.stringContaining(copies), existed: true });
  expect(readdirSync(copies)).toEqual([]);
  return points;
}

test('a codec gets loose companions', async () => {
  const path = saved({ ...SET, 'b.ids': 'other' });
  expect(await pointsIn(await deliverySource(path))).toEqual(POINTS);
  expect(await inspect(path)).toMatchObject({ format: 'paired', features: 3, extent: [0, 0, 3, 4], problems: [] });
});

test('each main file of a zip gets its own companions', async () => {
  const zip = zipSync({ ...SET, 'sub/a.pts': pointsFile(5, 6), 'sub/a.ids': Buffer.from('s') });
  expect(await pointsIn(await deliverySource(saved({ 'in.zip': zip })))).toEqual([...POINTS, 's 5;6']);
});

test('a companion without its main file is not passed over as a note', async () => {
  const { problems } = await inspect(saved({ 'in.zip': zipSync({ ...SET, 'lost.ids': Buffer.from('x') }) }));
  expect(problems).toMatchObject([{ code: 'unknown-content', file: expect.stringMatching(/in.zip\/lost.ids$/) }]);
});

test('a loose set is one stream of bytes, which another reader unzips and which can be kept', async () => {
  const source = await deliverySource(saved(SET), { name: 'a.pts' });
  const bytes = await bytesOf(source);
  expect(source.size).toBe(bytes.length);
  expect(Object.entries(unzipSync(bytes)).map(([name, data]) => [name, Buffer.from(data)])).toEqual(
    Object.entries(SET),
  );
  for (let start = 0; start <= bytes.length; start += 7)
    expect(await bytesOf(source, start)).toEqual(bytes.subarray(start));

  const kept = {
    name: 'a.pts',
    size: bytes.length,
    async *chunks(_borrowed, start = 0) {
      yield bytes.subarray(start);
    },
  };
  expect(await pointsIn(kept)).toEqual(POINTS);
  expect((await unpack(kept, FILE_LIMITS)).map(({ name }) => name).sort()).toEqual(Object.keys(SET).sort());
});

test("the hash of a set follows every file's content, but not its place or time", async () => {
  const hash = async (path) => hashOf(await deliverySource(path));
  const older = saved(SET);
  utimesSync(older, 1e9, 1e9);
  expect(await hash(older)).toBe(await hash(saved(SET)));
  expect(await hash(saved({ ...SET, 'a.pts-log': doubles(3, 5) }))).not.toBe(await hash(older));
});

test('copies are removed when an input is closed early, after the codec has let go', async () => {
  const copies = tempFolder();
  opened.length = 0;
  await opening(await deliverySource(saved(SET)), copies, async ({ entries, close }) => {
    await entries[Symbol.asyncIterator]().next();
    expect([readdirSync(copies).length, opened]).toEqual([1, []]);
    await close();
  });
  expect([readdirSync(copies), opened]).toMatchObject([[], [{ existed: true }]]);
});

test('a single file is its own local path, and a change to it is noticed', async () => {
  const path = saved({ 'a.pts': SET['a.pts'] });
  const local = new LocalFiles(tempFolder());
  expect(await local.pathOf({ main: await fileSource(path), companions: new Map() }, '.pts')).toBe(path);
  await local.checkUnchanged();
  appendFileSync(path, 'more');
  await expect(local.checkUnchanged()).rejects.toMatchObject({ problems: [{ code: 'file-changed' }] });
  await local.removeCopies();
  expect(existsSync(path)).toBe(true);
});

test('the local path of a gzip is an unpacked copy', async () => {
  const [main] = await unpack(await fileSource(saved({ 'a.pts.gz': gzipSync(SET['a.pts']) })), FILE_LIMITS);
  const local = new LocalFiles(tempFolder());
  const path = await local.pathOf({ main, companions: new Map() }, '.pts');
  expect(readFileSync(path)).toEqual(SET['a.pts']);
  await local.removeCopies();
  expect(existsSync(path)).toBe(false);
});

test.each([
  ['a binary set with runs of zeros', SET, true],
  ['a set that lacks a companion', { 'a.pts': SET['a.pts'] }, false],
  ['a binary file that is cut short', { ...SET, 'a.pts': SET['a.pts'].subarray(0, -1) }, false],
  ['a whole text', { 'a.xml': '<ec><fc k="a"/></ec>' }, true],
  ['a text that is cut short', { 'a.xml': '<ec><fc k="a"/>' }, false],
  ['a text with a run of zeros', { 'a.xml': `<ec>${'\0'.repeat(8)}<fc k="a"/></ec>` }, false],
])('readiness of %s', async (_, files, ready) => {
  expect(await isReady(saved(files), FILE_LIMITS)).toBe(ready);
});
