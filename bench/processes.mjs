import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const DIST = fileURLToPath(new URL('../dist', import.meta.url));
export const CLI = [process.execPath, join(DIST, 'cli', 'main.js')];

/** With this variable, Node parses all its certificates at each start, which takes 0.05 s. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Runs a program to its end and returns its output. An error leaves out the arguments, which may hold a password. */
export function run([program, ...args], name = basename(program)) {
  const { error, status, signal, stdout, stderr } = spawnSync(program, args, {
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (error) throw new Error(`${name} did not run: ${error.code}`);
  if (status !== 0) throw new Error(`${name} ended with ${status ?? signal}: ${(stderr + stdout).slice(0, 2000)}`);
  return stdout;
}

export function emptyFolder(folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Writes out what the set-up left in the page cache, so that no timed sync pays for it. */
export const flush = (folder) => run(['sync', '--file-system', folder]);

/** The wall time and the peak resident memory of a whole process. */
export function timed(command, folder) {
  const note = join(folder, 'peak');
  flush(folder);
  const start = performance.now();
  const output = run(['time', '-f', '%M', '-o', note, ...command], basename(command[0]));
  const seconds = (performance.now() - start) / 1000;
  return { seconds, megabytes: (Number(readFileSync(note, 'utf8')) * 1024) / 1e6, output };
}

/** Throws unless `actual` has every value of `expected`, which it returns for the record. */
export function check(actual, expected) {
  for (const [key, value] of Object.entries(expected)) {
    if (actual[key] !== value) throw new Error(`${key} is ${JSON.stringify(actual[key])}, and should be ${value}`);
  }
  return expected;
}

/** How often a text occurs in a file of any size. */
export const occurrences = (text, file) =>
  Number(run(['sh', '-c', 'grep -aoF -e "$1" "$2" | wc -l', 'sh', text, file]));

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Runs jobs in turn, round after round, so that a slow spell of the machine falls on all of them.
 * A job is `{ name, once }`, and one whose name has been measured before is not run again.
 */
export function measurer(defaultRuns) {
  const results = new Map();
  return async (jobs, runs = defaultRuns) => {
    const samples = new Map(jobs.filter(({ name }) => !results.has(name)).map((job) => [job, []]));
    for (let round = 0; round < runs; round++) {
      for (const [job, taken] of samples) {
        try {
          taken.push(await job.once());
        } catch (cause) {
          throw new Error(`${job.name}: ${cause.message}`, { cause });
        }
      }
    }
    for (const [{ name }, taken] of samples) {
      const times = taken.map(({ seconds }) => seconds);
      const megabytes = Math.max(...taken.map((sample) => sample.megabytes));
      results.set(name, { name, seconds: median(times), megabytes, times, checked: taken[0].checked });
    }
    return jobs.map(({ name }) => results.get(name));
  };
}
