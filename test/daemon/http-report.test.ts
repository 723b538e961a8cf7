import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gas, line, pipe } from '../support/gas.js';
import { serve } from './http-support.js';

test('the owner gets a report as JSON or as a file, and a partner gets none', async () => {
  const { owner, a, load, hub, root } = await serve();
  await load(gas(pipe(1, { DN: '90', Material: 'PE', g: line([0, 0], [30, 40]) })));
  await load(gas(pipe(2, { DN: '110', g: line([0, 0], [0, 7]) })));

  const { json } = await owner.get('report?until=1&by=DN&by=Material');
  expect(json.rows).toMatchObject([{ kind: 'pipe', group: { DN: '90', Material: 'PE' }, lengthAdded: 50 }]);
  const { text, headers } = await owner.get('report?since=1&by=DN&format=csv');
  expect(text).toContain('pipe,110,1,0,0,7,0,0,0');
  expect(headers).toMatchObject({ 'content-disposition': 'attachment; filename="report.csv"' });
  const refused = [a.get('report?partner=a'), owner.get('report?format=pdf'), owner.get('report?transaction=T4')];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([403, 400, 404]);

  // The library's call goes through the daemon here.
  const output = join(root, 'work.csv');
  await hub.report({ since: 1, by: 'DN', output });
  expect(readFileSync(output, 'utf8')).toBe(text);
});
