#!/usr/bin/env node
// Becomes dist/cli/main.js. Under another Node than the one that built it, the parts are compiled as usual.
const { existsSync, openSync, readSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { setFlagsFromString } = require('node:v8');
const { Script } = require('node:vm');
const parts = require('./parts.json');

const bundlePath = join(__dirname, 'bundle.js');
const bytecodePath = join(__dirname, `bytecode-${process.version}-${process.arch}`);
const bundleUrl = pathToFileURL(bundlePath).href;
// Both stay open, so that a daemon goes on with its own parts when an upgrade replaces the files.
const bundle = openSync(bundlePath);
const bytecode = existsSync(bytecodePath) ? openSync(bytecodePath) : undefined;

function read(file, [start, length]) {
  const bytes = Buffer.allocUnsafeSlow(length);
  return bytes.subarray(0, readSync(file, bytes, 0, length, start));
}

const loaded = new Map();

function run(name, part) {
  const cachedData = bytecode === undefined ? undefined : read(bytecode, part.bytecode);
  const module = { exports: {} };
  new Script(read(bundle, part.source).toString(), { filename: name, cachedData }).runInThisContext()(
    module,
    load,
    bundleUrl,
  );
  // esbuild exports through getters, which are slow. Values do as well, since no export is ever assigned again.
  return { ...module.exports, __esModule: true };
}

/** Measured on Node 20. Later versions have other defaults, or lack a flag. */
const FLAGS_OF_NODE_20 = [
  ['--interrupt-budget=300000', '--interrupt-budget=67584'],
  // Smaller optimised functions are ready sooner.
  ['--max-inlined-bytecode-size-cumulative=200', '--max-inlined-bytecode-size-cumulative=920'],
  ['--no-turbo-loop-peeling', '--turbo-loop-peeling'],
  // The young generation takes its full size in one step, and spares the collections on the way there.
  ['--semi-space-growth-factor=16', '--semi-space-growth-factor=2'],
];

/** Each flag as we want it, and as V8 has it. */
const FLAGS = [
  // Features die with their batch. V8 would take them for long-lived, and let the heap grow to several times its use.
  ['--no-allocation-site-pretenuring', '--allocation-site-pretenuring'],
  ['--heap-growing-percent=100', '--heap-growing-percent=0'],
  // A short command ends before most optimised code pays for its making, and its threads crowd a small machine.
  ['--no-parallel-scavenge', '--parallel-scavenge'],
  ...(process.version.startsWith('v20.') ? FLAGS_OF_NODE_20 : []),
];
const [OURS, USUAL] = [0, 1].map((side) => FLAGS.map((pair) => pair[side]).join(' '));
let depth = 0;

/** V8 refuses bytecode that was made under other flags, also that of Node's own modules. */
function load(name) {
  if (loaded.has(name)) return loaded.get(name);
  if (depth++ === 0) setFlagsFromString(USUAL);
  try {
    loaded.set(name, Object.hasOwn(parts, name) ? run(name, parts[name]) : require(name));
    return loaded.get(name);
  } finally {
    if (--depth === 0) setFlagsFromString(OURS);
  }
}

load('./main.js');
