import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { core, postgres } from './groups/core.mjs';
import { daemon } from './groups/daemon.mjs';
import { formats } from './groups/formats.mjs';
import { growth, scale } from './groups/scale.mjs';
import { Homes } from './homes.mjs';
import { DIST, measurer } from './processes.mjs';
import { Report } from './report.mjs';
import { level } from './stores.mjs';
import { filesOf } from './workload/files.mjs';
import { Network } from './workload/network.mjs';

/** In this order, each group finds the homes that the ones before it have made. */
const GROUPS = { core, formats, daemon, growth, scale, postgres };

const USAGE = `npm run bench -- [options]

  --only A,B     of ${Object.keys(GROUPS).join(', ')}; all by default
  --size N       features, a multiple of 1000; 200000 by default
  --runs N       runs of each job; 3 by default
  --revisions N  the age of the old store in scale; 1000 by default
  --work DIR     keeps files and homes, for one benchmark at a time; geodelta-bench in the temporary folder by default
  --json FILE    the results; results.json in the work folder by default

The group postgres starts a throw-away cluster, unless BENCH_POSTGRES is the URL of a scratch server, as a superuser.
Needs Linux, GNU time, osmium-tool, GDAL, PostgreSQL and PostGIS.
Exits with 1 if a result is wrong, but not if a target is missed.`;

function readOptions() {
  const text = { type: 'string' };
  const options = { only: text, size: text, runs: text, revisions: text, work: text, json: text };
  const { values } = parseArgs({ options: { ...options, help: { type: 'boolean' } } });
  const number = (name, fallback, step = 1) => {
    const value = Number(values[name] ?? fallback);
    if (value > 0 && value % step === 0) return value;
    throw new Error(`--${name} takes a positive ${step === 1 ? 'whole number' : `multiple of ${step}`}`);
  };
  const available = Object.keys(GROUPS);
  const wanted = values.only?.split(',') ?? available;
  const wrong = wanted.find((name) => !available.includes(name));
  if (wrong !== undefined) throw new Error(`the group "${wrong}" is not available`);
  const work = resolve(values.work ?? join(tmpdir(), 'geodelta-bench'));
  return {
    help: values.help,
    groups: available.filter((name) => wanted.includes(name)),
    settings: { size: number('size', 200_000, 1000), runs: number('runs', 3), revisions: number('revisions', 1000) },
    work,
    json: resolve(values.json ?? join(work, 'results.json')),
  };
}

/** A cache named after the code that fills it. One that other code has filled is removed. */
function cache(work, name, sources) {
  const hash = createHash('sha256');
  for (const source of sources) {
    const scripts = readdirSync(source, { recursive: true }).filter((file) => /\.m?js$/.test(file));
    for (const file of scripts.sort()) hash.update(readFileSync(join(source, file)));
  }
  const current = `${name}-${hash.digest('hex').slice(0, 12)}`;
  const pattern = new RegExp(`^${name}-[0-9a-f]{12}$`);
  for (const entry of readdirSync(work)) {
    if (entry !== current && pattern.test(entry)) rmSync(join(work, entry), { recursive: true });
  }
  return join(work, current);
}

function makeBench({ settings, work, json }) {
  const { size, runs, revisions } = settings;
  const here = fileURLToPath(new URL('.', import.meta.url));
  mkdirSync(work, { recursive: true });
  const files = cache(work, 'files', [join(here, 'workload')]);
  const folder = cache(work, 'homes', [here, DIST]);
  const workload = (times = 1) => {
    const network = new Network(size, times);
    return { network, file: filesOf(network, join(files, `${size}x${times}`)) };
  };
  return {
    revisions,
    folder,
    scratch: join(folder, 'run'),
    workload,
    homes: (times = 1) => new Homes(workload(times), level, join(folder, `${size}x${times}`)),
    measure: measurer(runs),
    report: new Report(json, work, settings),
  };
}

async function main() {
  let options;
  try {
    options = readOptions();
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    return 2;
  }
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  const bench = makeBench(options);
  for (const name of options.groups) {
    bench.report.group = name;
    await GROUPS[name](bench).catch((error) => bench.report.fail(error));
  }
  bench.report.finish();
  return bench.report.failures.length > 0 ? 1 : 0;
}

process.exitCode = await main();
