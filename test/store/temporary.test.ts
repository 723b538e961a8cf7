import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { withScratch } from '../../src/store/scratch.js';
import { LocalFiles } from '../../src/sync/io/local-files.js';
import { withSpools } from '../../src/sync/tools/spool-files.js';

let root: string;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'geodelta-'));
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(root, { recursive: true });
});

const packed = {
  name: 'a.zip/a.gpkg',
  async *chunks() {
    yield Buffer.from('bytes');
  },
};

const USES = {
  'a scratch file': () => withScratch(tmpdir(), (scratch) => scratch.file()),
  'a spool': () =>
    withSpools(async (makeSpool) => {
      const spool = makeSpool(100);
      for (let i = 0; i < 10; i++) spool.add(Buffer.alloc(100));
    }),
  'a local copy': async () => {
    const local = new LocalFiles(tmpdir());
    await local.pathOf({ main: packed, companions: new Map() }, '.gpkg');
    await local.removeCopies();
  },
};

describe.each(Object.entries(USES))('%s', (_, use) => {
  test('makes a temporary folder that is missing, and leaves nothing in it', async () => {
    vi.stubEnv('TMPDIR', join(root, 'not', 'yet'));
    await use();
    expect(readdirSync(tmpdir())).toEqual([]);
  });

  test('names TMPDIR if that cannot be used', async () => {
    writeFileSync(join(root, 'file'), '');
    vi.stubEnv('TMPDIR', join(root, 'file', 'below'));
    const message = expect.stringContaining('Set TMPDIR');
    await expect(use()).rejects.toMatchObject({
      category: 'failure',
      problems: [{ code: 'system-error', file: tmpdir(), params: { errno: 'ENOTDIR' }, message }],
    });
  });
});
