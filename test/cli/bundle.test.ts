import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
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

test('a daemon goes on after an upgrade has removed its files', async () => {
  const [installed, home] = [tempFolder(), tempFolder()];
  cpSync('dist/cli', join(installed, 'dist/cli'), { recursive: true });
  for (const name of ['package.json', 'node_modules', 'dist/web']) symlinkSync(resolve(name), join(installed, name));
  await run(['--home', home, 'init']);
  const daemon = await startDaemon(home, {}, join(installed, 'dist/cli/main.js'));
  rmSync(join(installed, 'dist/cli'), { recursive: true });
  // The daemon does this for the command, with a codec that it has not needed so far.
  const file = save(home, '<gpx><wpt lat="50" lon="14"/></gpx>');
  expect((await run(['--home', home, '--json', 'import', file])).json).toMatchObject({ inserted: 1 });
  expect(await daemon.stop()).toBe(0);
});

test('V8 knows every flag that the command sets', async () => {
  expect(await run(['--version'])).toMatchObject({ code: 0, err: '' });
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
