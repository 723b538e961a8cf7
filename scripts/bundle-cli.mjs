// Replaces the compiled command in dist/cli with a bundle and its V8 code cache, because finding, loading and compiling
// several hundred modules would take most of a short command's time.
//
// The bundle is one file, not a chunk for each `import()`. A daemon runs for months, and an upgrade replaces dist under
// it, so a chunk that it first needs after that would be gone, or from another release. A module behind `import()`
// still runs only when it is asked for. The format is CommonJS, since in a single ES module every library that is not
// bundled, such as Fastify, would be loaded at the start of every command.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { appendNotices } from './notices.mjs';

/** Each gets a script of its name in dist/cli. They share the bundle and its cache. */
const ENTRIES = { main: './src/cli/main.ts', worker: './src/sync/worker.ts' };

/** What short commands load, and Flatbush, whose default export `require` would wrap. Node finds the rest. */
const BUNDLED = [
  'classic-level',
  'commander',
  'flatbush',
  'iconv-lite',
  'intl-messageformat',
  'level',
  'pg',
  'pgpass',
  'point-in-polygon-hao',
  'valibot',
  'xstate',
  'xxhash-wasm',
  'yaml',
];
const FOLDER = 'dist/cli';
const BUNDLE = `${FOLDER}/bundle.js`;

/** Until there is a handler, a reload would end the daemon, so the command has one before it loads anything. */
const PREAMBLES = {
  main: "#!/usr/bin/env node\nif (process.argv.includes('daemon')) process.on('SIGHUP', () => {});\n",
};

/** Leaves some files of a bundled package where they are installed. */
const leftApart = (name, filter, folder) => ({
  name: `${name}-apart`,
  setup: ({ onResolve }) =>
    onResolve({ filter }, ({ path, importer }) =>
      importer.includes(name) ? { path: `${folder}/${path.slice('./'.length)}`, external: true } : undefined,
    ),
});

/** Modules of Node's that take milliseconds to load, and what stands in for them. */
const STAND_INS = {
  // The bundle's own `require` is the one that `createRequire(import.meta.url)` would make.
  'node:module': { code: 'export const createRequire = () => installed;' },
  // Commander starts a process only for a command that is a program of its own, and we have none.
  'node:child_process': { importer: 'commander', code: '' },
};

const standIns = {
  name: 'stand-ins',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:/ }, ({ path, importer }) =>
      path in STAND_INS && importer.includes(STAND_INS[path].importer ?? '')
        ? { path, namespace: 'stand-in' }
        : undefined,
    );
    onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({ contents: STAND_INS[path].code }));
  },
};

/** esbuild escapes other characters in strings, but not in regular expressions, where an escape means the same. */
function inAscii(code) {
  const [unsafe] = /\.raw`[^`]*[^\0-\x7f]|(?<!\\)\\[^\0-\x7f]/.exec(code) ?? [];
  if (unsafe) throw new Error(`An escape would change the meaning of ${unsafe}`);
  return code.replace(/[^\0-\x7f]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/**
 * esbuild wraps each module in an object whose one method is named after the file. V8 makes a hidden class for each such
 * name, and a thousand of those take several milliseconds at every start. So the name becomes a comment.
 */
const withPlainWrappers = (code) => code.replace(/(__esm|__commonJS)\(\s*\{\s*("[^"]+")\s*\(/g, '$1({/*$2*/load(');

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const { metafile, outputFiles } = await build({
  metafile: true,
  write: false,
  stdin: {
    contents: Object.entries(ENTRIES)
      .map(([name, path]) => `if (entryName === '${name}') require('${path}');`)
      .join('\n'),
    resolveDir: '.',
  },
  bundle: true,
  // Node holds the whole text in memory. Names are kept, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  // `require` loads a library sooner than `import()`, which would first have to start Node's loader of ES modules.
  supported: { 'dynamic-import': false },
  // pg looks at `Response` to tell Node from Cloudflare, and that makes Node load its whole HTTP client.
  define: { 'import.meta.url': 'entryUrl', Response: 'undefined' },
  external: [...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)), 'pg-native'],
  plugins: [
    standIns,
    // The tables of East Asian encodings are most of iconv-lite, and are rarely needed.
    leftApart('iconv-lite', /^\.\/tables\/.*\.json$/, 'iconv-lite/encodings'),
    // This file finds the native library beside itself. package.json pins the version, so that the two halves fit.
    leftApart('classic-level', /^\.\/binding$/, 'classic-level'),
  ],
  logLevel: 'error',
});

const code = `(function (require, entryUrl, entryName) {'use strict';const installed = require;\n${inAscii(withPlainWrappers(outputFiles[0].text))}})\n`;
rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER, { recursive: true });
writeFileSync(BUNDLE, `// ${createHash('sha256').update(code).digest('hex').slice(0, 16)}\n${code}`);
appendNotices(BUNDLE, metafile.inputs);
copyFileSync('scripts/loader.cjs', `${FOLDER}/loader.js`);
writeFileSync(`${FOLDER}/package.json`, '{ "type": "commonjs" }\n');
for (const name of Object.keys(ENTRIES)) {
  const script = `${PREAMBLES[name] ?? ''}require('./loader.js').load().start('${name}');\n`;
  writeFileSync(`${FOLDER}/${name}.js`, script, { mode: 0o755 });
}

const warmUp = spawnSync(process.execPath, ['scripts/warm-up.cjs'], { encoding: 'utf8', timeout: 120_000 });
if (warmUp.status !== 0) console.warn(`The command has no code cache, and will start more slowly.\n${warmUp.stderr}`);
