import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Spool, type SpoolFile } from '../../model/spool.js';
import { temporaryFault } from '../../store/temporary.js';

/** The file is made only when the first bytes come. */
class LazyFile implements SpoolFile {
  private readonly folder = tmpdir();
  private readonly path = join(this.folder, `geodelta-${randomUUID()}`);
  private descriptor: number | undefined;

  append(bytes: Uint8Array): void {
    try {
      if (this.descriptor === undefined) {
        mkdirSync(this.folder, { recursive: true });
        this.descriptor = openSync(this.path, 'wx+', 0o600);
        // The system keeps a file without a name until it is closed, so even a killed process leaves nothing behind.
        rmSync(this.path);
      }
      for (let done = 0; done < bytes.length; ) done += writeSync(this.descriptor, bytes, done);
    } catch (cause) {
      throw temporaryFault(this.folder, cause);
    }
  }

  read(into: Uint8Array, position: number): void {
    for (let done = 0; done < into.length; ) {
      const count = readSync(this.descriptor as number, into, done, into.length - done, position + done);
      if (count === 0) throw new Error(`the temporary file ${this.path} has been cut short`);
      done += count;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}

/** Makes a spool that moves to a temporary file beyond this many bytes. */
export type SpoolMaker = (memoryBytes: number) => Spool;

/** Runs `work` with spools that overflow into the temporary folder, and closes their files afterwards. */
export async function withSpools<T>(work: (makeSpool: SpoolMaker) => Promise<T>): Promise<T> {
  const files: LazyFile[] = [];
  try {
    return await work((memoryBytes) => {
      const file = new LazyFile();
      files.push(file);
      return new Spool({ memoryBytes, file });
    });
  } finally {
    for (const file of files) file.close();
  }
}
