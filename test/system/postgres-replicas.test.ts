import { expect, test } from 'vitest';
import { playHistory } from '../simulation/replicas/history.js';
import { sql, useCluster } from '../support/postgres.js';

const cluster = useCluster();
const histories = Number(process.env.SIMULATION_HISTORIES ?? 4);
const first = Number(process.env.SIMULATION_SEED ?? 1);
const steps = Array.from({ length: Number(process.env.SIMULATION_STEPS ?? 25) }, (_, step) => step);

test(`${histories} histories with replicas keep the promises on PostgreSQL`, { timeout: 0 }, async () => {
  const url = await cluster.database();
  const failures = [];
  for (let seed = first; seed < first + histories; seed++) {
    const failure = await playHistory(seed, { steps, prefix: `store: ${url}` });
    if (failure) failures.push(`seed ${seed}: ${failure.kind}`);
    // This fails if the history has not used the database.
    await sql(url, 'DROP SCHEMA geodelta CASCADE');
  }
  expect(failures).toEqual([]);
});
