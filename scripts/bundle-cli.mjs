// Replaces the compiled command in dist/cli with a bundle, because finding and loading some 200 modules would take
// much of a short command's time.
//
// The bundle is one file, not a chunk for each `import()`. A daemon runs for months, and an upgrade replaces dist under
// it, so a chunk that it first needs after that would be gone, or from another release. A module behind `import()`
// still runs only when it is asked for. The format is CommonJS, since in a single ES module every library that is not
// bundled, such as Fastify, would be loaded at the start of every command.
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { appendNotices } from './notices.mjs';

/** What short commands load, and Flatbush, whose default export `require` would wrap. Node finds the rest. */
const BUNDLED = [
  'commander',
  'flatbush',
  'iconv-lite',
  'pg',
  'pgpass',
  'point-in-polygon-hao',
  'valibot',
  'xxhash-wasm',
  'yaml',
];
const FOLDER = 'dist/cli';
const BIN = `${FOLDER}/main.js`;
const BUNDLE = `${FOLDER}/bundle.js`;
/** Compiling the bundle takes about 75 ms, and until there is a handler, a reload would end the daemon. */
const LAUNCHER = `#!/usr/bin/env node
if (process.argv.includes('daemon')) process.on('SIGHUP', () => {});
require('./bundle.js');
`;

/** The tables of East Asian encodings are most of iconv-lite, and are rarely needed. */
const tablesApart = {
  name: 'tables-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/tables\/.*\.json$/ }, ({ path, importer }) =>
      importer.includes('iconv-lite') ? { path: `iconv-lite/encodings/${path.slice(2)}`, external: true } : undefined,
    ),
};

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync(FOLDER, { recursive: true, force: true });
const { metafile } = await build({
  metafile: true,
  entryPoints: ['src/cli/main.ts'],
  outfile: BUNDLE,
  bundle: true,
  // Node holds the whole text in memory. Names are kept, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  // `require` loads a library sooner than `import()`, which would first have to start Node's loader of ES modules.
  supported: { 'dynamic-import': false },
  banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  // pg looks at `Response` to tell Node from Cloudflare, and that makes Node load its whole HTTP client.
  define: { 'import.meta.url': 'bundleUrl', Response: 'undefined' },
  external: [...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)), 'pg-native'],
  plugins: [tablesApart],
  logLevel: 'error',
});

appendNotices(BUNDLE, metafile.inputs);
writeFileSync(BIN, LAUNCHER);
chmodSync(BIN, 0o755);
writeFileSync(`${FOLDER}/package.json`, '{ "type": "commonjs" }\n');
