import { expect, test } from 'vitest';
import { Home } from '../../../../src/sync/base/home.js';
import { closeContext, reach } from '../../../../src/sync/hub/open.js';
import { operations } from '../../../../src/sync/hub/operations.js';
import { kindColumns } from '../../../../src/sync/records/tables.js';
import { gas, pipe } from '../../../support/gas.js';
import { save, tempFolder } from '../../../support/home.js';

test('an approved delivery makes the list of columns that an older store lacks, so later ones scan nothing', async () => {
  const root = tempFolder();
  save(root, 'approval: required\npartners: { crew: {} }', 'geodelta.yaml');
  const context = await reach(new Home(root));
  try {
    const hub = operations(context, { cwd: root });
    await hub.import(save(root, gas(pipe(1, { DN: 90 }), pipe(2, { Note: 'rare' }))));
    await context.store.write((writer) => kindColumns.setMany(writer, [['pipe', undefined]]));

    const held = await hub.import(save(root, gas(pipe(3, { c: 'i', DN: 63, Depth: 1 }))), { from: 'crew' });
    expect(await hub.approve(held.transaction, {})).toMatchObject({ outcome: 'applied', inserted: 1 });
    expect(await context.store.read((reader) => kindColumns.get(reader, 'pipe'))).toEqual(['DN', 'Note', 'Depth']);
  } finally {
    await closeContext(context);
  }
});
