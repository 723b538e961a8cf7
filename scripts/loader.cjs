// Loads the bundle with its V8 code cache. The build copies this file to dist/cli, where each entry's script calls it.
'use strict';
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { cachedDataVersionTag } = require('node:v8');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, 'bundle.js');

/**
 * V8 takes a cache for any source of the right length, so the name has the digest from the bundle's first line. The tag
 * stands for V8's version and flags.
 */
function cacheFile(source) {
  return join(__dirname, `${source.slice('// '.length, source.indexOf('\n'))}-${cachedDataVersionTag()}.cache`);
}

/** Without a cache, as under another Node than the build's, the source is compiled. That only takes longer. */
function readCache(source) {
  try {
    return readFileSync(cacheFile(source));
  } catch {
    return undefined;
  }
}

function load() {
  // The code is ASCII, which is many times quicker to read in this way than as UTF-8.
  const source = readFileSync(BUNDLE).toString('latin1');
  const script = new Script(source, { filename: BUNDLE, cachedData: readCache(source) });
  const start = (entry) =>
    script.runInThisContext()(require, pathToFileURL(join(__dirname, `${entry}.js`)).href, entry);
  return { script, start, cacheFile: () => cacheFile(source) };
}

module.exports = { load };
