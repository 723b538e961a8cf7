import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';

export const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the built command. With --json among the arguments, `json` is its parsed output. */
export function run(args, options = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, [BIN, ...args], { maxBuffer: 2 ** 28, ...options }, (failure, out, err) => {
      resolve({ code: failure?.code ?? 0, out, err, json: args.includes('--json') ? JSON.parse(out) : undefined });
    });
  });
}

export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 25 });

export async function startDaemon(home, options = {}, bin = BIN) {
  const child = spawn(process.execPath, [bin, '--home', home, 'daemon'], {
    stdio: ['ignore', 'pipe', 'inherit'],
    ...options,
  });
  const exited = once(child, 'exit');
  let output = '';
  child.stdout.on('data', (data) => {
    output += data;
  });
  const daemon = {
    child,
    log: () =>
      output
        .split('\n')
        .slice(0, -1)
        .map((text) => JSON.parse(text)),
    async stop(signal = 'SIGTERM') {
      child.kill(signal);
      return (await exited)[0];
    },
  };
  onTestFinished(() => daemon.stop('SIGKILL').then(() => {}));
  await until(() => {
    if (!output.includes('"ready"')) throw new Error(`the daemon is not ready: ${output}`);
  });
  return daemon;
}
