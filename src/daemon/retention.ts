import { lstat, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { readNote, writeNote } from '../sync/base/notes.js';
import { versionOf } from '../sync/review/waiting-files.js';

/** Shares round their times by up to this much. */
const ROUNDING_MS = 2000;

/**
 * Removes the files that came into a folder longer ago than `retention`. Returns how many.
 *
 * A delivered file may keep an old modification time, but moving it here sets its change time. Samba, however, gives
 * the modification time for both. Where the two are alike, a file's age therefore counts from the sweep that first saw
 * it, which is kept in the note at `notePath`.
 */
export async function sweep(folder: string, retention: number, notePath: string): Promise<number> {
  const names = await readdir(folder).catch(() => undefined);
  if (!names) return 0;
  const earlier = new Map(readNote<[file: string, time: number][]>(notePath));
  const firstSeen = new Map<string, number>();
  let removed = 0;
  for (const name of names) {
    const path = join(folder, name);
    const stats = await lstat(path).catch(() => undefined);
    if (!stats || stats.isDirectory()) continue;
    const key = `${versionOf(stats)} ${name}`;
    const hasChangeTime = Math.abs(stats.ctimeMs - stats.mtimeMs) > ROUNDING_MS;
    const arrived = hasChangeTime ? stats.ctimeMs : (earlier.get(key) ?? Date.now());
    if (Date.now() - arrived >= retention) {
      await rm(path, { force: true });
      removed++;
    } else if (!hasChangeTime) firstSeen.set(key, arrived);
  }
  writeNote(notePath, firstSeen.size > 0 ? [...firstSeen] : undefined);
  return removed;
}
