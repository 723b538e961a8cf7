import { expect, test } from 'vitest';
import { playHistory, shrink } from './history.js';

const { SIMULATION_HISTORIES, SIMULATION_SEED, SIMULATION_STEPS, SIMULATION_CONFIG = '' } = process.env;
const histories = Number(SIMULATION_HISTORIES ?? 16);
const first = Number(SIMULATION_SEED ?? -3);
const steps = Array.from({ length: Number(SIMULATION_STEPS ?? 25) }, (_, step) => step);
/** For how many histories of each kind of fault a shrunk trace is printed. */
const traces = Number(process.env.SIMULATION_TRACES ?? 1);

const print = (text) => process.stdout.write(`${text}\n`);
const prefixFor = (name) => SIMULATION_CONFIG.replaceAll('{seed}', name);

test.each([
  [-27, "a snapshot with skipped records is not taken for another partner's loan"],
  [-123, 'a waiting file does not overwrite an insert whose ID a feed file has given to another feature'],
])('history %i keeps the promises: %s', async (seed) => {
  expect(await playHistory(seed, { steps: [...Array(12).keys()] })).toBeUndefined();
});

test(`${histories} histories with replicas from seed ${first} keep the promises`, { timeout: 0 }, async () => {
  const counts = {};
  const count = (name) => {
    counts[name] = (counts[name] ?? 0) + 1;
  };
  const failures = {};
  for (let seed = first; seed < first + histories; seed++) {
    const failure = await playHistory(seed, { steps, prefix: prefixFor(seed), count });
    if (failure) failures[failure.kind] = [...(failures[failure.kind] ?? []), seed];
    if (failure && failures[failure.kind].length <= traces)
      print(`\n${(await shrink(seed, failure, (step) => prefixFor(`${seed}_${step}`))).trace}\n`);
    if (seed % 500 === 0) print(`seed ${seed}: ${Object.values(failures).flat().length} fail so far`);
  }
  if (SIMULATION_HISTORIES)
    for (const name of Object.keys(counts).sort()) print(`${String(counts[name]).padStart(8)} ${name}`);
  const faults = Object.entries(failures).map(([kind, seeds]) => `${seeds.length} ${kind}: ${seeds.slice(0, 12)}`);
  expect(faults, `${Object.values(failures).flat().length} of ${histories} histories fail`).toEqual([]);
  if (histories >= 12) expect(counts['outcome: held'] * counts['feed files'] * counts.loans).toBeGreaterThan(0);
});
