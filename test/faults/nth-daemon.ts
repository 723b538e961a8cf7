import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { Daemon } from '../../src/daemon/daemon.js';
import { gas, pipe } from '../support/gas.js';
import { makeHome, tempFolder } from '../support/home.js';
import { faults, forEveryN } from './inject.js';
import { temporaryFiles, World } from './world.js';

export const soon = (check) => vi.waitFor(check, { timeout: 10_000, interval: 2 });

/** Runs a daemon in this process until `check`, which gets the messages of its log, stops throwing. */
export async function serve(root, check) {
  const log = { info: [], warn: [], error: [] };
  const logger = Object.fromEntries(
    Object.keys(log).map((level) => [level, (about, message) => log[level].push(message ?? about)]),
  );
  const daemon = await Daemon.start(root, logger);
  try {
    await soon(() => check(log));
  } finally {
    // A process that is gone holds nothing open, so stopping is not failed.
    const { plan } = faults;
    faults.plan = undefined;
    await daemon.stop();
    faults.plan = plan;
  }
  return log;
}

export async function daemonHome(settings = '') {
  const home = await makeHome(`daemon: { settle: 0ms, ${settings} }\npartners: { a: {} }`);
  await home.load(gas(pipe(1, { A: 'base' })));
  await home.hub.close();
  onTestFinished(() => {
    faults.hook = undefined;
  });
  return home;
}

/** Wherever the daemon fails, from its start to the move of the last file, a restart finishes the work. */
export async function failDaemon(hook, mode, reads) {
  const home = await daemonHome();
  const root = join(tempFolder(), 'home');
  faults.hook = hook;
  return forEveryN(async (nth, disarm) => {
    rmSync(root, { recursive: true, force: true });
    const world = new World(root);
    cpSync(home.root, root, { recursive: true });
    world.deliver('a');
    world.deliver('a');
    faults.arm(nth, mode, reads);
    await serve(root, ({ info, error }) =>
      expect(error.length > 0 || info.filter((line) => line === 'delivery applied').length === 2).toBe(true),
    ).catch((cause) => expect(cause.message).toContain('injected'));
    disarm();

    const log = await serve(root, () => expect([...world.list('a', 'inbox'), ...temporaryFiles(root)]).toEqual([]));
    expect(log.error).toEqual([]);
    world.auditFiles('a', world.issued('a'));
    await world.withHub(async (hub) => {
      const { revisions } = await hub.log({ partner: 'a' });
      expect(revisions.map(({ file }) => file)).toEqual(['import-1.xml', 'import-0.xml']);
      expect(await hub.verify()).toMatchObject({ sound: true, features: 5 });
    });
  });
}
