import { expect, test } from 'vitest';
import { playHistory } from './history.js';

const { SIMULATION_HISTORIES, SIMULATION_SEED, SIMULATION_STEPS, SIMULATION_CONFIG = '' } = process.env;
const histories = Number(SIMULATION_HISTORIES ?? 25);
const first = Number(SIMULATION_SEED ?? 1);
const steps = Number(SIMULATION_STEPS ?? 20);

test(`${histories} histories from seed ${first} agree with the model`, { timeout: 0 }, async () => {
  const counts = {};
  const count = (name) => {
    counts[name] = (counts[name] ?? 0) + 1;
  };
  const failures = new Map();
  for (let seed = first; seed < first + histories; seed++) {
    const prefix = SIMULATION_CONFIG.replaceAll('{seed}', seed);
    await playHistory(seed, { steps, prefix, count }).catch((failure) => failures.set(seed, failure));
    if (failures.has(seed) || seed % 500 === 0)
      process.stdout.write(`seed ${seed}: ${failures.size} disagree so far\n`);
  }
  if (SIMULATION_HISTORIES) {
    const rows = Object.keys(counts).sort();
    process.stdout.write(rows.map((name) => `${String(counts[name]).padStart(8)} ${name}\n`).join(''));
  }
  const [failure] = failures.values();
  expect([...failures.keys()], `${failures.size} histories disagree. The first: ${failure?.message}`).toEqual([]);
  if (histories >= 25) expect(counts['returns held'] * counts['inserts under a colliding ID']).toBeGreaterThan(0);
});
