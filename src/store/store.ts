import type { Counts } from '../model/change.js';
import type { Feature, Ref } from '../model/feature.js';
import type { Box } from '../model/geometry.js';
import type { Problem, Report } from '../model/problem.js';

/** What a revision says about one feature. */
export interface Draft extends Ref {
  /** Absent: deleted. */
  readonly feature?: Feature;
  /** The features that this one refers to. `users` answers the reverse question. */
  readonly uses?: readonly Ref[];
  /** Nobody edited it: it follows a point that it refers to. */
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

/** A consistent view of the store. Lists of answers are in the order of their questions. Streams come in batches. */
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
  /** At least every feature whose extent meets the box, once each, and few others. */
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

/** Reads what it has written. Nothing of it is visible to others, or survives a crash, until `write` resolves. */
export interface StoreWriter extends StoreReader {
  /** Adds versions to revision `head + 1`. A feature put again in one revision replaces its version there.
   * `fresh` vouches that none of them has any version yet, which saves looking. */
  put(drafts: readonly Draft[], fresh?: boolean): Promise<void>;
  /** Closes revision `head + 1`, and makes it the head. Required after `put`. */
  seal(info: RevisionInfo): Promise<number>;
  /** An undefined value removes the record. `fresh` vouches that none of the keys is there yet. */
  setRecords(
    table: string,
    records: readonly (readonly [key: string, value: unknown])[],
    fresh?: boolean,
  ): Promise<void>;
  /** Takes back everything written so far. The writer stays usable. */
  discard(): Promise<void>;
}

/** `command`: one has run. `connected`: anything may have happened unheard. */
export type News = 'change' | 'command' | 'connected';

/** What a store adds that several processes can have open at once. */
export interface Sharing {
  /** Hears of every new revision, and of what anyone announces, until the store is closed. */
  listen(hear: (news: News) => void): void;
  announce(news: News): Promise<void>;
  /** Runs `work`, unless another listener is at work under that name. A lost connection ends the protection. */
  alone(name: string, work: () => Promise<void>): Promise<boolean>;
  /** Brings indexes up to date, and what other programs see of the features. Says what stands in the way. */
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
