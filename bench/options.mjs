import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Build, ROOT } from './builds.mjs';
import { core, postgres, rare } from './groups/core.mjs';
import { formats, snapshots } from './groups/formats.mjs';
import { formatsGrowth, growth, rareGrowth, scale } from './groups/scale.mjs';
import { run } from './processes.mjs';

/** In this order, each group finds the homes that the ones before it have made. */
const USUAL = { core, formats, snapshots, rare, postgres };
const LARGE = { growth, scale, 'formats-growth': formatsGrowth, 'rare-growth': rareGrowth };
const GROUPS = { ...USUAL, ...LARGE };

export const USAGE = `npm run bench -- [options]

  --only A,B     groups, or "all". By default ${Object.keys(USUAL).join(', ')}.
                 At ten times the size: ${Object.keys(LARGE).join(', ')}
  --row NAME     the row of this name, or else those whose names have this text; can be repeated
  --list         names the rows, and runs nothing
  --against DIR  another built copy of geodelta, as the peer of the rows that must be twice as fast as it
  --node FILE    the Node that runs geodelta; this one by default
  --size N       features, a multiple of 1000; 200000 by default
  --runs N       runs of each job; 3 by default
  --revisions N  the age of the old store in scale; 1000 by default
  --work DIR     keeps files and homes, for one benchmark at a time; geodelta-bench in the temporary folder by default
  --json FILE    the results; results.json in the work folder by default

The group postgres starts a throw-away cluster, unless BENCH_POSTGRES is the URL of a scratch server, as a superuser.
Needs Linux, GNU time, osmium-tool, GDAL, PostgreSQL and PostGIS.
Exits with 1 if a result is wrong, but not if a target is missed.`;

function buildIn(root, node) {
  const build = new Build(resolve(root), node);
  if (!existsSync(build.cli[1])) throw new Error(`${build.cli[1]} is missing. Run "npm run build" in ${root}`);
  run([...build.cli, '--version']);
  return build;
}

export function readOptions() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
  const { values } = parseArgs({
    options: {
      ...{ only: text, row: { ...text, multiple: true }, list: flag, against: text, node: text, help: flag },
      ...{ size: text, runs: text, revisions: text, work: text, json: text },
    },
  });
  const number = (name, fallback, step = 1) => {
    const value = Number(values[name] ?? fallback);
    if (value > 0 && value % step === 0) return value;
    throw new Error(`--${name} takes a positive ${step === 1 ? 'whole number' : `multiple of ${step}`}`);
  };
  const wanted = values.only === 'all' ? Object.keys(GROUPS) : (values.only?.split(',') ?? Object.keys(USUAL));
  const wrong = wanted.find((name) => !Object.hasOwn(GROUPS, name));
  if (wrong !== undefined) throw new Error(`there is no group "${wrong}"`);
  const work = resolve(values.work ?? join(tmpdir(), 'geodelta-bench'));
  return {
    help: values.help,
    list: values.list,
    groups: Object.entries(GROUPS).filter(([name]) => wanted.includes(name)),
    names: values.row,
    settings: { size: number('size', 200_000, 1000), runs: number('runs', 3), revisions: number('revisions', 1000) },
    build: buildIn(ROOT, values.node),
    other: values.against === undefined ? undefined : buildIn(values.against, values.node),
    work,
    json: resolve(values.json ?? join(work, 'results.json')),
  };
}

/** The rows that the `names` of `--row` ask for, in their own order. */
export function selectRows(rows, names) {
  if (!names) return rows;
  const chosen = names.flatMap((name) => {
    const having = (fits) => rows.filter(({ job }) => fits(job.name.toLowerCase(), name.toLowerCase()));
    const exact = having((own, text) => own === text);
    const found = exact.length > 0 ? exact : having((own, text) => own.includes(text));
    if (found.length === 0) throw new Error(`no row of these groups has "${name}" in its name. Try --only all --list`);
    return found;
  });
  return rows.filter((row) => chosen.includes(row));
}
