import { join } from 'node:path';
import { LevelStore } from '../../src/store/level/level-store.js';
import { deliveries } from '../../src/sync/records/tables.js';

/** The logged receipts of a home, oldest first. The library has no call for them, so this reads the store. */
export async function deliveryLog(home) {
  await home.hub.close();
  const store = await LevelStore.open(join(home.root, 'store'));
  const rows = await store.read((reader) => deliveries.list(reader)).finally(() => store.close());
  await home.restart();
  return rows.map(([, receipt]) => receipt);
}
