import { afterAll, describe, expect, test, vi } from 'vitest';
import { acrossDevices, MODES } from '../faults/inject.js';
import { COMMANDS, failCommand, LARGE_IMPORT } from '../faults/nth-command.js';
import { failDaemon } from '../faults/nth-daemon.js';
import { REPLACEMENTS, replaceAtEach } from '../faults/replace.js';

vi.mock('node:fs/promises', async (real) => (await import('../faults/inject.js')).faultyFiles(await real()));
vi.mock('../../src/store/level/database.js', async (real) =>
  (await import('../faults/inject.js')).faultyDatabase(await real()),
);

const CASES = {
  ...Object.fromEntries(Object.entries(COMMANDS).map(([name, one]) => [name, (mode) => failCommand(one, mode, true)])),
  'an import of several batches, writes only': (mode) => failCommand(LARGE_IMPORT, mode, false),
  'the daemon': (mode) => failDaemon(undefined, mode, true),
  'the daemon, with its archive on another file system': (mode) => failDaemon(acrossDevices, mode, true),
};

const failed = {};
afterAll(() => console.table(failed));

describe.each(MODES)('failing every read and write (%s)', (mode) => {
  test.each(Object.keys(CASES))('of %s', async (name) => {
    failed[name] = { ...failed[name], [mode]: await CASES[name](mode) };
    expect(failed[name][mode]).toBeGreaterThan(10);
  });
});

test.each(Object.keys(REPLACEMENTS))('a file that is replaced at any moment %s is read again', async (way) => {
  failed[way] = { moments: await replaceAtEach(REPLACEMENTS[way]) };
  expect(failed[way].moments).toBeGreaterThan(15);
});
