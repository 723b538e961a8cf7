import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { convert, diff, inspect, patch } from '../../../src/index.js';
import { FILE_LIMITS } from '../../../src/sync/config/config.js';
import { isReady } from '../../../src/sync/io/readiness.js';
import { PartnerSession } from '../../../src/sync/replica/session.js';
import { gas, pipe } from '../../support/gas.js';
import { makeHome, save } from '../../support/home.js';

/** Every handle is kept, so that garbage collection cannot close one that the product has left open. */
const handles = vi.hoisted(() => []);
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const open = async (path, ...rest) => {
    const handle = await real.open(path, ...rest);
    handles.push({ path, handle });
    return handle;
  };
  return { ...real, open };
});

async function expectAllClosed(what) {
  const left = () => handles.filter(({ handle }) => handle.fd !== -1).map(({ path }) => path);
  await vi.waitFor(() => expect(left(), what).toEqual([]), 5000).finally(() => handles.splice(0));
}

// These must be too large to be read ahead to their end, even when packed.
const NOISE = Array.from({ length: 60 }, () => randomBytes(40_000).toString('base64'));
const xml = (first) => Buffer.from(gas(first, ...NOISE.map((Note, i) => pipe(i + 1, { Note }))));
const rows = NOISE.map((Note, i) => ({ type: 'Feature', id: i, properties: { Note }, geometry: null }));
const FILES = {
  sound: xml(pipe(0)),
  'broken at its start': xml('<fc k="pipe"><f></fc>'),
  'in no format': Buffer.from(NOISE.join('\n')),
  'in GeoJSON, broken at its start': Buffer.from(
    JSON.stringify({ type: 'FeatureCollection', features: rows }).replace('"id":1', '?'),
  ),
};
const PACKINGS = {
  plain: (bytes) => bytes,
  gzipped: (bytes) => gzipSync(bytes, { level: 1 }),
  zipped: (bytes) => zipSync({ a: bytes, b: bytes }, { level: 1 }),
  stored: (bytes) => zipSync({ a: bytes }, { level: 0 }),
};

test.each(Object.keys(FILES).flatMap((file) => Object.keys(PACKINGS).map((packing) => [file, packing])))(
  'no operation leaves a file open that is %s and %s',
  async (name, packing) => {
    const home = await makeHome('partners: { a: { delivers: snapshot } }');
    const file = save(home.root, PACKINGS[packing](FILES[name]));
    const small = save(home.root, gas(pipe(1)));
    const nowhere = join(home.root, 'none', 'out.xml');
    const operations = {
      isReady: () => isReady(file, FILE_LIMITS),
      inspect: () => inspect(file),
      convert: () => convert(file, { output: nowhere }),
      diff: () => diff(file, join(home.root, 'none.xml')),
      patch: () => patch(file, [small], { output: nowhere }),
      import: () => home.hub.import(file, { from: 'a' }),
      checkin: () => home.hub.checkin(file, { from: 'a', transaction: 'T9' }),
      polygon: () => home.hub.checkout('a', { polygon: file }),
      restore: () => home.hub.restore(file),
    };
    for (const [what, operation] of Object.entries(operations)) {
      await operation().catch((cause) => expect(cause.name, cause.stack).toBe('GeodeltaError'));
      await expectAllClosed(what);
    }
  },
);

test('a file that decides a conflict is closed, if it fails before its first record', async () => {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1, { DN: '1' })));
  await home.feed('a');
  await home.load(gas(pipe(1, { DN: '2' })));
  const { transaction } = await home.from('a', gas(pipe(1, { DN: '3' })));
  const file = save(home.root, FILES.sound);
  const { viewFor } = PartnerSession.prototype;
  const spy = vi.spyOn(PartnerSession.prototype, 'viewFor').mockImplementation(function (input, ...rest) {
    if (input.name === file) throw new Error('injected');
    return viewFor.call(this, input, ...rest);
  });
  await expect(home.hub.resolve(transaction, { file })).rejects.toThrow('injected');
  spy.mockRestore();
  expect(handles.map(({ path }) => path)).toContain(file);
  await expectAllClosed('resolve');
});
