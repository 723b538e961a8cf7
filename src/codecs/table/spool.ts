import { appendFile, open } from 'node:fs/promises';
import type { Scratch } from '../../model/scratch.js';

/** So much text waits in memory, for all lists together. A small file therefore never touches the disk. */
const MEMORY_LENGTH = 2 * 1024 * 1024;
const BATCH = 200;

/** A list of JSON values that is added to, and then read in order. */
export interface SpoolList<T> {
  add(item: T): void;
  batches(): AsyncIterable<T[]>;
}

interface Parts {
  /** The items that are not yet in the file, as JSON. */
  waiting: string[];
  /** Where the others are in the file. Each piece has one item a line. */
  readonly pieces: [offset: number, length: number][];
}

function* parsed<T>(lines: readonly string[]): Generator<T[]> {
  for (let at = 0; at < lines.length; at += BATCH)
    yield lines.slice(at, at + BATCH).map((line) => JSON.parse(line) as T);
}

/** Keeps several lists in one scratch file. A scratch table would sort them, which takes far more time and memory. */
export class Spool {
  private readonly lists: Parts[] = [];
  private path: string | undefined;
  private fileBytes = 0;
  private waitingLength = 0;

  constructor(private readonly scratch: Scratch) {}

  list<T>(): SpoolList<T> {
    const parts: Parts = { waiting: [], pieces: [] };
    this.lists.push(parts);
    return {
      add: (item) => {
        const json = JSON.stringify(item);
        parts.waiting.push(json);
        this.waitingLength += json.length;
      },
      batches: () => this.batches(parts),
    };
  }

  /** Moves the lists to disk if they have grown large. Await it between batches. */
  async settle(): Promise<void> {
    if (this.waitingLength < MEMORY_LENGTH) return;
    this.path ??= await this.scratch.file();
    for (const parts of this.lists.filter(({ waiting }) => waiting.length > 0)) {
      const bytes = Buffer.from(parts.waiting.join('\n'));
      await appendFile(this.path, bytes);
      parts.pieces.push([this.fileBytes, bytes.length]);
      parts.waiting = [];
      this.fileBytes += bytes.length;
    }
    this.waitingLength = 0;
  }

  private async *batches<T>({ pieces, waiting }: Parts): AsyncIterable<T[]> {
    const file = this.path === undefined ? undefined : await open(this.path);
    try {
      for (const [offset, length] of pieces) {
        const bytes = Buffer.allocUnsafe(length);
        await file?.read(bytes, 0, length, offset);
        yield* parsed<T>(bytes.toString().split('\n'));
      }
    } finally {
      await file?.close();
    }
    yield* parsed<T>(waiting);
  }
}
