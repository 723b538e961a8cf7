// Replaces the compiled command with one script and its bytecode. Finding, loading and compiling some 200 modules
// is much of a short command.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { appendNotices } from './notices.mjs';

/** What most commands load, and Flatbush, whose default export `require` would wrap. The rest loads on demand. */
const BUNDLED = ['commander', 'flatbush', 'iconv-lite', 'valibot', 'xxhash-wasm', 'yaml'];
const BUNDLE = 'dist/cli/bundle.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync('dist/cli', { recursive: true });
const { metafile } = await build({
  metafile: true,
  entryPoints: ['src/cli/main.ts'],
  outfile: BUNDLE,
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  lineLimit: 200,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "(function (require, bundleUrl) { 'use strict';" },
  footer: { js: '});' },
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  logLevel: 'error',
});
appendNotices(BUNDLE, metafile.inputs);

// V8 compiles a function when it is first called, and would leave all others out of the bytecode.
setFlagsFromString('--no-lazy');
const script = new Script(readFileSync(BUNDLE, 'utf8'), { filename: 'geodelta' });
setFlagsFromString('--lazy');
writeFileSync(`dist/cli/bytecode-${process.version}-${process.arch}`, script.createCachedData());
writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
copyFileSync('scripts/launcher.cjs', 'dist/cli/main.js');
