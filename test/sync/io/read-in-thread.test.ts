import { readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withScratch } from '../../../src/store/scratch.js';
import { FILE_LIMITS } from '../../../src/sync/config/config.js';
import { converter } from '../../../src/sync/crs/converter.js';
import { deliverySource } from '../../../src/sync/io/companions.js';
import { dataFiles } from '../../../src/sync/io/data-files.js';
import { filtersOf } from '../../../src/sync/io/digest-set.js';
import { LocalFiles } from '../../../src/sync/io/local-files.js';
import { openReading } from '../../../src/sync/io/open-reading.js';
import { readInThread } from '../../../src/sync/io/read-in-thread.js';
import { hasSecondThread } from '../../../src/sync/threads/thread.js';
import { contentOf, counts, makeHome, save, tempFolder, writeFeatures } from '../../support/home.js';

const FIXTURES = readdirSync('test/fixtures', { recursive: true })
  .map((name) => join('test/fixtures', name))
  .filter((path) => !/format-\d/.test(path) && statSync(path).isFile() && statSync(path).size < 200_000);

/** Everything that a caller sees of a reading, in order. Undefined for a file that no codec takes. */
async function eventsOf(path, where) {
  const found = await dataFiles(await deliverySource(path), FILE_LIMITS, () => {}).catch(() => {});
  if (!found) return undefined;
  const { format, sets } = found;
  const [events, folder, digests] = [[], tempFolder(), { salt: '0123456789abcdef' }];
  const asked = (name, answer) => async (argument) => {
    events.push({ [name]: argument });
    return answer(argument);
  };
  const options = {
    limits: FILE_LIMITS,
    report: (problem) => events.push({ problem }),
    takeIds: asked('takeIds', () => {}),
    known: {
      columns: new Map(),
      kinds: asked('kinds', () => ['pipe']),
      find: asked('find', (refs) => refs.map(() => undefined)),
      sample: asked('sample', () => []),
    },
  };
  const local = new LocalFiles(folder);
  const localPath = () => local.pathOf(sets[0], format.extension);
  await withScratch(folder, async (scratch) => {
    let close = async () => {};
    try {
      const filters = await filtersOf(digests);
      const reading = await (where === 'worker'
        ? readInThread(format, sets[0], localPath, { ...options, digests, scratchFolder: folder })
        : openReading(format.codec, sets[0], localPath, { ...options, scratch, converter, filters }));
      close = reading.close;
      const { entries, close: _, ...heading } = reading;
      events.push({ heading: { ...structuredClone({ ...heading, codec: undefined }), codec: heading.codec } });
      // JSON has no negative zero, and neither has the store.
      const plain = (feature) => JSON.parse(JSON.stringify(feature));
      for await (const batch of entries)
        for (const entry of batch) events.push({ ...entry, feature: plain(entry.feature) });
      events.push({ heading });
    } catch ({ category, problems, stack }) {
      events.push(category ? { category, problems } : { stack });
    }
    await close();
  });
  return events;
}

test('the build has a worker, which a machine with two cores uses', () => {
  expect(hasSecondThread()).toBe(availableParallelism() > 1);
});

test('the worker gives the same entries, problems and questions as one thread, in every format', async () => {
  const folder = tempFolder();
  const turned = { type: 'point', at: { x: -700000, y: -1000000 }, angle: 0.5 };
  const features = [{ kind: 'valve', id: '1', properties: [['DN', '90']], geometries: [['g', [turned]]] }];
  const written = [];
  for (const format of ['geojson', 'changes']) written.push(await writeFeatures(folder, format, features, 'EPSG:5514'));
  let entries = 0;
  for (const path of [...FIXTURES, ...written]) {
    const plain = await eventsOf(path, 'here');
    expect(await eventsOf(path, 'worker'), path).toEqual(plain);
    entries += plain?.filter(({ feature }) => feature).length ?? 0;
  }
  expect(entries).toBeGreaterThan(100);
});

test('the worker refuses a damaged file as one thread does, packed or not', async () => {
  const folder = tempFolder();
  const damage = fc.tuple(fc.constantFrom(...FIXTURES), fc.nat(), fc.option(fc.nat(255)), fc.boolean());
  await fc.assert(
    fc.asyncProperty(damage, async ([original, offset, byte, isPacked]) => {
      const bytes = readFileSync(original);
      const at = offset % Math.max(1, bytes.length);
      const damaged = byte === null ? bytes.subarray(0, at) : bytes.fill(byte, at, Math.min(at + 1, bytes.length));
      const path = save(folder, isPacked ? gzipSync(damaged) : damaged, basename(original) + (isPacked ? '.gz' : ''));
      expect(await eventsOf(path, 'worker')).toEqual(await eventsOf(path, 'here'));
    }),
    { numRuns: 60 },
  );
});

const filler = 'x'.repeat(6000);
const row = (id, DN, rest) =>
  JSON.stringify({
    type: 'Feature',
    properties: { _kind: 'pipe', _id: `${id}`, DN, ...rest },
    geometry: { type: 'Point', coordinates: [14 + id / 1000, 50] },
  });

/** Large enough for the worker, with one record on each line. */
function largeFile(changed = {}) {
  const ids = Array.from({ length: 1500 }, (_, id) => id).filter((id) => changed[id] !== null);
  return ids.map((id) => `${row(id, changed[id] ?? '1', { filler })}\n`).join('');
}

test('large snapshots are stored, skipped, held and decided through the worker', async () => {
  const home = await makeHome('partners: { m: { delivers: snapshot } }');
  const first = home.file(largeFile());
  expect(counts(await home.hub.import(first, { from: 'm' }))).toEqual([1500, 0, 0]);
  expect(await home.hub.import(first, { from: 'm' })).toMatchObject({ outcome: 'duplicate' });
  expect(counts(await home.from('m', largeFile({ 7: '2', 9: null })))).toEqual([0, 1, 1]);

  await home.load(row(8, 'owner', { filler }));
  const last = home.file(largeFile({ 7: '2', 8: '3', 9: null, 1499: '4' }));
  const { transaction } = await home.hub.import(last, { from: 'm' });
  await home.hub.resolve(transaction, { take: 'partner' });
  expect(await home.state()).toEqual(await contentOf(last));
  expect(await home.hub.verify()).toMatchObject({ sound: true, features: 1499 });
});

test('a fault near the end of a large file refuses all of it, and names the line', async () => {
  const home = await makeHome();
  const text = largeFile().replace('[15.25,50]', '[15.25]');
  expect(await home.load(text)).toMatchObject({ outcome: 'refused', problems: [{ line: 1251, id: '1250' }] });
  expect(await home.state()).toEqual({});
});
