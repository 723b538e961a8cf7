import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { approvedWork } from '../sync/export/support.js';

test("GDAL reads a report's XLSX, with numbers as numbers and a formula as text", async () => {
  const home = await approvedWork({ DN: '=1+1 <ř>' });
  const output = join(home.root, 'work.xlsx');
  await home.hub.report({ transaction: 'T1', by: 'DN', output });
  const sheet = (name) => {
    const args = ['--config', 'OGR_XLSX_HEADERS', 'FORCE', '-f', 'GeoJSON', '/vsistdout/', output, name];
    return JSON.parse(String(execFileSync('ogr2ogr', args))).features.map(({ properties }) => properties);
  };
  expect(sheet('Work')).toMatchObject([
    { kind: 'pipe', DN: '=1+1 <ř>', inserted: 1, lengthAdded: 120 },
    { kind: 'pipe', DN: '90', inserted: 1, updated: 1, deleted: 1, lengthAdded: 0, lengthRemoved: 50 },
    { kind: 'valve', inserted: 1 },
  ]);
  expect(sheet('Revisions')).toMatchObject([{ revision: 2, sender: 'a', decidedBy: 'Eva Nováková' }]);
});
