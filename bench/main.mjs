import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ROOT } from './builds.mjs';
import { Homes } from './homes.mjs';
import { measure } from './measure.mjs';
import { readOptions, selectRows, USAGE } from './options.mjs';
import { Report } from './report.mjs';
import { level, postgres } from './stores.mjs';
import { filesOf } from './workload/files.mjs';
import { Network } from './workload/network.mjs';

const HERE = join(ROOT, 'bench');

/** A folder that is named after the code that fills it. */
function cacheOf(work, name, sources) {
  const hash = createHash('sha256');
  for (const source of sources) {
    const scripts = readdirSync(source, { recursive: true }).filter((file) => /\.m?js$/.test(file));
    for (const file of scripts.sort()) hash.update(readFileSync(join(source, file)));
  }
  return join(work, `${name}-${hash.digest('hex').slice(0, 12)}`);
}

/** Removes the folders of the same name that other code has filled. */
function removeOutdated(cache) {
  const [work, current] = [dirname(cache), basename(cache)];
  const pattern = new RegExp(`^${current.replace(/\w+$/, '')}[0-9a-f]{12}$`);
  for (const entry of readdirSync(work)) {
    if (entry !== current && pattern.test(entry)) rmSync(join(work, entry), { recursive: true });
  }
}

/** What the groups make their rows from. Nothing is written until a row runs. */
function benchOf({ settings: { size, revisions }, work, build: own, other }) {
  const files = cacheOf(work, 'files', [join(HERE, 'workload')]);
  const folders = new Map([[own, cacheOf(work, 'homes', [HERE, own.dist])]]);
  if (other) folders.set(other, cacheOf(work, 'other', [HERE, other.dist]));
  /** A database does not outlast the run, so neither may its home. */
  const transient = join(work, 'postgres');
  return {
    revisions,
    other,
    postgres: postgres(process.env.BENCH_POSTGRES),
    homes({ times = 1, store = level, build = own, suffix = '' } = {}) {
      const [network, workload, cache] = [new Network(size, times), `${size}x${times}`, folders.get(build)];
      const folder = store === level ? join(cache, workload) : join(transient, basename(cache), workload);
      const file = filesOf(network, join(files, workload));
      return new Homes({ network, file, store, build, folder, suffix, scratch: join(work, 'run') });
    },
    start() {
      mkdirSync(work, { recursive: true });
      for (const cache of [files, ...folders.values()]) removeOutdated(cache);
      rmSync(transient, { recursive: true, force: true });
    },
  };
}

async function runRows(rows, runs, report) {
  for (const group of new Set(rows.map(({ group }) => group))) {
    report.startGroup(group);
    for (const row of rows.filter((one) => one.group === group)) {
      try {
        const [ours, peer] = await measure([row.job, row.peer].filter(Boolean), row.runs ?? runs);
        report.add(row, ours, peer, await row.note?.());
      } catch (error) {
        report.fail(row, error);
      }
    }
    report.endGroup();
  }
}

function plan() {
  const options = readOptions();
  const bench = benchOf(options);
  const rows = options.groups.flatMap(([group, rowsOf]) => rowsOf(bench).map((row) => ({ group, ...row })));
  return { ...options, bench, rows: selectRows(rows, options.names) };
}

async function main() {
  let planned;
  try {
    planned = plan();
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    return 2;
  }
  const { help, list, bench, rows, settings, json, work } = planned;
  if (help || list) {
    console.log(help ? USAGE : rows.map(({ group, job }) => `${group}: ${job.name}`).join('\n'));
    return 0;
  }
  bench.start();
  const report = new Report(json, work, settings, planned);
  try {
    await runRows(rows, settings.runs, report);
    report.machine.postgresql = bench.postgres.version();
  } finally {
    await bench.postgres.close();
  }
  report.finish();
  return report.failures.length > 0 ? 1 : 0;
}

process.exitCode = await main();
