import type { Counts } from '../model/change.js';
import type { Feature, Ref } from '../model/feature.js';
import type { Box } from '../model/geometry.js';
import type { Problem, Report } from '../model/problem.js';

/** The state of one feature, to be written in a revision. */
export interface Draft extends Ref {
  /** Absent: deleted. */
  readonly feature?: Feature;
  /** The features that this one refers to. `users` answers the reverse question. */
  readonly uses?: readonly Ref[];
  /** Nobody edited the feature. It changed only because a point that it refers to was moved. */
  readonly derived?: true;
}

export interface Version extends Draft {
  readonly revision: number;
  /** The revision of the version before this one. */
  readonly previous?: number;
}

export interface RevisionInfo extends Readonly<Counts> {
  /** ISO 8601, UTC. */
  readonly time: string;
  /** Null: the operator. */
  readonly sender: string | null;
  readonly action: 'import' | 'checkin' | 'revert';
  readonly file?: string;
  /** SHA-256 of the file, in hexadecimal. */
  readonly hash?: string;
  readonly transaction?: string;
  readonly reverts?: number;
}

export interface Revision extends RevisionInfo {
  readonly revision: number;
}

export interface RecordRange {
  readonly prefix?: string;
  readonly reverse?: boolean;
  readonly limit?: number;
}

/**
 * A consistent view of the store. A method that takes a list returns its results in the same order. Streams come in
 * batches.
 */
export interface StoreReader {
  /** The newest revision, or 0. */
  readonly head: number;
  /** How many features exist now. */
  readonly size: number;
  /** The newest version of each, which may be a delete. */
  newest(refs: readonly Ref[]): Promise<(Version | undefined)[]>;
  /** The version of each that was the newest at the given revision. */
  at(refs: readonly (Ref & { readonly revision: number })[]): Promise<(Version | undefined)[]>;
  /** Every kind that a feature has ever had. */
  kinds(): Promise<string[]>;
  /** The newest version of every feature that ever existed, kind by kind. */
  scan(kinds?: readonly string[]): AsyncIterable<Version[]>;
  /** Every feature whose extent intersects the box, once each. A few others may be included. */
  near(box: Box): AsyncIterable<Ref[]>;
  /** The features that have a version in revisions `first` to `last`, once for each such version. */
  touched(first: number, last: number): AsyncIterable<Ref[]>;
  /** For each, the existing features that use it. */
  users(refs: readonly Ref[]): Promise<Ref[][]>;
  revisions(numbers: readonly number[]): Promise<(Revision | undefined)[]>;
  /** Reads all that is stored, and reports where it departs from the store's own checksums and indexes. */
  audit(report: Report): Promise<void>;
  /** Records are the hub's bookkeeping: JSON values under text keys, in named tables. */
  records(table: string, keys: readonly string[]): Promise<unknown[]>;
  /** In the order of the keys' UTF-8 bytes. What is written meanwhile does not show. */
  scanRecords(table: string, range?: RecordRange): AsyncIterable<[key: string, value: unknown][]>;
}

/** A writer sees its own writes. Others do not, and nothing survives a crash, until `Store.write` resolves. */
export interface StoreWriter extends StoreReader {
  /**
   * Adds versions to revision `head + 1`. Putting a feature again in the same revision replaces its version there. Pass
   * `fresh` only if none of the features has any version yet: it skips the look-up.
   */
  put(drafts: readonly Draft[], fresh?: boolean): Promise<void>;
  /** Closes revision `head + 1`, and makes it the head. Required after `put`. */
  seal(info: RevisionInfo): Promise<number>;
  /**
   * An undefined value removes the record, and a `JsonText` stands for the value that it spells. Pass `fresh` only if
   * none of the keys exists yet.
   */
  setRecords(
    table: string,
    records: readonly (readonly [key: string, value: unknown])[],
    fresh?: boolean,
  ): Promise<void>;
  /** Removes every record whose key starts with the prefix. Memory does not grow with their number or size. */
  clearRecords(table: string, prefix?: string): Promise<void>;
  /** Rolls back everything written so far. The writer stays usable. */
  discard(): Promise<void>;
}

/**
 * A notification between processes. `change`: there is a new revision. `command`: a command has run. `connected`: the
 * listener has connected or reconnected, and may have missed others.
 */
export type News = 'change' | 'command' | 'connected';

/** The extra methods of a store that several processes can have open at once. */
export interface Sharing {
  /** Calls `hear` for every new revision and every `announce` of any process, until the store is closed. */
  listen(hear: (news: News) => void): void;
  announce(news: News): Promise<void>;
  /**
   * Runs `work` under a lock with this name, or returns false if another process has the lock. The lock is lost if the
   * connection is.
   */
  alone(name: string, work: () => Promise<void>): Promise<boolean>;
  /** Updates the indexes, and the SQL views that other programs read. Returns the problems that prevented that. */
  upkeep(crs: string | undefined): Promise<Problem[]>;
}

export interface Store {
  /** Absent: one process holds the store. */
  readonly sharing?: Sharing;
  /** Never waits for a writer. */
  read<T>(work: (reader: StoreReader) => Promise<T>): Promise<T>;
  /** One at a time; atomic and durable at any size. If `work` throws, nothing has changed. */
  write<T>(work: (writer: StoreWriter) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}
