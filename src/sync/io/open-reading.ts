import type { Codec, Entry, Reading, ReadOptions, Source } from '../../model/codec.js';
import type { FileSet } from './companions.js';

/** A reading that can be left at any point. */
export interface OpenReading extends Reading {
  /** Ends the reader, and every pass over the files that it has left unfinished. */
  close(): Promise<void>;
}

/** Starts a codec on a set of files, in the thread that calls this. */
export async function openReading(
  codec: Codec,
  { main, companions }: FileSet,
  localPath: () => Promise<string>,
  options: ReadOptions,
): Promise<OpenReading> {
  const passes: AsyncIterator<Buffer>[] = [];
  let batches: AsyncIterator<readonly Entry[]> | undefined;
  const closable = (file: Source): Source => ({
    name: file.name,
    size: file.size,
    findings: file.findings,
    chunks(borrowed) {
      const pass = file.chunks(borrowed)[Symbol.asyncIterator]();
      passes.push(pass);
      return { [Symbol.asyncIterator]: () => pass };
    },
  });
  const close = async (): Promise<void> => {
    await batches?.return?.();
    for (const pass of passes.splice(0)) await pass.return?.();
  };
  try {
    const others = new Map([...companions].map(([ending, file]) => [ending, closable(file)]));
    const reading = await codec.read({ ...closable(main), companions: others, localPath }, options);
    const start = (): AsyncIterator<readonly Entry[]> => {
      batches = reading.entries[Symbol.asyncIterator]();
      return batches;
    };
    return { ...reading, entries: { [Symbol.asyncIterator]: start }, close };
  } catch (cause) {
    await close();
    throw cause;
  }
}
