import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/home.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const MAIN = join(ROOT, 'bench', 'main.mjs');
const bench = (...args) =>
  spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8', env: { ...process.env, BENCH_POSTGRES: '' } });

const ALL = { inserted: 2000, updated: 0, deleted: 0 };
const CHANGE = { inserted: 2, updated: 16, deleted: 2 };
/** A row for each sort of job. The snapshots of a format also check its first import. */
const ROWS = {
  'First import, gas': ALL,
  'Snapshot after a plain import': CHANGE,
  'Snapshot after a held snapshot': { ...CHANGE, updated: 15 },
  'Snapshot after a change of agreement': CHANGE,
  'diff, shuffled': CHANGE,
  'export --since': CHANGE,
  'Reprojected export': ALL,
  'Full export, GeoJSON': ALL,
  ...Object.fromEntries(
    ['GeoJSON', 'GeoPackage', 'Shapefile', 'CSV', 'DXF', 'OKSTRA', 'Polish GML', 'JVF', 'SWING', 'SOST'].map(
      (format) => [`Snapshot, ${format}`, CHANGE],
    ),
  ),
  'First feed': ALL,
  'Deciding one conflict in a held snapshot': { updated: 1, decided: 1 },
  'Holding and deciding conflicts in a tenth of the features': { updated: 200, decided: 200 },
  'Reverting an edit of every feature': { updated: 2000 },
  'diff of moved waypoints': { inserted: 0, updated: 2000, deleted: 0 },
  'Export of one long track': { inserted: 1 },
  'Daemon: one small file, to 50 partners': { feeds: 50 },
  'PostgreSQL: First import, gas': ALL,
  'PostgreSQL: Change file': CHANGE,
  'Full export, gas, 10 times the size': { inserted: 20_000 },
  'Check-out, after 5 revisions': { features: 20 },
  'Change file with approval, guards, rules and search, 10 times the store': { hits: 8, hasLooseEnds: true },
};

test('the benchmark gives the rows that are asked for, with their counts checked', () => {
  const work = tempFolder();
  const names = Object.keys(ROWS).flatMap((name) => ['--row', name]);
  const size = ['--size', '2000', '--runs', '1', '--revisions', '5'];
  const { status, stdout, stderr } = bench('--only', 'all', ...names, ...size, '--against', ROOT, '--work', work);
  expect(status, stderr).toBe(0);

  const { rows } = JSON.parse(readFileSync(join(work, 'results.json'), 'utf8'));
  const checked = Object.fromEntries(rows.map(({ job, ours }) => [job, ours.checked]));
  expect(Object.keys(checked)).toEqual(Object.keys(ROWS));
  expect(checked).toMatchObject(ROWS);
  for (const job of Object.keys(ROWS)) expect(stdout).toContain(`| ${job} | `);
  expect(rows.find(({ job }) => job === 'First feed').peer).toMatchObject({ name: 'the other build', checked: ALL });
});

test.each([
  ['--only', 'nothing'],
  ['--size', '1234'],
  ['--row', 'nothing'],
  ['--against', 'nowhere'],
])('the benchmark refuses %s %s', (...args) => {
  expect(bench(...args)).toMatchObject({ status: 2, stdout: '' });
});
