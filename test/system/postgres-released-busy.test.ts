import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BUSY_FIXTURE, expectBusyHomeToCarryOn } from '../store/released-busy.js';
import { makeHome } from '../support/home.js';
import { sql, useCluster } from '../support/postgres.js';

const cluster = useCluster();

// The dump is of the same history as the fixture's, which release 0.1.0 played on PostgreSQL.
test('a database of format 2 with feeds, loans and held files gets format 3, and carries on', async () => {
  const url = await cluster.database({ postgis: true });
  execFileSync('psql', ['-Xq', '-v', 'ON_ERROR_STOP=1', '-f', 'test/fixtures/postgres-format-2-busy.sql', url]);
  const format = () => sql(url, 'SELECT format FROM geodelta.state');
  expect(await format()).toEqual([{ format: 2 }]);

  const home = await makeHome(`store: ${url}\n${readFileSync(join(BUSY_FIXTURE, 'geodelta.yaml'), 'utf8')}`);
  cpSync(join(BUSY_FIXTURE, 'exchange'), join(home.root, 'exchange'), { recursive: true });
  expect(await format()).toEqual([{ format: 3 }]);
  await expectBusyHomeToCarryOn(home.hub, home.root);
});
