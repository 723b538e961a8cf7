import { afterAll, beforeAll } from 'vitest';
import { startCluster } from './cluster.mjs';

export { sql } from './cluster.mjs';

/** A cluster for the length of a test file. A crash of the server alone loses nothing without fsync. */
export function useCluster() {
  const cluster = {};
  beforeAll(async () => {
    Object.assign(cluster, await startCluster({ fsync: 'off' }));
  }, 180_000);
  afterAll(() => cluster.remove?.());
  return cluster;
}
