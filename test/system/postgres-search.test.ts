import { test } from 'vitest';
import { useCluster } from '../support/postgres.js';
import { checkSearch } from '../support/search.js';

const cluster = useCluster();

test('on PostgreSQL, search finds any value, and reads only what has changed', async () =>
  checkSearch(`store: ${await cluster.database()}`));
