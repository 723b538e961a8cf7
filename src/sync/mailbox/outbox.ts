import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { failure } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import { syncFolder, temporaryPath, writeAtomically, writeSynced } from '../base/atomic-files.js';
import { fileSource } from '../io/source.js';
import type { HubContext } from '../records/context.js';
import { outgoing, within } from '../records/tables.js';

/**
 * A file for a partner is written under a temporary name, then recorded in the same commit as the state that it
 * reflects, and only then renamed. After a crash it either was never issued, or is renamed by the next operation.
 *
 * On a shared store, a writer may lose its connection, and with it the write lock, but still be writing a file when the
 * next writer stages the same name. So there each temporary name has a random mark, and only the file whose mark was
 * committed is published.
 */

const OUR_TEMPORARY = /^\.(\.?(?:feed|receipt|checkout|cancelled|notice|findings)-.+?)(?:~[0-9a-f]{12})?\.tmp$/;

export function stagedPath(path: string, mark: true | string): string {
  return temporaryPath(mark === true ? path : `${path}~${mark}`);
}

export function requireOutbox({ home }: HubContext, partner: string): string {
  const outbox = home.box(partner, 'outbox');
  if (existsSync(outbox)) return outbox;
  throw failure('folder-missing', {}, { file: outbox });
}

/**
 * Writes a file for a partner under its temporary name, and returns the path that `publish` will give it. With `keep`,
 * a copy is saved for resending.
 */
export async function stage(
  context: HubContext,
  writer: StoreWriter,
  to: { partner: string; name: string; keep?: boolean },
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<string> {
  const outbox = requireOutbox(context, to.partner);
  const path = join(outbox, to.name);
  const key = within(to.partner, to.name);
  const mark = context.store.sharing ? randomBytes(6).toString('hex') : true;
  const staged = stagedPath(path, mark);
  // When a file is resent, the earlier one may still await its rename. Replace it atomically, so that the rename never
  // finds it missing or half written.
  await ((await outgoing.get(writer, key)) === mark ? writeAtomically : writeSynced)(staged, chunks);
  await syncFolder(outbox);
  if (to.keep) {
    const sent = context.home.sent(to.partner);
    const copy = join(sent, to.name);
    await mkdir(sent, { recursive: true });
    await writeSynced(mark === true ? copy : stagedPath(copy, mark), (await fileSource(staged)).chunks());
    await syncFolder(sent);
  }
  await outgoing.set(writer, key, mark);
  return path;
}

async function publishCopy(sent: string, name: string, mark: string): Promise<void> {
  await rename(stagedPath(join(sent, name), mark), join(sent, name)).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'ENOENT') throw cause;
  });
  await syncFolder(sent);
}

/** Renames all committed files to their final names. Returns, by partner, why a file could not be renamed. */
export async function publish(context: HubContext): Promise<Map<string, unknown>> {
  const stuck = new Map<string, unknown>();
  if ((await context.store.read((reader) => outgoing.list(reader, { limit: 1 }))).length === 0) return stuck;
  await context.store.write(async (writer) => {
    const heldUp = new Set<string>();
    for (const [key, mark] of await outgoing.list(writer)) {
      const [partner, name] = key.split('\0') as [string, string];
      const isFeed = name.startsWith('feed-');
      // The keys are in order, and a feed file must not appear before the one that it follows.
      if (isFeed && heldUp.has(partner)) continue;
      const outbox = context.home.box(partner, 'outbox');
      const path = join(outbox, name);
      try {
        if (isFeed && mark !== true) await publishCopy(context.home.sent(partner), name, mark);
        await rename(stagedPath(path, mark), path);
      } catch (cause) {
        // If the outbox exists but the temporary file does not, it was renamed just before a crash, so it is done. Any
        // other failure is tried again later.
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

/** Removes the temporary files of writes that never committed. Throws if a committed file cannot be renamed. */
export async function tidyOutbox(context: HubContext, partner: string): Promise<void> {
  const outbox = context.home.box(partner, 'outbox');
  if (!existsSync(outbox)) return;
  const found: { folder: string; file: string; name: string }[] = [];
  for (const folder of context.store.sharing ? [outbox, context.home.sent(partner)].filter(existsSync) : [outbox]) {
    for (const file of await readdir(folder)) {
      const name = OUR_TEMPORARY.exec(file)?.[1];
      if (name) found.push({ folder, file, name });
    }
  }
  if (found.length === 0) return;
  // Do this inside a write, so that no other write has a file that is staged but not yet committed.
  await context.store.write(async (writer) => {
    for (const { folder, file, name } of found) {
      const mark = await outgoing.get(writer, within(partner, name));
      if (!mark || stagedPath(name, mark) !== file) await rm(join(folder, file), { force: true });
    }
  });
  const stuck = await publish(context);
  if (stuck.has(partner)) throw stuck.get(partner);
}
