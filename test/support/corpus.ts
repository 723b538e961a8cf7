import { join } from 'node:path';
import { describe } from 'vitest';

const root = process.env.GEODELTA_CORPUS;

export const corpus = (...parts) => join(root ?? '', ...parts);

/** A suite that needs the corpus of real files. Without it, the suite is skipped and says so. */
export function describeCorpus(name, body) {
  if (root) return describe(name, body);
  process.stderr.write(`Skipped "${name}": set GEODELTA_CORPUS to the corpus folder to run it.\n`);
  return describe.skip(name, body);
}
