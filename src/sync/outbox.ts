import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { failure } from '../model/problem.js';
import type { StoreWriter } from '../store/store.js';
import { syncFolder, temporaryPath, writeSynced } from './files/output.js';
import type { Site } from './site.js';
import { outgoing, within } from './tables.js';

/*
 * A file for a partner is written under a temporary name, then recorded in the same commit as the state that it
 * reflects, and only then renamed. After a crash it either was never issued, or is renamed by the next operation.
 */

export function requireOutbox({ home }: Site, partner: string): string {
  const outbox = home.box(partner, 'outbox');
  if (existsSync(outbox)) return outbox;
  throw failure('folder-missing', 'this folder is missing. Mount its share, or make it again', { file: outbox });
}

/** The path that the file will have once `publish` has run. */
export async function stage(
  site: Site,
  writer: StoreWriter,
  to: { partner: string; name: string },
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<string> {
  const outbox = requireOutbox(site, to.partner);
  const path = join(outbox, to.name);
  await writeSynced(temporaryPath(path), chunks);
  await syncFolder(outbox);
  await outgoing.set(writer, within(to.partner, to.name), true);
  return path;
}

export async function publish(site: Site): Promise<void> {
  if ((await site.store.read((reader) => outgoing.list(reader, { limit: 1 }))).length === 0) return;
  await site.store.write(async (writer) => {
    for (const [key] of await outgoing.list(writer)) {
      const [partner, name] = key.split('\0') as [string, string];
      const outbox = site.home.box(partner, 'outbox');
      const path = join(outbox, name);
      try {
        await rename(temporaryPath(path), path);
      } catch (cause) {
        // Gone from an outbox that is there: it was renamed before a crash. Anything else waits for the next try.
        if ((cause as NodeJS.ErrnoException).code !== 'ENOENT' || !existsSync(outbox)) continue;
      }
      await syncFolder(outbox);
      await outgoing.set(writer, key, undefined);
    }
  });
}
