import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

export const INFO = {
  time: '2024-05-06T07:08:09.000Z',
  sender: null,
  action: 'import',
  inserted: 0,
  updated: 0,
  deleted: 0,
};

export const ref = (id, kind = 'pipe') => ({ kind, id });

export function draft(id, value, kind = 'pipe') {
  return { kind, id, feature: { kind, id, properties: [['value', value]], geometries: [] } };
}

/** A line from one corner of the box to the other. */
export function spanning(id, [west, south, east, north], value = '') {
  const vertices = [
    { x: west, y: south },
    { x: east, y: north },
  ];
  const { feature } = draft(id, value);
  return { ...ref(id), feature: { ...feature, geometries: [['axis', [{ type: 'line', vertices }]]] } };
}

export function commit(store, drafts, info = INFO) {
  return store.write(async (writer) => {
    await writer.put(drafts);
    return writer.seal(info);
  });
}

export async function all(batches) {
  const items = [];
  for await (const batch of batches) items.push(...batch);
  return items;
}

export const ids = (refs) => refs.map(({ id }) => id).sort();

export const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'geodelta-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
