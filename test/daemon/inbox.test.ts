import { mkdirSync, readdirSync, renameSync, rmdirSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, startDaemon, until } from '../support/cli.js';
import { gas, pipe } from '../support/gas.js';
import { save, tempFolder } from '../support/home.js';
import { homeWith, logged, preloading } from './support.js';

/** Only a file system event, not a rescan, can bring a file to notice within a test. */
const NO_RESCAN = 'rescan: 1h';

const SAMBA = `const { promises } = require('node:fs');
  const { lstat } = promises;
  promises.lstat = (path) => lstat(path).then((stats) => Object.assign(stats, { ctimeMs: stats.mtimeMs }));`;

// Other systems refuse such names.
test.runIf(process.platform === 'linux')('a file whose name is in windows-1250 is taken', async () => {
  const { root, box, has, geodelta } = await homeWith(NO_RESCAN);
  const drop = (latin1, content) => writeFileSync(Buffer.from(join(box('a', 'inbox'), latin1), 'latin1'), content);
  drop('p\xf8\xedpojky.xml', gas(pipe(1)));
  expect((await geodelta('status')).json.waiting).toMatchObject([{ file: 'přípojky.xml' }]);
  const daemon = await startDaemon(root);
  await has('a', 'archive', 'přípojky.xml');
  await logged(daemon, { level: 'warn', file: 'přípojky.xml' });
  // In UTF-8, this name is too long for the file system.
  drop(`${'\x9e'.repeat(200)}.xml`, gas(pipe(2)));
  await has('a', 'archive', `again-${'ž'.repeat(98)}.xml`);
});

test('an inbox that is a link is watched', async () => {
  const { root, box, drop, has } = await homeWith(NO_RESCAN);
  rmdirSync(box('a', 'inbox'));
  symlinkSync(tempFolder(), box('a', 'inbox'));
  await startDaemon(root);
  for (const id of [1, 2]) {
    drop(`${id}.xml`, gas(pipe(id)));
    await has('a', 'archive', `${id}.xml`);
  }
});

test('status lists every file in an inbox, and why it waits', async () => {
  const { root, box, drop, geodelta } = await homeWith('', 'partners: { a: { sequence: "n{n}.xml" } }');
  const reasons = async () =>
    Object.fromEntries((await geodelta('status')).json.waiting.map(({ file, reason }) => [file, reason]));
  drop('cut.xml', gas(pipe(1)).slice(0, -9));
  drop('copy.xml.part', gas(pipe(1)));
  drop('n2.xml', gas(pipe(1)));
  mkdirSync(join(box('a', 'inbox'), 'maps'));
  const always = { 'copy.xml.part': 'ignored', 'n2.xml': 'out-of-sequence', maps: 'folder' };
  expect(await reasons()).toEqual({ ...always, 'cut.xml': 'no-daemon' });
  await startDaemon(root);
  await until(async () => expect(await reasons()).toEqual({ ...always, 'cut.xml': 'incomplete' }));
  expect((await run(['--home', root, 'status'])).out).toMatch(/^a +cut.xml +it is incomplete/m);
});

test.each(['[geodelta.yaml/tell, --urgent]', '[no-such-program, --urgent]'])(
  'an inbox is served though notify %s cannot be started',
  async (command) => {
    const { root, drop, has } = await homeWith('', `partners: { a: {} }\nnotify: ${command}`);
    drop('1-bad.xml', gas(pipe(9, { c: 'd' })));
    drop('2-good.xml', gas(pipe(1)));
    const daemon = await startDaemon(root);
    await has('a', 'rejected', '1-bad.xml');
    await has('a', 'archive', '2-good.xml');
    await logged(daemon, { code: 'notify-failed' });
    expect(await daemon.stop()).toBe(0);
    expect(daemon.log().at(-1).msg).toBe('stopped');
  },
);

test('on Samba, a file that is copied in again is judged again', async () => {
  const { root, box, drop, has, receipts, geodelta } = await homeWith();
  const copyIn = () => {
    const copy = drop('delete.part', gas(pipe(9, { c: 'd' })));
    utimesSync(copy, 1e9, 1e9);
    renameSync(copy, join(box('a', 'inbox'), 'delete.xml'));
  };
  await startDaemon(root, preloading(SAMBA));
  copyIn();
  await has('a', 'rejected', 'delete.xml');
  await geodelta('import', save(root, gas(pipe(9))));
  copyIn();
  await has('a', 'archive', 'delete.xml');
  expect(receipts('a')).toHaveLength(2);
});

test('on Samba, retention counts from when a file came into the archive', async () => {
  const { root, box, drop, has } = await homeWith('retention: 2s');
  utimesSync(drop('old.xml', gas(pipe(1))), 1e9, 1e9);
  const daemon = await startDaemon(root, preloading(SAMBA));
  await has('a', 'archive', 'old.xml');
  await logged(daemon, { msg: 'old files removed' });
  const at = (text) => Date.parse(daemon.log().find(({ msg }) => msg === text).time);
  expect(at('old files removed') - at('ready')).toBeGreaterThanOrEqual(2000);
  expect(readdirSync(box('a', 'archive'))).toEqual([]);
});
