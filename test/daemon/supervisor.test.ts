import { expect, test } from 'vitest';
import { startDaemon } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { save } from '../support/home.js';
import { homeWith, launch, logged, preloading } from './support.js';

/** Runs `fault` whenever the process opens bad.xml, as a faulty reader would. */
const onOpening = (fault, flags = '') =>
  preloading(
    `const fs = require('node:fs');
    const { open } = fs.promises;
    fs.promises.open = async (path, ...rest) => {
      if (path.endsWith('/bad.xml')) {
        fs.writeSync(1, '{"msg":"opened"}\\n');
        ${fault}
      }
      return open(path, ...rest);
    };`,
    flags,
  );

const LOOP = 'for (;;);';
const PROMISE_LOOP = 'for (;;) await null;';
const NO_END = 'await new Promise(() => {});';
const FILL_HEAP = 'for (const all = []; ; ) all.push(new Array(10000).fill(0.5));';
/** The system kills a process that takes too much memory. */
const KILLED_FOR_MEMORY = `globalThis.kept = Buffer.alloc(150e6, 1);
  await new Promise((resolve) => setTimeout(resolve, 1000));
  process.kill(process.pid, 'SIGKILL');`;
const SMALL_HEAP = '--max-old-space-size=64';

test.each([
  ['fills the heap', '', () => onOpening(FILL_HEAP, SMALL_HEAP), 1],
  ['gets the daemon killed for its memory', '', () => onOpening(KILLED_FOR_MEMORY, SMALL_HEAP), 'SIGKILL'],
  ['makes it loop', 'stall: 1500ms', () => onOpening(LOOP), 1],
  ['never ends', 'timeout: 1500ms', () => onOpening(NO_END), 1],
])('a file that %s is set aside after two tries, and no other is', async (_, settings, faulty, exit) => {
  const { root, drop, has, list, receipts } = await homeWith(settings);
  drop('bad.xml', gas(pipe(1)));
  drop('later.xml', gas(pipe(2)));
  drop('other.xml', gas(pipe(3)), 'b');
  for (const _ of [1, 2]) {
    const daemon = launch(root, faulty());
    expect(await daemon.exited).toBe(exit);
    if (exit === 1) await logged(daemon, { level: 'error', code: 'daemon-ended', partner: 'a', file: 'bad.xml' });
  }
  expect(list('a', 'rejected')).toEqual([]);

  save(root, 'partners: { a: {}, b: {} }', 'geodelta.yaml');
  const daemon = await startDaemon(root, faulty());
  await has('a', 'archive', 'later.xml');
  await has('b', 'archive', 'other.xml');
  expect(list('a', 'rejected')).toEqual(['bad.xml']);
  expect(receipts('a')[0]).toMatch(/bad.xml: the hub ran out of memory or time, or crashed, 2 times/);
  await logged(daemon, { level: 'error', alarm: true, code: 'set-aside', file: 'bad.xml' });
  expect(await daemon.stop()).toBe(0);
});

test('kills from outside do not count against a file', async () => {
  const { root, drop, has } = await homeWith();
  drop('bad.xml', gas(pipe(1)));
  for (const _ of [1, 2, 3]) {
    const daemon = launch(root, onOpening(NO_END));
    await logged(daemon, { msg: 'opened' });
    daemon.child.kill('SIGKILL');
    await daemon.exited;
  }
  await startDaemon(root);
  await has('a', 'archive', 'bad.xml');
});

test.each([
  ['a loop', LOOP],
  ['a loop over promises', PROMISE_LOOP],
  ['a wait without end', NO_END],
])('SIGTERM works during %s, and the file is not lost', async (_, fault) => {
  const { root, drop, has } = await homeWith('grace: 200ms');
  drop('bad.xml', gas(pipe(1)));
  const daemon = launch(root, onOpening(fault));
  await logged(daemon, { msg: 'opened' });
  daemon.child.kill('SIGTERM');
  expect(await daemon.exited).toBe(0);
  await logged(daemon, { code: 'daemon-ended', file: 'bad.xml' });
  await startDaemon(root);
  await has('a', 'archive', 'bad.xml');
});

test('a delivery by a command has the same time limit', async () => {
  const { root, geodelta } = await homeWith('timeout: 300ms');
  const daemon = await startDaemon(root, onOpening(NO_END));
  const file = save(root, gas(pipe(1)), 'bad.xml');
  expect((await geodelta('import', file)).json.problems[0].code).toBe('daemon-gone');
  await logged(daemon, { code: 'daemon-ended', file });
});

test('a SIGHUP while the daemon still loads does not end it', async () => {
  const { root } = await homeWith();
  const hangUpAtFirstImport = `const Module = require('node:module');
    const load = Module._load;
    Module._load = (name, ...rest) => {
      if (/worker_threads|pino|chokidar/.test(name)) process.kill(process.pid, 'SIGHUP');
      return load(name, ...rest);
    };`;
  const daemon = await startDaemon(root, preloading(hangUpAtFirstImport));
  await logged(daemon, { msg: 'configuration reloaded' });
  expect(await daemon.stop()).toBe(0);
});
