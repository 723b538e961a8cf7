import { createHash } from 'node:crypto';
import { tmpdir } from 'node:os';
import { expect } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/model/codec.js';
import { withScratch } from '../../../src/store/scratch.js';
import { problemsOf, sourceOf } from '../text/sources.js';

/** Reads a file, and skips the records that have one of the `digests`. Each is taken out of the set as it is met. */
export async function readSkipping(codec, file, { digests = new Set(), sizes, ...options } = {}) {
  const filters = (context) => (raw) => {
    const digest = createHash('sha1').update(`${context}\0`).update(raw).digest().readBigUInt64LE();
    return digests.delete(digest) ? undefined : digest;
  };
  const entries = [];
  let header = [];
  const { problems } = await problemsOf((report) =>
    withScratch(tmpdir(), async (scratch) => {
      const source = sourceOf(Buffer.from(file), sizes);
      const reading = await codec.read(source, { report, scratch, limits: DEFAULT_LIMITS, filters, ...options });
      header = reading.header;
      for await (const batch of reading.entries) entries.push(...batch);
    }),
  );
  return { entries, problems, header };
}

const content = (feature) => JSON.stringify(feature, (key, value) => (/^notes?$/.test(key) ? undefined : value));

/**
 * Checks the law of skipping on two files: a record of the second is skipped only if it means what it meant in the
 * first, and the others are read as if nothing were skipped. Returns the IDs of those that were skipped.
 */
export async function skippedAfter(codec, first, second, { keepsProblems = false, options = [] } = {}) {
  const before = (await readSkipping(codec, first, options[0])).entries.filter(({ digest }) => digest !== undefined);
  const whole = await readSkipping(codec, second, options[1]);
  const rest = await readSkipping(codec, second, {
    ...options[1],
    digests: new Set(before.map(({ digest }) => digest)),
  });
  const lines = new Set(rest.entries.map(({ line }) => line));
  expect(rest.entries).toEqual(whole.entries.filter(({ line }) => lines.has(line)));
  const skipped = whole.entries.filter(({ line }) => !lines.has(line));
  const meanings = new Set(before.map(({ feature }) => content(feature)));
  expect(skipped.map(({ feature }) => content(feature)).filter((text) => !meanings.has(text))).toEqual([]);
  if (keepsProblems) expect(rest.problems).toEqual(whole.problems);
  return skipped.map(({ feature }) => feature.id);
}
