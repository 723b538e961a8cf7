import { stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import type { Entries, Entry } from '../../model/codec.js';
import { GeodeltaError } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { withScratch } from '../../store/scratch.js';
import { Problems } from '../base/problems.js';
import { DigestSet, MOST_DIGESTS, NO_DIGEST, newCollection, newSalt } from '../io/digest-set.js';
import type { Input } from '../io/input.js';
import type { FileWork } from '../io/work.js';

/*
 * Compares two files without the records that they have in common, byte for byte. Two things go on at once:
 *
 *   this thread   parses the whole old file, so that a fault in a common record is still found
 *   the worker    1. digests the records of the new file, without parsing them
 *                 2. reads the old file, and skips the records that have one of those digests
 *                 3. reads the new file, and skips the records that step 2 has skipped
 *
 * Only the parsing shows whether a record may be skipped: one whose meaning depends on other records gets no digest.
 * So the worker assumes that all may be, and steps 2 and 3 are repeated if that turns out to be wrong.
 */

export type Compare<T> = (before: Input, after: Input) => Promise<T>;

/** A change mark in a file that is read as a whole state. It gets a warning, so its record is never skipped. */
export const hasIgnoredMark = ({ mark, earlier }: Entry): boolean => !!mark && mark !== 'insert' && !earlier;

/** The least that a record takes of a file, even of a packed one. Any records beyond that many are simply parsed. */
const RECORD_BYTES = 4;

const isRefusal = (cause: unknown): boolean => cause instanceof GeodeltaError && cause.category === 'refused';

async function readToEnd({ entries }: Input): Promise<void> {
  for await (const _ of entries);
}

/** The reading of the whole old file, which goes on in the background. */
class FullReading {
  /** The digests of the records that may be skipped. */
  private readonly digests = new DigestSet();
  private isStopped = false;
  private rest: Promise<void> = Promise.resolve();

  constructor(readonly input: Input) {}

  private note(batch: readonly Entry[]): void {
    for (const entry of batch) {
      if (entry.digest === undefined || hasIgnoredMark(entry)) continue;
      if (this.digests.size < MOST_DIGESTS) this.digests.push(entry.digest);
    }
  }

  /** Returns false if none of the first records may be skipped, as in a file without IDs. */
  async start(): Promise<boolean> {
    const batches = this.input.entries[Symbol.asyncIterator]();
    const readBatch = async (): Promise<boolean> => {
      const next = await batches.next();
      if (!next.done) this.note(next.value);
      return !next.done;
    };
    await readBatch();
    if (this.digests.size === 0) return false;
    this.rest = (async () => {
      while (!this.isStopped && (await readBatch()));
    })();
    // A failure is thrown by `skippable`.
    this.rest.catch(() => {});
    return true;
  }

  /** Waits for the end of the file, and tells for each digest whether its record may be skipped. */
  async skippable(digests: BigUint64Array): Promise<Uint8Array> {
    await this.rest;
    this.digests.seal();
    const flags = new Uint8Array(digests.length);
    for (let i = 0; i < flags.length; i++) flags[i] = this.digests.match(digests[i] as bigint) ? 1 : 0;
    return flags;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.rest.catch(() => {});
    await this.input.close();
  }
}

interface Files {
  readonly work: FileWork;
  readonly oldFile: string;
  readonly newFile: string;
  readonly salt: string;
}

/** Steps 2 and 3, and what they have found. */
class Remainders {
  readonly problems = new Problems();
  /** For each of the new file's digests, 1 if its record was skipped in the old file. */
  skipped = new Uint8Array(0);
  private readonly known: DigestSet;
  private before: Input | undefined;
  private after: Input | undefined;

  constructor(
    private readonly files: Files,
    digests: BigUint64Array,
  ) {
    this.known = new DigestSet(digests.length);
    this.known.pushAll(digests);
    this.known.seal();
  }

  private open(file: string): Promise<Input> {
    const { work, salt } = this.files;
    return work.open(file, {
      problems: this.problems,
      inThread: 'few-records',
      filters: { salt, known: this.known.shared },
    });
  }

  /** A filter skips the digests that are not matched yet. So the marks are inverted, to skip just the common ones. */
  private async *newEntries(): Entries {
    const { matched } = this.known.shared;
    this.skipped = new Uint8Array(matched);
    for (let i = 0; i < matched.length; i++) matched[i] = 1 - (matched[i] as number);
    this.after = await this.open(this.files.newFile);
    yield* this.after.entries;
  }

  /** `heading` is an earlier reading of the new file. The new one may begin only once the old file has been read. */
  async compareWith<T>(compare: Compare<T>, heading: Input): Promise<T> {
    this.before = await this.open(this.files.oldFile);
    return compare(this.before, { ...heading, entries: this.newEntries() });
  }

  /** Whether the new file lacks a skipped record after all, or has another record with the key of one. */
  async clashesWith(whole: Input): Promise<boolean> {
    if (!this.after || this.known.shared.matched.includes(0)) return true;
    for await (const batch of this.after.seen.entries())
      if (batch.some(([key]) => this.before?.seen.get(key) === undefined && whole.seen.get(key) !== undefined))
        return true;
    return false;
  }
}

async function digestNewFile({ work, newFile, salt }: Files): Promise<{ heading: Input; digests: BigUint64Array }> {
  const room = Math.min(MOST_DIGESTS, Math.ceil((await stat(newFile)).size / RECORD_BYTES));
  const collection = newCollection(room);
  const filters = { salt, collection };
  const heading = await work.open(newFile, { problems: new Problems(), inThread: 'few-records', filters });
  await readToEnd(heading);
  return { heading, digests: collection.digests.subarray(0, collection.count[0]) };
}

async function compareBeside<T>(whole: FullReading, files: Files, compare: Compare<T>): Promise<T | undefined> {
  const { work, newFile } = files;
  const { heading, digests } = await digestNewFile(files);
  let remainders = new Remainders(files, digests);
  let result = await remainders.compareWith(compare, heading);
  const skippable = await whole.skippable(digests);
  if (work.problems.failed) return undefined;
  if (remainders.skipped.some((skipped, i) => skipped && !skippable[i])) {
    remainders = new Remainders(
      files,
      digests.map((digest, i) => (skippable[i] ? digest : NO_DIGEST)),
    );
    result = await remainders.compareWith(compare, heading);
  }
  if (remainders.problems.failed || (await remainders.clashesWith(whole.input))) return undefined;
  // A warning about a common record holds for the new file too, with a line of its own.
  if (work.problems.list().length + remainders.problems.list().length > 0) await readToEnd(await work.open(newFile));
  return work.problems.failed ? undefined : result;
}

/**
 * Calls `compare`, perhaps twice, with the two files less their common records. It must read the old one to its end
 * first. The warnings of both whole files go to `work.problems`.
 *
 * Returns undefined if either file has an error, or if skipping would be unsafe or useless. The caller must then compare
 * the files in full, which also gives the errors.
 */
export function compareWithoutCommonRecords<T>(
  work: FileWork,
  oldFile: string,
  newFile: string,
  compare: Compare<T>,
): Promise<T | undefined> {
  const files = { work, oldFile, newFile, salt: newSalt() };
  // A table must not be written while it moves to disk, so readings that take turns cannot share their scratch space.
  const run = async (scratch: Scratch): Promise<T | undefined> => {
    const whole = new FullReading(await work.open(oldFile, { scratch, filters: { salt: files.salt } }));
    try {
      return (await whole.start()) ? await compareBeside(whole, files, compare) : undefined;
    } finally {
      await whole.stop();
    }
  };
  return withScratch(tmpdir(), run).catch((cause) => {
    if (isRefusal(cause)) return undefined;
    throw cause;
  });
}
