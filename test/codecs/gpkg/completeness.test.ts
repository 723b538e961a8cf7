import { readFileSync } from 'node:fs';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { FILE_LIMITS } from '../../../src/sync/config/config.js';
import { isReady } from '../../../src/sync/io/readiness.js';
import { contentOf, makeHome, save, tempFolder } from '../../support/home.js';
import { BY_GDAL, edited, keysOf } from './support.js';

const FRAME = 24 + 512;

/** The files of a GeoPackage that an editor still has open, after two saves. */
function whileOpen() {
  const path = edited(BY_GDAL, '');
  const database = new Database(path);
  database.exec("PRAGMA journal_mode = WAL; UPDATE zone SET name = 'first'; UPDATE repair SET work = 'second'");
  const [main, wal, shm] = ['', '-wal', '-shm'].map((ending) => readFileSync(path + ending));
  database.close();
  return { main, wal, shm };
}

function lay({ main, ...companions }) {
  const folder = tempFolder();
  for (const [ending, bytes] of Object.entries(companions)) save(folder, bytes, `net.gpkg-${ending}`);
  return save(folder, main, 'net.gpkg');
}

const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

test('edits in a log beside the file are read, and the files stay as they are', async () => {
  const { main, wal, shm } = whileOpen();
  for (const path of [lay({ main, wal, shm }), lay({ main, wal })]) {
    expect(await isReady(path, FILE_LIMITS)).toBe(true);
    expect(await contentOf(path)).toMatchObject({ 'zone 1': { name: 'first' }, 'repair 1': { work: 'second' } });
    expect([readFileSync(path), readFileSync(`${path}-wal`)]).toEqual([main, wal]);
  }
  const home = await makeHome();
  await home.hub.import(lay({ main, wal, shm }));
  expect(await home.state()).toMatchObject({ 'repair 1': { work: 'second' } });
});

test('a file is neither ready nor read while an edit is missing from it', async () => {
  const { main, wal, shm } = whileOpen();
  const journal = Buffer.from('d9d505f920a163d700000001', 'hex');
  const sets = [
    [{ main: main.subarray(0, 60) }, 'truncated.gpkg'],
    [{ main: main.subarray(0, -512) }, 'truncated.gpkg'],
    [{ main, wal: wal.subarray(0, 20) }, 'truncated.gpkg-log'],
    [{ main, wal: wal.subarray(0, -1) }, 'truncated.gpkg-log'],
    [{ main, wal: wal.subarray(0, -FRAME), shm }, 'truncated.gpkg-log'],
    [{ main, wal: Buffer.from(wal).fill(0, wal.length - FRAME) }, 'truncated.gpkg-log'],
    [{ main, wal: flipped(wal, 100) }, 'truncated.gpkg-log'],
    [{ main: readFileSync(BY_GDAL), wal }, 'bad-gpkg.stray-log'],
    [{ main, shm }, 'truncated.gpkg-log'],
    [{ main: readFileSync(BY_GDAL), journal }, 'truncated.gpkg-journal'],
  ];
  for (const [files, key] of sets) {
    const path = lay(files);
    expect([await isReady(path, FILE_LIMITS), await keysOf(path)]).toEqual([false, [key]]);
  }
});

test('a file with space that a share has not filled yet is not ready', async () => {
  const main = readFileSync(BY_GDAL);
  expect(await isReady(lay({ main }), FILE_LIMITS)).toBe(true);
  expect(await isReady(lay({ main: main.fill(0, main.length - 512) }), FILE_LIMITS)).toBe(false);
  const freed = 'PRAGMA secure_delete = ON; UPDATE pipe SET photo = randomblob(9000); UPDATE pipe SET photo = NULL';
  expect(await isReady(edited(BY_GDAL, freed), FILE_LIMITS)).toBe(true);
});

test('a file without its log gets a warning, and a log without its file is refused', async () => {
  const { main, wal } = whileOpen();
  expect(await keysOf(lay({ main }))).toEqual(['log-missing']);
  expect(await keysOf(`${lay({ main, wal })}-wal`)).toEqual(['bad-gpkg.log-alone']);
});
