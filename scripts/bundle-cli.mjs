// Replaces the compiled command with a bundle. Finding and loading some 200 modules is a quarter of a short command.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { appendNotices } from './notices.mjs';

/** What every command loads. The other dependencies stay packages, and load on demand. */
const BUNDLED = ['commander', 'valibot', 'yaml'];

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
for (const name of readdirSync('dist/cli')) if (name.startsWith('part-')) rmSync(`dist/cli/${name}`);
const { metafile } = await build({
  metafile: true,
  entryPoints: ['src/cli/main.ts'],
  outdir: 'dist/cli',
  chunkNames: 'part-[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  // Bundled CommonJS asks for Node's own modules with `require`.
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  logLevel: 'error',
});
appendNotices('dist/cli/main.js', metafile.inputs);
