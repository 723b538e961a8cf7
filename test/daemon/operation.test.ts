import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { startDaemon, until } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { contentOf, save } from '../support/home.js';
import { homeWith, logged } from './support.js';

test('a missing folder is an alarm, is not made anew, and holds up nobody else', async () => {
  const { root, box, has, geodelta } = await homeWith('rescan: 100ms');
  let daemon = await startDaemon(root);
  renameSync(box('a'), join(root, 'unmounted'));
  await logged(daemon, { level: 'error', alarm: true, partner: 'a' });
  await daemon.stop();
  daemon = await startDaemon(root);
  save(box('b', 'inbox'), gas(pipe(1)), 'b.xml');
  await has('b', 'archive', 'b.xml');
  expect(existsSync(box('a'))).toBe(false);
  expect((await geodelta('status')).json.problems[0].code).toBe('folder-missing');
  save(join(root, 'unmounted', 'inbox'), gas(pipe(2)), 'a.xml');
  renameSync(join(root, 'unmounted'), box('a'));
  await has('a', 'archive', 'a.xml');
});

test('SIGHUP takes up a good configuration, and refuses a bad one', async () => {
  const { root, box, has, configure } = await homeWith('polling: 20ms');
  const daemon = await startDaemon(root);
  configure('partners: { a: { format: nonsense } }');
  daemon.child.kill('SIGHUP');
  await logged(daemon, { level: 'error', code: 'bad-config' });
  save(box('b', 'inbox'), gas(pipe(1)), 'b.xml');
  await has('b', 'archive', 'b.xml');
  configure('partners: { c: { feed: on-change } }');
  daemon.child.kill('SIGHUP');
  await has('c', 'outbox', 'feed-000001.xml');
});

test('the notify command gets each rejection, conflict and expiry on standard input', async () => {
  const script = "process.stdin.pipe(require('fs').createWriteStream('told.jsonl', { flags: 'a' }))";
  const { root, box, geodelta } = await homeWith(
    '',
    `partners: { a: {}, b: {} }\nlocks: strict\nnotify: ${JSON.stringify([process.execPath, '-e', script])}`,
  );
  await startDaemon(root);
  await geodelta('import', save(root, gas(pipe(1))));
  await geodelta('checkout', 'b', '--deadline', '3s');
  save(box('a', 'inbox'), gas(pipe(1, { DN: '1' })), 'held.xml');
  save(box('a', 'inbox'), gas(pipe(2, { c: 'd' })), '$(touch x).xml');
  const told = () =>
    readFileSync(join(root, 'told.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  await until(() =>
    expect(
      told()
        .map(({ event }) => event)
        .sort(),
    ).toEqual(['conflict', 'expiry', 'rejection']),
  );
  expect(told().find(({ event }) => event === 'rejection')).toMatchObject({
    partner: 'a',
    receipt: { file: '$(touch x).xml' },
  });
});

test('a packed file waits for its end, and the archive is swept after the retention', async () => {
  const { root, box, has } = await homeWith('retention: 1s');
  await startDaemon(root);
  const packed = gzipSync(gas(pipe(1)));
  save(box('a', 'inbox'), packed.subarray(0, -4), 'a.xml.gz');
  await sleep(300);
  expect(readdirSync(box('a', 'inbox'))).toEqual(['a.xml.gz']);
  save(box('a', 'inbox'), packed, 'a.xml.gz');
  await has('a', 'archive', 'a.xml.gz');
  await until(() => expect(readdirSync(box('a', 'archive'))).toEqual([]));
});

test('a delivery that waited while its sender took a feed file does not undo that file', async () => {
  const { root, box, has, geodelta } = await homeWith('');
  await geodelta('import', save(root, gas(pipe(1, { A: '1', B: '1' }))));
  rmSync((await geodelta('send', 'a')).json.file);
  await geodelta('import', save(root, gas(pipe(1, { A: '2' }))));
  const { file } = (await geodelta('send', 'a')).json;
  save(box('a', 'inbox'), gas(pipe(1, { A: '1', B: '2' })), 'a.xml');
  await sleep(50);
  rmSync(file);
  await startDaemon(root);
  await has('a', 'archive', 'a.xml');
  expect(await contentOf((await geodelta('export', '-o', join(root, 'out'))).json.file)).toEqual({
    'pipe 1': { A: '2', B: '2' },
  });
});
