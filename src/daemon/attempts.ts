import { getHeapStatistics } from 'node:v8';
import { readNote, writeNote } from '../sync/base/notes.js';
import type { AttemptNote, Watch, Watchdog } from './watchdog.js';

/*
 * Keeps one file from ending the daemon at every start. Before the daemon reads a file, it notes that an attempt is
 * unfinished, and afterwards it takes that back. The supervisor adds a strike when the attempt runs out of memory or
 * time. A file with two strikes is not read again.
 *
 * Several partners' files may be under way when the daemon ends, and all of them get the strike. So a file with an
 * unfinished attempt is next tried alone, and its second strike is its own.
 */

const MOST_STRIKES = 2;
/** A crash in native code looks like a `kill -9` from outside, so it takes many of those to blame the file. */
const MOST_UNFINISHED = 10;

export interface NotedFile {
  readonly partner: string;
  readonly file: string;
  readonly version: string;
  readonly notePath: string;
}

export function earlierAttempts({ notePath, version }: NotedFile): AttemptNote {
  const note = readNote<AttemptNote>(notePath);
  return note?.version === version ? note : { version, unfinished: 0, strikes: 0 };
}

export function isHopeless({ strikes, unfinished }: AttemptNote): boolean {
  return strikes >= MOST_STRIKES || unfinished >= MOST_UNFINISHED;
}

/** The size at which the process has taken half of the memory that it can get. */
function dangerousBytes(): number {
  return process.memoryUsage.rss() + Math.min(getHeapStatistics().heap_size_limit, process.availableMemory()) / 2;
}

export class Attempts {
  private readonly running = new Set<Promise<unknown>>();
  /** Settles when the last file that is tried alone is done. */
  private alone: Promise<unknown> = Promise.resolve();
  private count = 0;

  constructor(private readonly watchdog: Watchdog) {}

  /** Runs a delivery under the supervisor's time limit. */
  async watched<T>(watch: Watch, work: () => Promise<T>): Promise<T> {
    const id = ++this.count;
    this.watchdog({ type: 'begin', id, watch, dangerousBytes: dangerousBytes() });
    try {
      return await work();
    } finally {
      this.watchdog({ type: 'end', id });
    }
  }

  /** Runs work that may need much memory, but never beside a file that is tried alone. */
  async shared<T>(work: () => Promise<T>): Promise<T> {
    for (let awaited: unknown; awaited !== this.alone; await awaited) awaited = this.alone;
    const running = work();
    this.running.add(running);
    try {
      return await running;
    } finally {
      this.running.delete(running);
    }
  }

  /** Runs work that reads a file in an inbox. */
  reading<T>(noted: NotedFile, work: () => Promise<T>): Promise<T> {
    const { partner, file, notePath: path } = noted;
    const before = earlierAttempts(noted);
    const attempt = async (): Promise<T> => {
      writeNote(path, { ...before, unfinished: before.unfinished + 1 });
      try {
        return await this.watched({ partner, file, note: { path, before } }, work);
      } finally {
        writeNote(path, before.unfinished > 0 ? before : undefined);
      }
    };
    if (before.unfinished === 0) return this.shared(attempt);
    const done = this.alone.then(() => Promise.allSettled(this.running)).then(attempt);
    this.alone = done.catch(() => {});
    return done;
  }
}
