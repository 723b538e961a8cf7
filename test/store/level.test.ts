import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { FORMAT_VERSION } from '../../src/store/level/folder.js';
import { LevelStore } from '../../src/store/level/level-store.js';
import { storeConformance } from './conformance.js';
import { all, commit, draft, ids, ref, temporaryFolder } from './support.js';

storeConformance('LevelStore', () => {
  const folder = mkdtempSync(join(tmpdir(), 'geodelta-test-'));
  return { open: () => LevelStore.open(folder), remove: () => rmSync(folder, { recursive: true }) };
});

const CHILD = fileURLToPath(new URL('level-child.mjs', import.meta.url));

const openInChild = (folder) => execFileSync(process.execPath, [CHILD, 'open', folder], { encoding: 'utf8' }).trim();

const expectRefusal = (folder, code) =>
  expect(LevelStore.open(folder)).rejects.toMatchObject({ category: 'failure', problems: [{ code }] });

async function closedStore(revisions = 1, value = 'first') {
  const folder = temporaryFolder();
  const store = await LevelStore.open(folder);
  for (let i = 1; i <= revisions; i++) await commit(store, [draft(`${i}`, value)]);
  await store.close();
  return folder;
}

function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return files.sort().map((name) => [name, readFileSync(join(folder, name), 'latin1')]);
}

test('a process killed in the middle of a large revision leaves nothing of it', async () => {
  const folder = await closedStore();
  const child = spawn(process.execPath, [CHILD, 'write', folder], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill('SIGKILL'));
  const exit = once(child, 'exit');
  expect(String(await Promise.race([once(child.stdout, 'data'), exit]))).toBe('midway\n');
  child.kill('SIGKILL');
  await exit;
  expect(contents(folder).some(([, bytes]) => bytes.includes('pipe\x000-99'))).toBe(true);

  const store = await LevelStore.open(folder);
  await store.read(async (reader) => {
    expect([reader.head, reader.size]).toEqual([1, 1]);
    expect(await all(reader.scan())).toMatchObject([{ ...draft('1', 'first'), revision: 1 }]);
    expect(await reader.records('feeds', ['cursor'])).toEqual([undefined]);
  });
  expect(await commit(store, [draft('2', 'next')])).toBe(2);
  expect(await store.read((reader) => all(reader.touched(2, 2)))).toEqual([ref('2')]);
  await store.close();
  expect(openInChild(folder)).toBe('opened');
});

test('a large write leaves no long log for the next open to replay', async () => {
  const folder = temporaryFolder();
  const store = await LevelStore.open(folder);
  await store.write(async (writer) => {
    for (let i = 0; i < 4; i++) await writer.setRecords('t', [[`${i}`, 'x'.repeat(1_200_000)]]);
  });
  await store.close();
  expect(contents(folder).flatMap(([name, bytes]) => (name.endsWith('.log') ? bytes.length : []))).toEqual([0]);
});

test('a second opener is refused until the first closes', async () => {
  const folder = temporaryFolder();
  const store = await LevelStore.open(folder);
  expect(openInChild(folder)).toBe('store-busy');
  await expectRefusal(folder, 'store-busy');
  // POSIX drops a process's lock when it closes any descriptor of the file, as a failed opener might.
  expect(openInChild(folder)).toBe('store-busy');
  await store.close();
  expect(openInChild(folder)).toBe('opened');
});

test('a second opener is refused under another name of the folder', async () => {
  const folder = temporaryFolder();
  const alias = join(temporaryFolder(), 'alias');
  symlinkSync(folder, alias, 'junction');
  const store = await LevelStore.open(folder);
  await expectRefusal(alias, 'store-busy');
  await store.close();
});

test.each([
  [`${FORMAT_VERSION + 1}\n`, 'store-too-new'],
  ['nonsense', 'store-damaged'],
  ['', 'store-damaged'],
])('a store whose FORMAT is %j is refused untouched', async (format, code) => {
  const folder = await closedStore();
  writeFileSync(join(folder, 'FORMAT'), format);
  const before = contents(folder);
  await expectRefusal(folder, code);
  expect(contents(folder)).toEqual(before);
});

test.each([0.001, 0.5, 0.999])('a flipped byte at %f of the log is noticed at every open', async (share) => {
  const folder = await closedStore(30, 'x'.repeat(4000));
  const log = join(
    folder,
    'level',
    readdirSync(join(folder, 'level')).find((name) => name.endsWith('.log')),
  );
  const bytes = readFileSync(log);
  bytes[Math.floor(bytes.length * share)] ^= 0xff;
  writeFileSync(log, bytes);
  await expectRefusal(folder, 'store-damaged');
  await expectRefusal(folder, 'store-damaged');
});

test('a store that lost its database is not taken for a new one', async () => {
  const folder = await closedStore();
  rmSync(join(folder, 'level'), { recursive: true });
  await expectRefusal(folder, 'store-damaged');
  await expectRefusal(folder, 'store-damaged');
});

test('a store that lost only its note of commits opens', async () => {
  const folder = await closedStore(2);
  rmSync(join(folder, 'COMMITTED'));
  const store = await LevelStore.open(folder);
  expect(ids(await store.read((reader) => all(reader.scan())))).toEqual(['1', '2']);
  await store.close();
});
