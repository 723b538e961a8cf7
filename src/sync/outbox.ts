import { existsSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { failure } from '../model/problem.js';
import type { StoreWriter } from '../store/store.js';
import { syncFolder, temporaryPath, writeAtomically, writeSynced } from './files/output.js';
import type { Site } from './site.js';
import { outgoing, within } from './tables.js';

/*
 * A file for a partner is written under a temporary name, then recorded in the same commit as the state that it
 * reflects, and only then renamed. After a crash it either was never issued, or is renamed by the next operation.
 */

const OUR_TEMPORARY = /^\.(\.?(?:feed|receipt|checkout|cancelled)-.+)\.tmp$/;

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
  const key = within(to.partner, to.name);
  // A file that is sent again may still await its rename, which must never find it missing or half written.
  await ((await outgoing.get(writer, key)) ? writeAtomically : writeSynced)(temporaryPath(path), chunks);
  await syncFolder(outbox);
  await outgoing.set(writer, key, true);
  return path;
}

/** Returns, by partner, why a file could not be renamed. */
export async function publish(site: Site): Promise<Map<string, unknown>> {
  const stuck = new Map<string, unknown>();
  if ((await site.store.read((reader) => outgoing.list(reader, { limit: 1 }))).length === 0) return stuck;
  await site.store.write(async (writer) => {
    const heldUp = new Set<string>();
    for (const [key] of await outgoing.list(writer)) {
      const [partner, name] = key.split('\0') as [string, string];
      const isFeed = name.startsWith('feed-');
      // The keys are in order, and a feed file must not appear before the one that it follows.
      if (isFeed && heldUp.has(partner)) continue;
      const outbox = site.home.box(partner, 'outbox');
      const path = join(outbox, name);
      try {
        await rename(temporaryPath(path), path);
      } catch (cause) {
        // Gone from an outbox that is there: it was renamed before a crash. Anything else waits for the next try.
        if ((cause as NodeJS.ErrnoException).code !== 'ENOENT' || !existsSync(outbox)) {
          stuck.set(partner, cause);
          if (isFeed) heldUp.add(partner);
          continue;
        }
      }
      await syncFolder(outbox);
      await outgoing.set(writer, key, undefined);
    }
  });
  return stuck;
}

/** Removes the temporary files of writes that never committed. Throws if a committed one cannot get its name. */
export async function tidyOutbox(site: Site, partner: string): Promise<void> {
  const outbox = site.home.box(partner, 'outbox');
  if (!existsSync(outbox)) return;
  const names = (await readdir(outbox)).flatMap((file) => OUR_TEMPORARY.exec(file)?.[1] ?? []);
  if (names.length === 0) return;
  // Within a write, no other write is between staging a file and committing it.
  await site.store.write(async (writer) => {
    for (const name of names) {
      if (await outgoing.get(writer, within(partner, name))) continue;
      await rm(temporaryPath(join(outbox, name)), { force: true });
    }
  });
  const stuck = await publish(site);
  if (stuck.has(partner)) throw stuck.get(partner);
}
