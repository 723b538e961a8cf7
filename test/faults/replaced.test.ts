import { expect, test, vi } from 'vitest';
import { REPLACEMENTS, replaceAtEach } from './replace.js';

vi.mock('node:fs/promises', async (real) => (await import('./inject.js')).faultyFiles(await real()));

// test/system/faults-nth.test.ts replaces it before every operation, in every way.
test('a file that is replaced while it is read is read again', async () => {
  expect(await replaceAtEach(REPLACEMENTS['in place'], (name) => name === 'read')).toBeGreaterThan(3);
});

test.each(Object.keys(REPLACEMENTS))('a file that is replaced as it is moved, %s, is read again', async (way) => {
  expect(await replaceAtEach(REPLACEMENTS[way], (name) => name === 'rename' || name === 'rm')).toBeGreaterThan(0);
});
