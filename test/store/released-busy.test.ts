import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { init, openHub } from '../../src/index.js';
import { contentOf, tempFolder } from '../support/home.js';
import { BUSY_FIXTURE, expectBusyHomeToCarryOn } from './released-busy.js';

async function released(form) {
  const root = tempFolder();
  if (form === 'store') cpSync(BUSY_FIXTURE, root, { recursive: true });
  else await init(root);
  const hub = await openHub(root);
  onTestFinished(() => hub.close());
  if (form === 'backup') await hub.restore(join(BUSY_FIXTURE, 'home.backup'));
  return { hub, root };
}

test.each(['store', 'backup'])('a %s of format 1 with feeds, loans and held files carries on', async (form) => {
  const { hub, root } = await released(form);
  await expectBusyHomeToCarryOn(hub, root);
});

test('the next feed repeats the edit and the insert that a waiting full copy of format 1 will undo', async () => {
  const { hub } = await released('store');
  expect(await contentOf((await hub.send('master')).file)).toMatchObject({
    'pipe 3': { B: 'master' },
    'pipe 10': { mark: 'insert' },
  });
});

test('an opened store and its backups have format 2, which the older release refuses', async () => {
  const { hub, root } = await released('store');
  const formatOf = (home) => Number(readFileSync(join(home, 'store', 'FORMAT'), 'utf8'));
  const versionOf = (file) => JSON.parse(gunzipSync(readFileSync(file)).toString().split('\n')[0]).version;
  expect([BUSY_FIXTURE, root].map(formatOf)).toEqual([1, 2]);
  const { file } = await hub.backup(join(root, 'new.backup'));
  expect([join(BUSY_FIXTURE, 'home.backup'), file].map(versionOf)).toEqual([1, 2]);
});
