import { mkdir, mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { failure } from '../model/problem.js';

/**
 * The error to throw when writing in `parent` has failed. The user has not named the system's temporary folder, so a
 * bare path in it would explain nothing.
 */
export function temporaryFault(parent: string, cause: unknown): unknown {
  const { syscall, code = '', message } = cause as NodeJS.ErrnoException;
  if (!syscall || parent !== tmpdir()) return cause;
  return failure('system-error.temporary', { cause: message, errno: code }, { file: parent });
}

/** Makes a new folder in `parent`, and `parent` too if it is missing. */
export async function temporaryFolder(parent: string): Promise<string> {
  try {
    await mkdir(parent, { recursive: true });
    return await mkdtemp(join(parent, 'geodelta-'));
  } catch (cause) {
    throw temporaryFault(parent, cause);
  }
}
