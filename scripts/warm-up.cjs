// Makes the V8 code caches of the bundle in dist/cli. V8 compiles a function when it is first called, and a cache has only
// what has been compiled. So the everyday commands run first, on a throw-away home. Each starts the bundle afresh.
'use strict';
const { once } = require('node:events');
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join, resolve } = require('node:path');
const v8 = require('node:v8');

const CONFIG = `# The functions that read comments belong in the cache too.
crs: EPSG:5514
partners:
  master: { format: gas, delivers: snapshot }
  crew:
    format: "gas"
    kinds: [pipe, valve]
`;

const COMMANDS = [
  'import old.xml --from master',
  'send crew',
  'import new.xml --from master',
  'diff new.xml old.xml -o changes.xml',
  'import changes.xml --from crew --json',
  'export --since 1 -o out.xml',
  'export -o out.xml',
  'export -o out.geojson',
  'status',
];

async function runCommands(start, network) {
  writeFileSync('geodelta.yaml', CONFIG);
  writeFileSync('old.xml', network, 'latin1');
  writeFileSync('new.xml', network.replace('v="steel"', 'v="PE"'), 'latin1');
  for (const command of COMMANDS) {
    process.argv = [process.execPath, 'geodelta', '--home', '.', ...command.split(' ')];
    start('main');
    await once(process, 'beforeExit');
    if (process.exitCode) throw new Error(`"geodelta ${command}" ended with code ${process.exitCode}`);
  }
}

async function main() {
  const { script, start, cacheFile } = require(resolve('dist/cli/loader.js')).load();
  const network = readFileSync('examples/gas/network.xml', 'latin1');
  const [root, home] = [process.cwd(), mkdtempSync(join(tmpdir(), 'geodelta-build-'))];
  // A cache fits one set of V8 flags. The command starts with none, and so does a worker thread of the library. The
  // command's own threads start after it has set its flags, so those are kept back until the first cache is written.
  const setFlags = v8.setFlagsFromString;
  let flags = '';
  v8.setFlagsFromString = (given) => {
    flags = given;
  };
  // The warm-up must never reach the store of whoever builds.
  delete process.env.GEODELTA_STORE;
  process.stdout.setMaxListeners(0);
  process.chdir(home);
  try {
    await runCommands(start, network);
  } finally {
    process.chdir(root);
    rmSync(home, { recursive: true, force: true });
  }
  writeFileSync(cacheFile(), script.createCachedData());
  setFlags(flags);
  writeFileSync(cacheFile(), script.createCachedData());
}

void main();
