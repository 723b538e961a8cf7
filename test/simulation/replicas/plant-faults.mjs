// Plants each fault of faults.mjs in a bundle of the simulation, and plays histories until one fails. From the root:
//
//   node test/simulation/replicas/plant-faults.mjs [--seed 1] [--histories 400] [--trace] [FAULT...]
//
// The exit code is 1 if some fault is not found.
import { mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { FAULTS, sourcesWith } from './faults.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: '1' },
    histories: { type: 'string', default: '400' },
    trace: { type: 'boolean' },
  },
});
const first = Number(values.seed);
const last = first + Number(values.histories) - 1;
const steps = Array.from({ length: 25 }, (_, step) => step);
const faults = (positionals.length > 0 ? positionals : Object.keys(FAULTS)).map((name) => [name, sourcesWith(name)]);
const print = (text) => process.stdout.write(`${text}\n`);

/** Gives a function that plays one seed on a hub in which these sources replace the real ones. */
async function simulationWith(sources, outfile) {
  const unused = new Map([...sources].map(([file, contents]) => [resolve(file), contents]));
  const plant = ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const contents = unused.get(path);
      return unused.delete(path) ? { contents, loader: 'ts' } : undefined;
    });
  await build({
    entryPoints: ['test/simulation/replicas/history.ts'],
    outfile,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    plugins: [{ name: 'plant', setup: plant }],
    logLevel: 'error',
  });
  if (unused.size > 0) throw new Error(`the simulation does not load ${[...unused.keys()].join(', ')}`);
  const { playHistory } = await import(pathToFileURL(outfile).href);
  return (seed) => playHistory(seed, { steps });
}

/** A history that also fails on the sound hub shows nothing about the fault. */
async function firstFailure(playFaulty, playSound) {
  for (let seed = first; seed <= last; seed++) {
    const failure = await playFaulty(seed);
    if (failure && !(await playSound(seed))) return { seed, ...failure };
  }
}

// The hub finds its own files two folders up from its code, and its libraries in node_modules.
const folder = mkdtempSync(resolve('node_modules', '.faults-'));
try {
  const playSound = await simulationWith(new Map(), join(folder, 'sound.mjs'));
  print('| fault | first failing seed | kind of failure |\n|---|---|---|');
  for (const [name, sources] of faults) {
    const failure = await firstFailure(await simulationWith(sources, join(folder, `${name}.mjs`)), playSound);
    print(`| ${name} | ${failure?.seed ?? `none of ${first} to ${last}`} | ${failure?.kind ?? ''} |`);
    if (failure && values.trace) process.stderr.write(`\n${name}: ${failure.trace}\n\n`);
    if (!failure) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
