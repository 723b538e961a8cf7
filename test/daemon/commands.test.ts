import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, startDaemon, until } from '../support/cli.js';
import { gas, pipe, point } from '../support/gas.js';
import { contentOf, save, tempFolder } from '../support/home.js';
import { homeWith, logged, preloading } from './support.js';

const inZone = (TZ) => ({ env: { ...process.env, TZ } });

test("times are read in the caller's time zone", async () => {
  const { root, geodelta } = await homeWith();
  await startDaemon(root, inZone('Etc/GMT-14'));
  await geodelta('import', save(root, gas(pipe(1))));
  const inUtc = async (...args) => (await run(['--home', root, '--json', ...args], inZone('UTC'))).json;
  const soon = new Date(Date.now() + 3_600_000).toISOString().slice(0, 16);
  expect(await inUtc('export', '--at', soon, '-o', join(root, 'out.xml'))).toMatchObject({ revision: 1 });
  expect(await inUtc('checkout', 'a', '--deadline', '2099-01-01')).toMatchObject({
    deadline: '2099-01-01T23:59:59.999Z',
  });
  const { problems } = await inUtc('tx', 'extend', 'T1', '--deadline', '2001-01-01');
  expect(problems[0].message).toBe('the deadline 2001-01-01 is not in the future');
});

/** Bars a process from a folder. test/system/sftp.test.ts has a daemon that really is another user. */
const barredFrom = (folder) =>
  preloading(`const { promises } = require('node:fs');
    for (const name of ['open', 'stat', 'rm', 'readdir']) {
      const real = promises[name];
      promises[name] = async (path, ...rest) => {
        if (!String(path).startsWith(${JSON.stringify(folder)})) return real(path, ...rest);
        throw Object.assign(new Error('EACCES'), { code: 'EACCES', syscall: name, path });
      };
    }`);

test("files are read and written with the caller's rights, and named by its paths", async () => {
  const { root } = await homeWith();
  const own = tempFolder();
  await startDaemon(root, barredFrom(own));
  const geodelta = async (...args) => (await run(['--home', root, '--json', ...args], { cwd: own })).json;
  save(own, gas(pipe(1, { DN: '100', g: point(1, 1) })), 'in.xml');
  expect(await geodelta('import', 'in.xml')).toMatchObject({ outcome: 'applied', file: 'in.xml' });
  expect(await geodelta('export', '-o', 'out.xml')).toMatchObject({ file: join(own, 'out.xml'), features: 1 });
  expect(await contentOf(join(own, 'out.xml'))).toEqual({ 'pipe 1': { DN: '100' } });
  expect(await geodelta('backup', 'backup')).toMatchObject({ file: join(own, 'backup') });
  expect((await geodelta('checkout', 'a', '--polygon', 'in.xml')).problems).toMatchObject([
    { code: 'no-polygon', file: join(own, 'in.xml') },
  ]);
  expect((await geodelta('export', '-o', 'none/out.xml')).problems).toMatchObject([
    { code: 'bad-output', file: join(own, 'none/out.xml') },
  ]);
  expect((await geodelta('import', 'none.xml')).problems).toMatchObject([{ code: 'no-such-file', file: 'none.xml' }]);
  expect(readdirSync(own).sort()).toEqual(['backup', 'in.xml', 'out.xml']);
  await until(() => expect(readdirSync(join(root, '.geodelta/scratch'))).toEqual([]));

  const other = await homeWith();
  await startDaemon(other.root, barredFrom(own));
  expect((await other.geodelta('restore', join(own, 'backup'))).json).toMatchObject({ features: 1 });
});

test('the log has what is amiss in the configuration, at the start and as data comes', async () => {
  const { root, drop } = await homeWith('', 'partners: { a: { hide: [Ownr], feed: "0 0 30 2 *" } }');
  const daemon = await startDaemon(root);
  await logged(daemon, { level: 'warn', partner: 'a', code: 'never-fires' });
  drop('a.xml', gas(pipe(1, { Owner: 'x' })));
  await logged(daemon, { level: 'warn', partner: 'a', code: 'unknown-field' });
  expect(daemon.log().filter(({ code }) => code === 'never-fires')).toHaveLength(1);
});
