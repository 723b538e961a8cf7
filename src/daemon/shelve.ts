import { existsSync, type Stats } from 'node:fs';
import { cp, lstat, rename, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';

async function move(from: string, to: string): Promise<void> {
  try {
    await rename(from, to);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EXDEV') throw cause;
    await cp(from, to, { preserveTimestamps: true, verbatimSymlinks: true });
    await rm(from);
  }
}

function freeName(folder: string, name: string, prefix: string): string {
  if (!existsSync(join(folder, name))) return join(folder, name);
  for (let n = 0; ; n++) {
    const path = join(folder, `${prefix}${n ? `.${n}` : ''}-${[...name].slice(-100).join('')}`);
    if (!existsSync(path)) return path;
  }
}

const sameContent = (a: Stats, b: Stats): boolean => a.size === b.size && Math.abs(a.mtimeMs - b.mtimeMs) < 1;

/**
 * Moves a file that has been dealt with out of its inbox, under its own name where that is free. A file that has
 * taken its place since `seen` has not been dealt with, and stays.
 */
export async function shelve(path: string, seen: Stats, folder: string, delivery: number): Promise<string | undefined> {
  const before = await lstat(path).catch(() => undefined);
  if (!before || before.ino !== seen.ino || !sameContent(before, seen)) return undefined;
  const target = freeName(folder, basename(path), String(delivery).padStart(6, '0'));
  await move(path, target);
  const moved = await lstat(target);
  if (moved.dev !== seen.dev || (moved.ino === seen.ino && sameContent(moved, seen))) return target;
  await move(target, freeName(join(path, '..'), basename(path), 'again'));
  return undefined;
}
