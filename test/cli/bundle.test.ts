import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { expect, test } from 'vitest';
import { BIN, run, startDaemon } from '../support/cli.js';
import { save, tempFolder } from '../support/home.js';

const SPY = `process.on('exit', () => require('node:fs').writeFileSync(__filename + '.json',
  JSON.stringify([...Object.keys(require.cache), ...process.moduleLoadList])));`;

/** The files and the modules of Node's that a command has loaded, as one text. */
function loadedBy(...args) {
  const spy = save(tempFolder(), SPY, 'spy.cjs');
  execFileSync(process.execPath, ['--require', spy, BIN, ...args]);
  return readFileSync(`${spy}.json`, 'utf8');
}

test('commands on LevelDB load neither the libraries of the daemon nor those of PostgreSQL', () => {
  const home = tempFolder();
  const loaded = [['init'], ['import', 'examples/gas/network.xml'], ['status']]
    .map((args) => loadedBy('--home', home, ...args))
    .join();
  expect(loaded).toContain('classic-level');
  // The driver is in the bundle, and shows by its use of Node's dns.
  expect(loaded.match(/chokidar|fastify|pino|NativeModule dns"/g)).toBeNull();
});

/** A copy of the built command, which a test may damage. */
function install() {
  const folder = tempFolder();
  cpSync('dist/cli', join(folder, 'dist/cli'), { recursive: true });
  for (const name of ['package.json', 'node_modules', 'config', 'dist/web'])
    symlinkSync(resolve(name), join(folder, name));
  return folder;
}

test('a daemon goes on after an upgrade has removed its files', async () => {
  const [installed, home] = [install(), tempFolder()];
  await run(['--home', home, 'init']);
  const daemon = await startDaemon(home, {}, join(installed, 'dist/cli/main.js'));
  rmSync(join(installed, 'dist/cli'), { recursive: true });
  // The daemon does this for the command, with a codec that it has not needed so far.
  const file = save(home, '<gpx><wpt lat="50" lon="14"/></gpx>');
  expect((await run(['--home', home, '--json', 'import', file])).json).toMatchObject({ inserted: 1 });
  expect(await daemon.stop()).toBe(0);
});

test('V8 knows every flag that the command sets', async () => {
  expect(await run(['--home', tempFolder(), 'init'])).toMatchObject({ code: 0, err: '' });
});

/** Whether V8 takes a code cache in the command, and in a thread that starts after the command has set its flags. */
function cacheUse(folder) {
  const program = `const { isMainThread, parentPort, Worker } = require('node:worker_threads');
    const { script, start } = require(${JSON.stringify(resolve(folder, 'loader.js'))}).load();
    const isCached = script.cachedDataRejected === false;
    if (isMainThread) {
      process.argv.push('--home', ${JSON.stringify(tempFolder())}, 'init');
      start('main');
      process.once('beforeExit', () =>
        new Worker(__filename).on('message', (inThread) => console.log(JSON.stringify([isCached, inThread]))));
    } else parentPort.postMessage(isCached);`;
  const output = execFileSync(process.execPath, [save(tempFolder(), program, 'probe.cjs')], { encoding: 'utf8' });
  return JSON.parse(output.trim().split('\n').at(-1));
}

// .ci/run also runs these tests under another Node than the build's, for which there is no cache.
const isBuildNode = readdirSync('dist/cli').some((name) => name.includes(`-${cachedDataVersionTag()}.`));

test.runIf(isBuildNode || process.version.startsWith('v20.'))('the command and its threads have a code cache', () => {
  expect(cacheUse('dist/cli')).toEqual([true, true]);
});

test("the command passes over another build's cache, and one that is cut short", () => {
  const [upgraded, damaged] = [install(), install()].map((folder) => join(folder, 'dist/cli'));
  const bundle = join(upgraded, 'bundle.js');
  writeFileSync(bundle, readFileSync(bundle, 'latin1').replace(/^\/\/ ./, '// x'), 'latin1');
  for (const name of readdirSync(damaged)) if (name.endsWith('.cache')) truncateSync(join(damaged, name), 100_000);
  expect([...cacheUse(upgraded), ...cacheUse(damaged)]).toEqual([false, false, false, false]);
});

test('the bundle reaches the tables of East Asian encodings', async () => {
  const file = save(tempFolder(), '<?xml version="1.0" encoding="Shift_JIS"?><gpx><wpt lat="50" lon="14"/></gpx>');
  const { json } = await run(['--json', 'inspect', file]);
  expect(json).toMatchObject({ features: 1, problems: [{ code: 'encoding-inferred' }] });
});

test('the bundle reaches the libraries that it loads on demand', async () => {
  const home = tempFolder();
  const square = '{"type":"Polygon","coordinates":[[[13,49],[15,49],[15,51],[13,51],[13,49]]]}';
  save(home, `{"type":"Feature","properties":{},"geometry":${square}}`, 'area.geojson');
  const config = 'partners: { p: { format: swing, crs: "EPSG:2180", transliterate: true, polygon: area.geojson } }';
  await run(['--home', home, 'init']);
  save(home, config, 'geodelta.yaml');
  const [old, moved] = ['50', '50.00001'].map((lat) =>
    save(home, `<gpx><wpt lat="${lat}" lon="14"><name>&Zcy; 1</name></wpt></gpx>`),
  );
  expect((await run(['--json', 'diff', old, moved])).json.matches).toMatchObject({ similarity: 1 });
  await run(['--home', home, 'import', old]);
  const { file } = (await run(['--home', home, '--json', 'send', 'p'])).json;
  expect(readFileSync(file, 'latin1')).toContain('Z 1');
});
