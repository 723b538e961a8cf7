import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, run } from '../support/cli.js';
import { save, tempFolder } from '../support/home.js';

const SPY = `const vm = require('node:vm');
const seen = [];
vm.Script = class extends vm.Script {
  constructor(source, options) {
    super(source, options);
    seen.push({ source, rejected: this.cachedDataRejected });
  }
};
process.on('exit', () => require('node:fs').writeFileSync(__filename + '.json', JSON.stringify(seen)));`;

/** The parts of the bundle that a command has read. */
function partsOf(...args) {
  const spy = save(tempFolder(), SPY, 'spy.cjs');
  execFileSync(process.execPath, ['--require', spy, BIN, ...args]);
  return JSON.parse(readFileSync(`${spy}.json`, 'utf8'));
}

test('commands on LevelDB run from bytecode, and read nothing of PostgreSQL, the daemon or HTTP', () => {
  const home = tempFolder();
  const parts = [['init'], ['import', 'examples/gas/network.xml'], ['status']].flatMap((args) =>
    partsOf('--home', home, ...args),
  );
  expect(new Set(parts.map(({ rejected }) => rejected))).toEqual(new Set([false]));
  const bundle = readFileSync('dist/cli/bundle.js', 'utf8');
  for (const sign of ['pg_advisory_xact_lock', 'SCRAM-SHA-256', 'require("chokidar")', 'require("fastify")'])
    expect([sign, bundle.includes(sign), parts.some(({ source }) => source.includes(sign))]).toEqual([
      sign,
      true,
      false,
    ]);
});

test('no export is assigned after its part has run, since the launcher copies the values', () => {
  const sources = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
  expect(sources.filter((file) => /^export (let|var) /m.test(readFileSync(join('src', file), 'utf8')))).toEqual([]);
  // esbuild's wrapper of a module that starts late.
  expect(readFileSync('dist/cli/bundle.js', 'utf8').includes('__esm(')).toBe(false);
});

test('the bundle reaches the tables of East Asian encodings', async () => {
  const file = save(tempFolder(), '<?xml version="1.0" encoding="Shift_JIS"?><gpx><wpt lat="50" lon="14"/></gpx>');
  const { json } = await run(['--json', 'inspect', file]);
  expect(json).toMatchObject({ features: 1, problems: [{ code: 'encoding-inferred' }] });
});

test('the command runs under another Node, for which it has no bytecode', () => {
  const root = tempFolder();
  cpSync('dist/cli', join(root, 'dist/cli'), { recursive: true, filter: (path) => !path.includes('bytecode') });
  for (const name of ['package.json', 'node_modules']) symlinkSync(resolve(name), join(root, name));
  const args = [join(root, 'dist/cli/main.js'), '--json', 'inspect', 'examples/gas/network.xml'];
  expect(JSON.parse(execFileSync(process.execPath, args))).toMatchObject({ format: 'gas', features: 11 });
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
