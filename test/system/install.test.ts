import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';

const CHECKOUT = fileURLToPath(new URL('../../', import.meta.url));

const NETWORK = `<?xml version="1.0" encoding="windows-1250"?>
<ec>
  <fc k="pipe">
    <f><k n="ID" v="1"/><p n="DN" v="080"/></f>
    <f><k n="ID" v="2"/><p n="Street" v="&#381;itn&#225;"/></f>
  </fc>
</ec>
`;

const LIBRARY_USER = `
import { diff, openHub } from 'geodelta';

const hub = await openHub('home');
const { features } = await hub.status();
await hub.close();
const { inserted, updated, deleted } = await diff('network.xml', 'out.xml');
console.log(JSON.stringify({ features, inserted, updated, deleted }));
`;

// `npm run` puts the checkout's compiler on the path, where it would hide a missing dependency.
const PATH = process.env.PATH.split(':').filter((folder) => !folder.includes('node_modules'));
const env = { ...process.env, PATH: PATH.join(':'), npm_config_prefer_offline: 'true' };
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

const root = mkdtempSync(join(tmpdir(), 'geodelta-install-'));
const clone = join(root, 'clone');

// A repository of the working tree, so that the test sees uncommitted work and builds nothing in the checkout.
beforeAll(() => {
  const files = run(CHECKOUT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files) {
    if (file && existsSync(join(CHECKOUT, file))) cpSync(join(CHECKOUT, file), join(clone, file));
  }
  run(clone, 'git', 'init');
  run(clone, 'git', 'add', '--all');
  run(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '--no-gpg-sign', '-m.');
});

afterAll(() => rmSync(root, { recursive: true, force: true }));

test.each([
  ['tarball', () => join(clone, run(clone, 'npm', 'pack', '--silent').trim())],
  ['git-url', () => `git+${pathToFileURL(clone)}`],
])('installed from a %s, the command and the library do the main job', (name, source) => {
  const project = join(root, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, 'npm', 'install', '--no-audit', '--no-fund', source());
  writeFileSync(join(project, 'network.xml'), NETWORK);

  const geodelta = (...args) => run(project, join(project, 'node_modules/.bin/geodelta'), '--home', 'home', ...args);
  const unchanged = { inserted: 0, updated: 0, deleted: 0 };
  geodelta('init');
  expect(JSON.parse(geodelta('import', 'network.xml', '--json'))).toMatchObject({ inserted: 2, revision: 1 });
  geodelta('export', '-o', 'out.xml');
  expect(JSON.parse(geodelta('diff', 'network.xml', 'out.xml', '--json'))).toMatchObject(unchanged);

  writeFileSync(join(project, 'user.mjs'), LIBRARY_USER);
  expect(JSON.parse(run(project, process.execPath, 'user.mjs'))).toEqual({ features: 2, ...unchanged });
  expect(existsSync(join(project, 'node_modules/geodelta/dist/index.d.ts'))).toBe(true);
});
