import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';

/** With this variable, Node parses all its certificates at each start, which takes 0.05 s. */
export const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Runs a program to its end and returns its output. An error leaves out the arguments, which may hold a password. */
export function run([program, ...args], { name = basename(program), exit = 0 } = {}) {
  const { error, status, signal, stdout, stderr } = spawnSync(program, args, {
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (error) throw new Error(`${name} did not run: ${error.code}`);
  if (status !== exit) throw new Error(`${name} ended with ${status ?? signal}: ${(stderr + stdout).slice(0, 2000)}`);
  return stdout;
}

export function emptyFolder(folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Writes out what the set-up left in the page cache, so that no timed sync pays for it. */
export const flush = (folder) => run(['sync', '--file-system', folder]);

/** The wall time, the processor time and the peak resident memory of a whole process. */
export function timed(command, folder, exit = 0) {
  const note = join(folder, 'usage');
  flush(folder);
  const start = performance.now();
  const output = run(['time', '-q', '-f', '%U %S %M', '-o', note, ...command], { name: basename(command[0]), exit });
  const seconds = (performance.now() - start) / 1000;
  const [user, system, kilobytes] = readFileSync(note, 'utf8').split(' ').map(Number);
  return { seconds, processor: user + system, megabytes: (kilobytes * 1024) / 1e6, output };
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

/** How many features GDAL finds in the first layer of a file. */
export const featuresIn = (path) =>
  Number(/Feature Count: (\d+)/.exec(run(['ogrinfo', '-ro', '-so', '-al', path]))?.[1]);
