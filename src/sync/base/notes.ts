import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/*
 * A note is a small JSON file with something that the hub can do without, such as a cache or a count of attempts.
 * So it is not synced, a torn one counts as absent, and failing to write one stops no work.
 */

export function readNote<T>(path: string): T | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as T;
  } catch {
    return undefined;
  }
}

/** Without a value, the note is removed. */
export function writeNote(path: string, value: object | undefined): void {
  try {
    if (value) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, JSON.stringify(value));
    } else rmSync(path, { force: true });
  } catch {
    // A note is optional, so a failure to write one is ignored.
  }
}

/** A short name that is safe on any file system, for a note about any text. */
export function noteName(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}
