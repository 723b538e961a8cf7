import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gas, pipe } from '../support/gas.js';
import { contentOf, makeHome, save } from '../support/home.js';
import { faults, systemError } from './inject.js';
import { daemonHome, serve } from './nth-daemon.js';

vi.mock('node:fs/promises', async (real) => (await import('./inject.js')).faultyFiles(await real()));

function failing(when) {
  faults.hook = (name, ...paths) => {
    if (when(name, ...paths)) throw systemError('EIO', name, paths[0]);
  };
  onTestFinished(() => {
    faults.hook = undefined;
  });
}

const isFirstFeed = (name, _, to) => name === 'rename' && to.endsWith('/feed-000001.xml');

/** The first feed file is committed, but cannot get its name. */
async function stuck() {
  const home = await makeHome('partners: { a: {} }');
  await home.load(gas(pipe(1)));
  failing(isFirstFeed);
  await home.hub.send('a');
  return home;
}

test('a feed file does not overtake one that is stuck, and the daemon reports that one', async () => {
  const home = await stuck();
  await home.load(gas(pipe(2)));
  await home.hub.send('a');
  expect(home.list('a', 'outbox')).not.toContain('feed-000002.xml');
  await home.hub.close();
  await serve(home.root, ({ error }) => expect(error.join()).toContain('EIO'));
  faults.hook = undefined;
  await home.restart();
  expect(home.list('a', 'outbox')).toEqual(['feed-000001.xml', 'feed-000002.xml']);
});

test('a resend that fails does not destroy the file that is stuck', async () => {
  const home = await stuck();
  failing((name, ...paths) => isFirstFeed(name, ...paths) || (name === 'writeFile' && paths[0].includes('outbox')));
  await expect(home.hub.send('a', { resend: 1 })).rejects.toThrow('EIO');
  faults.hook = undefined;
  await home.restart();
  expect(await contentOf(join(home.box('a', 'outbox'), 'feed-000001.xml'))).toEqual({ 'pipe 1': { mark: 'insert' } });
});

test('the daemon removes its own temporary files, and no others', async () => {
  const home = await daemonHome();
  const ours = ['.feed-000001-full.xml.tmp', '.receipt-000009.txt.tmp', '.checkout-T1-writable.xml.tmp'];
  for (const name of [...ours, '.waiting.txt.tmp', '.theirs.tmp']) save(home.box('a', 'outbox'), '', name);
  mkdirSync(join(home.box('a', 'outbox'), '.folder'));
  await serve(home.root, () => expect(home.list('a', 'outbox')).toEqual(['.folder', '.theirs.tmp']));
});

test('a file that may not be read does not hold up the next', async () => {
  const home = await daemonHome();
  save(home.box('a', 'inbox'), gas(pipe(2)), '1.xml');
  save(home.box('a', 'inbox'), gas(pipe(3)), '2.xml');
  faults.hook = (name, path) => {
    if (name === 'open' && path.endsWith('/1.xml')) throw systemError('EACCES', name, path);
  };
  await serve(home.root, () => expect(home.list('a', 'archive')).toEqual(['2.xml']));
  expect(readFileSync(join(home.box('a', 'inbox'), '1.xml'), 'utf8')).toBe(gas(pipe(2)));
});
