import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gas } from '../support/gas.js';
import { findings, run, tap, xy } from '../sync/rules/support.js';
import { serve } from './http-support.js';

test('the owner checks the store and previews a check-out, over HTTP and through the daemon', async () => {
  const { root, daemon, hub, owner, a, load, configure, list } = await serve();
  await load(gas(run(1, xy(0, 0, 9, 0)), tap(7, [5, 0]), tap(8, [5, 1])));
  configure('port: 0', 'rules: { valve: { lies-on: pipe } }\npartners: { a: {} }');
  await daemon.reload();

  const { json } = await owner.get('check?kind=valve&bbox=0,-5,9,5');
  expect(json).toMatchObject({ features: 2, errors: 1, problems: [{ id: '8', at: { x: 5, y: 1 } }] });
  expect((await a.get('check')).status).toBe(403);
  expect((await owner.get('check?bbox=1,2,3')).status).toBe(400);
  const checked = await hub.check({ output: join(root, 'findings.geojson') });
  expect(findings(checked)).toEqual(['not-lying-on valve 8']);
  expect(JSON.parse(readFileSync(checked.file, 'utf8')).features).toHaveLength(1);

  const preview = await owner.post('checkouts', { partner: 'a', kinds: ['valve'], dryRun: true, offset: 1 });
  expect(preview.json).toMatchObject({ transaction: null, features: 2, lent: [{ id: '8' }] });
  expect(list('a', 'outbox')).toEqual([]);
});
