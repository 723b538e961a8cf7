import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import type { Scratch } from '../../model/scratch.js';
import { Spool, type SpoolFile } from '../../model/spool.js';

/** The file is made only when the first bytes come. */
class LazyFile implements SpoolFile {
  private descriptor: number | undefined;

  constructor(private readonly path: string) {}

  append(bytes: Uint8Array): void {
    this.descriptor ??= openSync(this.path, 'w+');
    for (let done = 0; done < bytes.length; ) done += writeSync(this.descriptor, bytes, done);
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

/** Runs `work` with spools that overflow into the scratch folder, and closes their files afterwards. */
export async function withSpools<T>(scratch: Scratch, work: (makeSpool: SpoolMaker) => Promise<T>): Promise<T> {
  const stem = await scratch.file();
  const files: LazyFile[] = [];
  try {
    return await work((memoryBytes) => {
      const file = new LazyFile(`${stem}-spool-${files.length}`);
      files.push(file);
      return new Spool({ memoryBytes, file });
    });
  } finally {
    for (const file of files) file.close();
  }
}
