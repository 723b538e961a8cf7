// Replaces the compiled command with a bundle and its bytecode. Finding, loading and compiling some 200 modules is
// much of a short command. The bundle has a part for each `import()`, and launcher.cjs reads only those in use.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build, transform } from 'esbuild';
import { appendNotices } from './notices.mjs';

/** What short commands load, and Flatbush, whose default export `require` would wrap. Node finds the rest. */
const BUNDLED = ['commander', 'flatbush', 'iconv-lite', 'pg', 'pgpass', 'valibot', 'xxhash-wasm', 'yaml'];
const FOLDER = 'dist/cli';

/** The tables of East Asian encodings are most of iconv-lite, and are rarely needed. */
const tablesApart = {
  name: 'tables-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/tables\/.*\.json$/ }, ({ path, importer }) =>
      importer.includes('iconv-lite') ? { path: `iconv-lite/encodings/${path.slice(2)}`, external: true } : undefined,
    ),
};

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const { metafile, outputFiles } = await build({
  metafile: true,
  write: false,
  entryPoints: ['src/cli/main.ts'],
  outdir: FOLDER,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // pg looks at `Response` to tell Node from Cloudflare, and that makes Node load its whole HTTP client.
  define: { 'import.meta.url': 'bundleUrl', Response: 'undefined' },
  external: [...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)), 'pg-native'],
  plugins: [tablesApart],
  logLevel: 'error',
});

/** Node keeps no bytecode for modules, so each part becomes a function. */
async function sourceOf({ text }) {
  const { code } = await transform(text, {
    format: 'cjs',
    target: 'node20',
    minifyWhitespace: true,
    lineLimit: 200,
    supported: { 'dynamic-import': false },
  });
  return `(function (module, require, bundleUrl) { 'use strict';\n${code}});\n`;
}

function bytecodeOf(source, filename) {
  // V8 compiles a function when it is first called, and would leave all others out of the bytecode.
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/** Writes pieces end to end, and gives the start and the length of each. */
function pack(name, pieces) {
  writeFileSync(`${FOLDER}/${name}`, Buffer.concat(pieces));
  let end = 0;
  return pieces.map(({ length }) => {
    end += length;
    return [end - length, length];
  });
}

const names = outputFiles.map(({ path }) => `./${basename(path)}`);
const sources = await Promise.all(outputFiles.map(sourceOf));
rmSync(FOLDER, { recursive: true });
mkdirSync(FOLDER);
const inBundle = pack(
  'bundle.js',
  sources.map((source) => Buffer.from(source)),
);
const inBytecode = pack(
  `bytecode-${process.version}-${process.arch}`,
  sources.map((source, i) => bytecodeOf(source, names[i])),
);
appendNotices(`${FOLDER}/bundle.js`, metafile.inputs);
const parts = names.map((name, i) => [name, { source: inBundle[i], bytecode: inBytecode[i] }]);
writeFileSync(`${FOLDER}/parts.json`, JSON.stringify(Object.fromEntries(parts)));
writeFileSync(`${FOLDER}/package.json`, '{ "type": "commonjs" }\n');
copyFileSync('scripts/launcher.cjs', `${FOLDER}/main.js`);
