/**
 * Lets a task in the worker thread read a source of the calling thread. It opens a plain file by itself. The bytes of
 * any other source, such as a member of an archive, are handed over piece by piece.
 */
import type { Source } from '../../model/codec.js';
import type { Progress } from '../base/progress.js';
import { hasSecondThread } from '../threads/thread.js';
import { type FileState, fileInState, isFileSource } from './source.js';

/** Below this, starting the worker and compiling a reader once more takes longer than the second core saves. */
const LARGE_BYTES = 8 * 1024 * 1024;
const PIECE_BYTES = 512 * 1024;
/** How many pieces are asked for before they are needed, so that the worker need not wait for the calling thread. */
const PIECES_AHEAD = 2;

/** Whether these files are worth reading in the worker thread. */
export function isLarge(sources: readonly Source[]): boolean {
  return sources.reduce((sum, { size = 0 }) => sum + size, 0) >= LARGE_BYTES && hasSecondThread();
}

export interface LentSource extends Pick<Source, 'name' | 'size' | 'findings'> {
  readonly number: number;
  readonly file?: { readonly path: string; readonly state: FileState };
}

export type SourceHost = {
  /** The next bytes of a pass over a source, which starts when it is first named. Undefined at the end. */
  piece(source: number, pass: number): Promise<Uint8Array | undefined>;
  progress(source: number, progress: Progress): Promise<void>;
};

async function* inPieces(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, undefined> {
  let [gathered, size]: [Buffer[], number] = [[], 0];
  try {
    for await (const chunk of chunks) {
      gathered.push(chunk);
      size += chunk.length;
      if (size < PIECE_BYTES) continue;
      const piece = Buffer.concat(gathered);
      [gathered, size] = [[], 0];
      yield piece;
    }
  } catch (cause) {
    // The reader gets the bytes before a fault, as it would in one thread.
    if (size > 0) yield Buffer.concat(gathered);
    throw cause;
  }
  if (size > 0) yield Buffer.concat(gathered);
}

/** The calling thread's side. */
export class SourceLender {
  private readonly sources: Source[] = [];
  private readonly passes = new Map<string, AsyncGenerator<Buffer, undefined>>();

  lend(source: Source): LentSource {
    const { name, size, findings } = source;
    const file = isFileSource(source) ? { path: source.path, state: source.state } : undefined;
    return { name, size, findings, file, number: this.sources.push(source) - 1 };
  }

  readonly host: SourceHost = {
    piece: async (number, pass) => {
      const key = `${number} ${pass}`;
      const pieces = this.passes.get(key) ?? inPieces((this.sources[number] as Source).chunks());
      this.passes.set(key, pieces);
      return (await pieces.next()).value;
    },
    progress: async (number, progress) => {
      const source = this.sources[number] as Source;
      if (isFileSource(source)) source.onProgress?.(progress);
    },
  };

  /** Takes what the task has found out about each source, in the order in which they were lent. */
  keep(found: readonly Source['findings'][]): void {
    for (const [i, findings] of found.entries())
      for (const [name, value] of findings ?? []) this.sources[i]?.findings?.set(name, value);
  }

  async close(): Promise<void> {
    for (const pieces of this.passes.values()) await pieces.return(undefined);
  }
}

/** The task's side. */
export function borrow({ name, size, number, file, findings = new Map() }: LentSource, host: SourceHost): Source {
  if (file) {
    const onProgress = (progress: Progress): void => void host.progress(number, progress).catch(() => {});
    return { ...fileInState(file.path, file.state, { name, onProgress }), findings };
  }
  let passes = 0;
  async function* chunks(): AsyncIterable<Buffer> {
    const pass = ++passes;
    const asked: Promise<Uint8Array | undefined>[] = [];
    // Most passes only look at the start of the file, so nothing is asked for ahead of the first piece.
    for (let ahead = 0; ; ahead = PIECES_AHEAD) {
      while (asked.length <= ahead) {
        const piece = host.piece(number, pass);
        // Its failure is thrown when its turn comes.
        piece.catch(() => {});
        asked.push(piece);
      }
      const bytes = await asked.shift();
      if (!bytes) return;
      yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    }
  }
  return { name, size, findings, chunks };
}
