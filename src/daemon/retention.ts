import { lstat, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';

/** Removes the files that came into a folder longer ago than this. Returns how many. */
export async function sweep(folder: string, milliseconds: number): Promise<number> {
  let removed = 0;
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    const stats = await lstat(path).catch(() => undefined);
    // A copy may keep an old modification time, but moving it here has set its change time.
    if (!stats || stats.isDirectory() || Date.now() - stats.ctimeMs < milliseconds) continue;
    await rm(path, { force: true });
    removed++;
  }
  return removed;
}
