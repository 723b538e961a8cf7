import { open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { misuse } from '../../model/problem.js';

const WRITE_BYTES = 512 * 1024;

/** The name is hidden and has no format's extension, so that a partner's software ignores the unfinished file. */
export function temporaryPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.tmp`);
}

/** Writes and syncs a new file, and removes it on failure. A symbolic link at the path is replaced, not followed. */
export async function writeSynced(path: string, chunks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
  await rm(path, { force: true });
  const file = await open(path, 'wx');
  // One buffer is filled while the other is written.
  let writing: Promise<void> = Promise.resolve();
  let [filling, spare] = [Buffer.allocUnsafeSlow(WRITE_BYTES), Buffer.allocUnsafeSlow(WRITE_BYTES)];
  let bytes = 0;
  const write = async (): Promise<void> => {
    await writing;
    writing = file.writeFile(filling.subarray(0, bytes));
    writing.catch(() => {});
    [filling, spare, bytes] = [spare, filling, 0];
  };
  try {
    for await (const chunk of chunks) {
      for (let done = 0; done < chunk.length; ) {
        const copied = chunk.copy(filling, bytes, done);
        done += copied;
        bytes += copied;
        if (bytes === WRITE_BYTES) await write();
      }
    }
    await write();
    await writing;
    await file.sync();
    await file.close();
  } catch (cause) {
    await writing.catch(() => {});
    await file.close().catch(() => {});
    await rm(path, { force: true });
    throw cause;
  }
}

/** Makes renames in a folder durable. Windows and some shares cannot sync a folder, and need not. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** The file appears whole or not at all. */
export async function writeAtomically(path: string, chunks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
  const temporary = temporaryPath(path);
  try {
    await writeSynced(temporary, chunks);
    await rename(temporary, path);
  } catch (cause) {
    const { code, path: failed } = cause as NodeJS.ErrnoException;
    if (failed !== temporary) throw cause;
    await rm(temporary, { force: true }).catch(() => {});
    if (code === 'ENOENT') throw misuse('bad-output.no-folder', {}, { file: path });
    if (code === 'EISDIR') throw misuse('bad-output.folder', {}, { file: path });
    throw cause;
  }
}
