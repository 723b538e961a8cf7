// Runs the fuzzer without vitest, from the root of the repository. docs/evidence.md describes the variables.
//
//   FUZZ_MINUTES=60 node test/fuzz/main.mjs
//   node test/fuzz/main.mjs fuzz-failures/1-2345.json
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundle } from './bundle.mjs';

const folder = await bundle('long-run', 'child');
try {
  const { longRun, replay } = await import(pathToFileURL(join(folder, 'long-run.mjs')));
  const child = join(folder, 'child.mjs');
  const files = process.argv.slice(2);
  const failures = await (files.length > 0 ? replay(child, files) : longRun(child, process.env));
  process.exitCode = failures > 0 ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true });
}
