import { mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/**
 * Compiles files of this folder, with all that they use of src, into a new folder that the caller removes. Node then
 * runs them without vitest, and editing src does not disturb a long run. The folder is in node_modules so that the
 * libraries are found.
 */
export async function bundle(...names) {
  mkdirSync('node_modules/.cache', { recursive: true });
  const outdir = mkdtempSync(join(process.cwd(), 'node_modules/.cache/fuzz-'));
  await build({
    entryPoints: names.map((name) => `test/fuzz/${name}.ts`),
    outdir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    logLevel: 'error',
  });
  return outdir;
}
