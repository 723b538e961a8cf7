import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/home.js';

const MAIN = fileURLToPath(new URL('../../bench/main.mjs', import.meta.url));
const bench = (...args) =>
  spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8', env: { ...process.env, BENCH_POSTGRES: '' } });

const ALL = { inserted: 2000, updated: 0, deleted: 0 };
const CHANGE = { inserted: 2, updated: 16, deleted: 2 };
const ROWS = {
  'first import': ALL,
  'snapshot import': CHANGE,
  diff: CHANGE,
  'diff, shuffled': CHANGE,
  'change import': CHANGE,
  'change export': CHANGE,
  'full export': ALL,
  'SWING import': ALL,
  'GPX import': ALL,
  'OKSTRA import': ALL,
  'SOST import': ALL,
  'import of a track of 10000 points': { inserted: 1 },
  'export of a track of 10000 points': { inserted: 1 },
  'GPX diff, every waypoint moved': { inserted: 0, updated: 2000, deleted: 0 },
  'daemon, from arrival to 50 feed files': { feeds: 50 },
  'first import, 10 times the size, one run': { inserted: 20_000 },
  'snapshot import, 10 times the size, one run': CHANGE,
  'diff, 10 times the size, one run': CHANGE,
  'diff, shuffled, 10 times the size, one run': CHANGE,
  'full export, 10 times the size, one run': { inserted: 20_000 },
  'change import, 10 times the store': CHANGE,
  'change import, after 20 revisions': { ...CHANGE, revision: 22 },
  'change export, 10 times the store': CHANGE,
  'change export, after 20 revisions': CHANGE,
  'check-out, 10 times the store': { features: 20 },
  'check-out, after 20 revisions': { features: 20 },
  'PostgreSQL: first import': ALL,
  'PostgreSQL: snapshot import': CHANGE,
  'PostgreSQL: change import': CHANGE,
  'PostgreSQL: change export': CHANGE,
  'PostgreSQL: full export': ALL,
};

test('the benchmark gives every row, with its counts checked', () => {
  const work = tempFolder();
  const { status, stdout, stderr } = bench('--size', '2000', '--runs', '1', '--revisions', '20', '--work', work);
  expect(status, stderr).toBe(0);

  const { rows } = JSON.parse(readFileSync(join(work, 'results.json'), 'utf8'));
  const checked = Object.fromEntries(rows.filter(({ ours }) => ours).map(({ job, ours }) => [job, ours.checked]));
  expect(Object.keys(checked)).toEqual(Object.keys(ROWS));
  expect(checked).toMatchObject(ROWS);
  for (const job of Object.keys(ROWS)) expect(stdout).toContain(`| ${job} | `);
  expect(rows.find(({ job }) => job === 'store on disk').bytes).toBeGreaterThan(0);
});

test.each([
  ['--only', 'nothing'],
  ['--size', '1234'],
])('the benchmark refuses %s %s', (...args) => {
  expect(bench(...args)).toMatchObject({ status: 2, stdout: '' });
});
