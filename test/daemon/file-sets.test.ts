import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { openHub } from '../../src/index.js';
import { faults, forEveryN } from '../faults/inject.js';
import { serve } from '../faults/nth-daemon.js';
import { makeHome, save } from '../support/home.js';
import { pointsFile } from '../sync/io/paired-codec.js';

vi.mock('node:fs/promises', async (real) => (await import('../faults/inject.js')).faultyFiles(await real()));
vi.mock('../../src/codecs/registry.js', async (original) => ({
  FORMATS: [...(await original()).FORMATS, (await import('../sync/io/paired-codec.js')).PAIRED],
}));

const SET = { 'a.ids': 'p\nq', 'a.pts': pointsFile(0, 0, 1, 2) };

async function idleHome() {
  const home = await makeHome('daemon: { settle: 0ms }\npartners: { a: {} }');
  await home.hub.close();
  const drop = (name, content = SET[name]) => save(home.box('a', 'inbox'), content, name);
  const drained = () => serve(home.root, () => expect(home.list('a', 'inbox')).toEqual([]));
  return { ...home, drop, drained };
}

test('a command delivers a file with its companions', async () => {
  const home = await makeHome();
  home.file(SET['a.ids'], 'a.ids');
  expect(await home.hub.import(home.file(SET['a.pts'], 'a.pts'))).toMatchObject({ outcome: 'applied', inserted: 2 });
});

test.each(Object.keys(SET))('%s waits for the rest of its set, which is one delivery', async (first) => {
  const { root, list, drop, drained } = await idleHome();
  drop(first);
  await serve(root, async () => {
    const hub = await openHub(root);
    expect((await hub.status()).waiting).toMatchObject([{ file: first, reason: 'incomplete' }]);
  });
  for (const name of Object.keys(SET)) drop(name);
  await drained();
  expect([list('a', 'archive'), list('a', 'outbox')]).toEqual([['a.ids', 'a.pts'], ['receipt-000001.txt']]);
});

test('a set gets one prefix in the archive, if any of its names is taken', async () => {
  const { box, list, drop, drained } = await idleHome();
  save(box('a', 'archive'), '', 'a.ids');
  for (const name of Object.keys(SET)) drop(name);
  await drained();
  expect(list('a', 'archive')).toEqual(['000001-a.ids', '000001-a.pts', 'a.ids']);
});

test('a set with a link in it is rejected', async () => {
  const { root, box, list, drop, drained } = await idleHome();
  drop('a.pts');
  symlinkSync(save(root, SET['a.ids']), join(box('a', 'inbox'), 'a.ids'));
  await drained();
  expect(list('a', 'rejected')).toEqual(['a.ids', 'a.pts']);
});

test('wherever a crash falls in its move, a set ends in the archive whole, with one receipt', async () => {
  const crashes = await forEveryN(async (nth, disarm) => {
    const { root, list, drop, drained } = await idleHome();
    for (const name of Object.keys(SET)) drop(name);
    faults.hook = (_name, path) => {
      if (!faults.plan && String(path).includes('/shelving/') && String(path).endsWith('.tmp')) {
        faults.hook = undefined;
        faults.arm(nth, 'onwards', false);
      }
    };
    await serve(root, ({ info }) => expect(info).toContain('delivery applied'));
    disarm();
    await drained();
    expect([list('a', 'archive'), list('a', 'outbox')]).toEqual([['a.ids', 'a.pts'], ['receipt-000001.txt']]);
    rmSync(root, { recursive: true });
  });
  expect(crashes).toBeGreaterThan(8);
});
