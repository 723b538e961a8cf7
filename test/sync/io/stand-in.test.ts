import { readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { inspect } from '../../../src/index.js';
import { save, tempFolder } from '../../support/home.js';

test('in an archive, a .dbf without a .shp takes its .cpg', async () => {
  const table = 'test/fixtures/shp/table.dbf';
  const zip = zipSync({ 'table.cpg': Buffer.from('1250'), 'table.dbf': readFileSync(table) });
  const { features } = await inspect(table);
  expect(features).toBeGreaterThan(0);
  expect(await inspect(save(tempFolder(), zip, 'all.zip'))).toMatchObject({ format: 'shp', features, problems: [] });
});
