import { createHash } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import type { SizedSource, Source } from '../../model/codec.js';
import { failure, misuse } from '../../model/problem.js';
import type { Watched } from '../base/progress.js';

const CHUNK_BYTES = 512 * 1024;

/** What tells one state of a file from another. */
export type FileState = Pick<Stats, 'ino' | 'size' | 'mtimeMs'>;

const identity = (stats: FileState): string => `${stats.ino} ${stats.size} ${stats.mtimeMs}`;

export type { SizedSource };

/** A source whose bytes are a plain file, which another thread can open by itself. */
export interface FileSource extends SizedSource, Watched {
  readonly path: string;
  readonly state: FileState;
}

export const isFileSource = (source: Source): source is FileSource => 'state' in source;

export interface SourceOptions extends Watched {
  /** What messages call the file. */
  readonly name?: string;
  /** The file's stats when the caller saw it. Reading fails if it has changed since. */
  readonly expected?: Stats;
}

/**
 * A file on disk as a source. It is read more than once, so each pass checks that it has not changed since the first.
 */
export async function fileSource(
  path: string,
  { name = path, expected, onProgress }: SourceOptions = {},
): Promise<FileSource> {
  const first =
    expected ??
    (await stat(path).catch((cause: NodeJS.ErrnoException) => {
      if (cause.code !== 'ENOENT' && cause.code !== 'ENOTDIR') throw cause;
      throw misuse('no-such-file.absent', {}, { file: name });
    }));
  if (!first.isFile()) throw misuse('no-such-file.special', {}, { file: name });
  const { ino, size, mtimeMs } = first;
  return fileInState(path, { ino, size, mtimeMs }, { name, onProgress });
}

/** Like `fileSource`, for a file that has been looked at already. */
export function fileInState(path: string, first: FileState, { name = path, onProgress }: SourceOptions): FileSource {
  const check = (now: Stats): void => {
    if (identity(now) === identity(first)) return;
    throw failure('file-changed', {}, { file: name });
  };
  return {
    name,
    path,
    state: first,
    onProgress,
    size: first.size,
    findings: new Map(),
    async *chunks(borrowed = false, start = 0) {
      // O_NONBLOCK keeps this from hanging if the file has been replaced by a named pipe.
      const file = await open(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
      const lent: Buffer[] = [];
      const readAt = async (position: number): Promise<Buffer> => {
        const length = Math.min(CHUNK_BYTES, first.size - position);
        const buffer = (lent.length > 1 && lent.shift()) || Buffer.allocUnsafe(length);
        if (borrowed) lent.push(buffer);
        return buffer.subarray(0, (await file.read(buffer, 0, length, position)).bytesRead);
      };
      let ahead: Promise<Buffer> | undefined;
      try {
        check(await file.stat());
        for (let done = start; done < first.size; ) {
          const buffer = await (ahead ?? readAt(done));
          done += buffer.length;
          // The next piece is read while the caller works on this one.
          ahead = buffer.length > 0 && done < first.size && done - start > CHUNK_BYTES ? readAt(done) : undefined;
          ahead?.catch(() => {});
          if (buffer.length === 0 || done === first.size) check(await file.stat());
          if (buffer.length === 0) return;
          onProgress?.({ task: `Reading ${name}`, done, total: first.size });
          yield buffer;
        }
      } finally {
        await ahead?.catch(() => {});
        await file.close();
      }
    },
  };
}

export async function hashOf(source: Source): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of source.chunks(true)) hash.update(chunk);
  return hash.digest('hex');
}
