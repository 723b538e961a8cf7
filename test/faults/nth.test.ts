import { expect, test, vi } from 'vitest';
import { COMMANDS, failCommand } from './nth-command.js';

vi.mock('node:fs/promises', async (real) => (await import('./inject.js')).faultyFiles(await real()));
vi.mock('../../src/store/level/database.js', async (real) =>
  (await import('./inject.js')).faultyDatabase(await real()),
);

// test/system/faults-nth.test.ts has every mode for each of these, the reads too, and the daemon.
test.each([['an import', 'before'], ['a send', 'after'], ...Object.keys(COMMANDS).map((name) => [name, 'onwards'])])(
  'failing every write of %s (%s)',
  async (name, mode) => {
    expect(await failCommand(COMMANDS[name], mode, false)).toBeGreaterThan(10);
  },
);
