import { readFileSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openHub } from '../../src/index.js';
import { gas, pipe } from '../support/gas.js';
import { save } from '../support/home.js';
import { acrossDevices, faults, systemError } from './inject.js';
import { daemonHome, serve } from './nth-daemon.js';
import { temporaryFiles } from './world.js';

const version = (value) => gas(pipe(1, { A: value }), pipe(2, { A: value }));
const renamedOver = (inbox) => renameSync(save(inbox, version('new'), 'x.part'), join(inbox, 'x.xml'));
const overwritten = (inbox) => save(inbox, version('new'), 'x.xml');
const withItsOldTime = (inbox) => utimesSync(overwritten(inbox), 1e9, 1e9);

/** Replaces the file just before the Nth counted operation that touches it. False once there are fewer. */
async function replaceAt(nth, { replace, hook, crash }, counted) {
  const home = await daemonHome('rescan: 100ms');
  const inbox = home.box('a', 'inbox');
  utimesSync(save(inbox, version('old'), 'x.xml'), 1e9, 1e9);
  let seen = 0;
  let crashed = false;
  faults.hook = (name, path = '', to = '') => {
    if (crash && seen >= nth && !path.includes('daemon.')) {
      crashed = true;
      throw systemError('EIO', name, path);
    }
    if (path.startsWith(`${inbox}/`) && counted(name) && ++seen === nth) replace(inbox);
    hook?.(name, path, to);
  };
  const idle = () => expect([...home.list('a', 'inbox'), ...temporaryFiles(home.root)]).toEqual([]);
  await serve(home.root, () => {
    if (!crashed) idle();
    crash = false;
  });
  faults.hook = hook;
  if (seen < nth) return false;
  await serve(home.root, idle);

  const read = (box) => home.list('a', box).map((name) => readFileSync(join(home.box('a', box), name), 'utf8'));
  home.hub = await openHub(home.root);
  expect(await home.state(), `replaced at ${nth}`).toEqual({ 'pipe 1': { A: 'new' }, 'pipe 2': { A: 'new' } });
  expect(read('archive'), `replaced at ${nth}`).toContain(version('new'));
  expect(read('rejected')).toEqual([]);
  expect(read('outbox').length).toBeGreaterThanOrEqual(read('archive').length);
  await home.hub.close();
  rmSync(home.root, { recursive: true });
  return true;
}

export const REPLACEMENTS = {
  'by a rename': { replace: renamedOver },
  'in place': { replace: overwritten },
  'in place, keeping its size and time': { replace: withItsOldTime },
  'by a rename, just before a crash': { replace: renamedOver, crash: true },
  'by a rename, with the archive on another file system': { replace: renamedOver, hook: acrossDevices },
};

/** Returns at how many moments the file was replaced. */
export async function replaceAtEach(replacement, counted = (_) => true) {
  let moments = 0;
  while (await replaceAt(moments + 1, replacement, counted)) moments++;
  return moments;
}
