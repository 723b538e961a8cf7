import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { BIN } from '../support/cli.js';
import { temporaryFiles } from './world.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 50_000, interval: 20 });

/** Starts the built daemon without waiting for it, since it may never get ready. */
export function launch(root) {
  const child = spawn(process.execPath, [BIN, '--home', root, '--json', 'daemon'], {
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const daemon = {
    output: '',
    exited: once(child, 'close').then(([code, signal]) => signal ?? code),
    stop(signal) {
      child.kill(signal);
      return daemon.exited;
    },
  };
  daemon.ready = new Promise((resolve) => {
    daemon.exited.then(resolve);
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (data) => {
        daemon.output += data;
        if (daemon.output.includes('"ready"')) resolve();
      });
    }
  });
  onTestFinished(() => daemon.stop('SIGKILL').then(() => {}));
  return daemon;
}

/** Lets a daemon do all that is left, and stops it. */
export async function drain(world, daemon = launch(world.root)) {
  await daemon.ready;
  expect(daemon.output).toContain('"ready"');
  await world.withHub((hub) => eventually(async () => expect(await world.isIdle(hub), daemon.output).toBe(true)));
  await vi.waitFor(() => expect(temporaryFiles(world.root), 'temporary files').toEqual([]), 5000);
  expect(await daemon.stop('SIGTERM')).toBe(0);
}
