import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { BIN, run, until } from '../support/cli.js';
import { save, tempFolder } from '../support/home.js';

export async function homeWith(settings = '', rest = 'partners: { a: {}, b: {} }') {
  const root = tempFolder();
  const configure = (more) =>
    save(root, `daemon: { settle: 20ms, debounce: 10ms, ${settings} }\n${more}`, 'geodelta.yaml');
  const box = (partner, name = '') => join(root, 'exchange', partner, name);
  const list = (partner, name) => readdirSync(box(partner, name)).sort();
  const geodelta = (...args) => run(['--home', root, '--json', ...args]);
  configure(rest);
  await geodelta('status');
  return {
    root,
    box,
    list,
    configure,
    geodelta,
    drop: (name, content, partner = 'a') => save(box(partner, 'inbox'), content, name),
    has: (partner, name, file) => until(() => expect(list(partner, name)).toContain(file)),
    receipts: (partner) =>
      list(partner, 'outbox')
        .filter((name) => name.startsWith('receipt-'))
        .map((name) => readFileSync(join(box(partner, 'outbox'), name), 'utf8')),
  };
}

export const logged = (daemon, entry) =>
  until(() => expect(daemon.log()).toContainEqual(expect.objectContaining(entry)));

/** Options under which a process runs this CommonJS code first, in each of its threads. */
export function preloading(code, flags = '') {
  return { env: { ...process.env, NODE_OPTIONS: `${flags} --require ${save(tempFolder(), code, 'preload.cjs')}` } };
}

/** Starts a daemon that may end before it is ready. */
export function launch(root, options) {
  const child = spawn(process.execPath, [BIN, '--home', root, 'daemon'], {
    stdio: ['ignore', 'pipe', 'ignore'],
    ...options,
  });
  const exited = once(child, 'close').then(([code, signal]) => signal ?? code);
  let output = '';
  child.stdout.on('data', (data) => {
    output += data;
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
  });
  const log = () =>
    output
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return { child, exited, log };
}
