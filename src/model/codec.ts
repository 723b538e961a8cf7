import type { Change, Op } from './change.js';
import type { Feature, Ref } from './feature.js';
import type { FieldEdit } from './field.js';
import type { Geometry } from './geometry.js';
import type { Json, Named } from './json.js';
import type { Loss } from './messages/losses.js';
import type { Place, Report } from './problem.js';
import type { Scratch } from './scratch.js';
import type { ObjectVersion } from './version.js';

/** The bytes of one file. Each call of `chunks` starts again from the beginning. */
export interface Source {
  readonly name: string;
  /** In bytes, where that is known without reading them. */
  readonly size?: number;
  /** Pass `borrowed` if each chunk is no longer needed once the next is requested. Its buffer may then be reused. */
  chunks(borrowed?: boolean): AsyncIterable<Buffer>;
  /**
   * A cache for what a reader has found out about these bytes, so that a second pass need not repeat the work. It is
   * copied between threads, so it holds plain data only.
   */
  readonly findings?: Map<string, unknown>;
  /** The path, if the bytes are a plain file on this machine. Codecs use `DataFile.localPath` instead. */
  readonly path?: string;
}

/** A source that can also be read from the middle, as an archive needs. */
export interface SizedSource extends Source {
  readonly size: number;
  chunks(borrowed?: boolean, start?: number): AsyncIterable<Buffer>;
}

/** What a codec reads. It is the same whether the file came loose or packed, or was held in the store. */
export interface DataFile extends Source {
  /** The companions that came with it, by the endings that its format declares in the registry. */
  readonly companions: ReadonlyMap<string, Source>;
  /**
   * A path for a library that opens files itself, with the companions beside it. It may be the user's own file, so
   * write nothing there. A copy is removed when the input is closed: hold the file open only while `read` runs, or
   * while the entries are iterated.
   */
  localPath(): Promise<string>;
}

/** What a file says about one feature. */
export interface Entry {
  /** With the mark `delete`, it may hold no more than the kind and the ID. */
  readonly feature: Feature;
  readonly mark?: Op;
  /** Old states of the feature. A writer gets the one that an update replaces, or a whole history, oldest first. */
  readonly earlier?: readonly Feature[];
  /** The file marks the record as a drawing aid, which a receiver may leave out. */
  readonly auxiliary?: boolean;
  readonly line?: number;
  /** The digest that the `RecordFilter` returned for the record's bytes. */
  readonly digest?: Digest;
  /** This record is partial, although the format's records are normally whole: fields that it omits are unchanged. */
  readonly partial?: boolean;
  /** The hub's mark of the version that it sent. It travels with the record, but is never part of the feature. */
  readonly stamp?: string;
  /** Set by the hub, not by readers: the line of an earlier record of the file that has the same kind and ID. */
  readonly repeatsLine?: string;
}

/** What a stamp looks like. `sync/replica/stamps.ts` says what its parts mean. */
export const STAMP_FORM = /^(F|T\d{1,9})\.(\d{1,9})\.(\d{1,9})\.(\d{1,9})\.[0-9a-f]{8}$/;

export function entryOf(change: Change): Entry {
  if (change.op === 'insert') return { feature: change.after, mark: 'insert' };
  return { feature: change.after ?? change.before, mark: change.op, earlier: [change.before] };
}

/** Context, dictionaries and metadata, as named items, so that headers compare and merge item by item. */
export type Header = Named<string>;

/** The two files of a check-out: the features lent for writing, and the read-only context. */
export type Role = 'writable' | 'context';

/** What a file says about itself. */
export interface Envelope {
  readonly header: Header;
  readonly role?: Role;
  /** The ID of the check-out that the file belongs to, where the format has a place for such a hint. */
  readonly transaction?: string;
  /** As `EPSG:n`. A reader gives it only where the file itself names one. */
  readonly crs?: string;
  /** The file's version, in a format that numbers corrected files. A lower one never overwrites a higher. */
  readonly fileVersion?: number;
  /** The format that the header belongs to, where a lossless file carries another's. */
  readonly headerFormat?: string;
}

export interface Reading extends Envelope {
  readonly encoding: string;
  /** The file names a CRS by a name that we cannot tell, and that the hub's own header does not have. */
  readonly unknownCrs?: string;
  /** The file has no coordinates, so it fits into one delivery with files in any CRS. */
  readonly lacksCoordinates?: boolean;
  /** The file says that it has only a part of its sender's data. So it is no snapshot, whatever the agreement says. */
  readonly isExcerpt?: boolean;
  /** The kinds that have a layer in the file, even an empty one. Absent in a format without layers. */
  readonly kinds?: readonly string[];
  /**
   * The kinds whose IDs are row numbers, which each editor's database counts up on its own. `reused`: it gives the
   * number of a deleted last row to the next new one, as SQLite does without AUTOINCREMENT.
   */
  readonly rowNumbers?: ReadonlyMap<string, 'unique' | 'reused'>;
  /**
   * For a file that is one of the layers that we wrote, where a kind may have several: its kind, and its number among the
   * `count` layers of that kind. A delivery has the kind only if it has them all.
   */
  readonly layer?: { readonly kind: string; readonly number: number; readonly count: number };
  /** Set if this file holds more than its format usually does. Its records are then compared by this codec. */
  readonly codec?: Codec;
  /** Batches of some hundred entries. Iterate once. */
  readonly entries: AsyncIterable<readonly Entry[]>;
}

export interface Limits {
  readonly recordBytes: number;
  readonly depth: number;
}

export const DEFAULT_LIMITS: Limits = { recordBytes: 128 * 1024 * 1024, depth: 100 };

/** 64 bits of a hash of a record's bytes. */
export type Digest = bigint;

/**
 * Is called with the raw bytes of a record before it is parsed. Returns their digest, or undefined to skip the record.
 * It may be called twice for the same bytes, or for bytes that turn out not to be one record.
 */
export type RecordFilter = (raw: Uint8Array) => Digest | undefined;

/**
 * Returns the filter for the records that follow. `context` must cover everything apart from a record's bytes that its
 * meaning depends on, such as the encoding.
 */
export type RecordFilters = (context: string) => RecordFilter;

/** What the hub has, as the sender of a file sees it. It is for a reader whose file may have lost names or spellings. */
export interface KnownFeatures {
  readonly columns: WriteOptions['columns'];
  kinds(): Promise<string[]>;
  find(refs: readonly Ref[]): Promise<(Feature | undefined)[]>;
  /** Up to some hundred features of a kind. */
  sample(kind: string): Promise<Feature[]>;
}

/** One line of an answer: the feature that was announced as `external` has got the sender's `id`. */
export interface AssignedId extends Pick<Place, 'file' | 'line'> {
  readonly external: string;
  readonly id: string;
}

/** For a format whose receiver gives each new feature an ID of its own, and tells it in an answer. */
export interface IdAssignment {
  /** The property that has the name under which a feature is announced. An insert with that name as its ID has no other. */
  readonly property: string;
  /** False if the view already has an ID of the receiver's, or if its kind gets no answer. */
  needsId(view: Feature): boolean;
}

export interface ReadOptions {
  /** Given for a delivery. Takes the file's answer, in batches, while the entries are iterated. */
  readonly takeIds?: (assigned: readonly AssignedId[]) => Promise<void>;
  /** Given for a delivery. */
  readonly known?: KnownFeatures;
  /** The kind of a table that would otherwise take the name of its file. */
  readonly kind?: string;
  /** For a file whose layers have different systems. Returns undefined if one of the two is not known. */
  readonly converter?: (from: string, to: string) => ((feature: Feature) => Feature) | undefined;
  /** Used only by a format with `plainRecords`. */
  readonly filters?: RecordFilters;
  /**
   * Takes warnings, and errors that spoil one record: the reader skips that record and goes on, so that one
   * receipt lists every fault. Where it cannot go on, it throws a `refused` GeodeltaError.
   */
  readonly report: Report;
  readonly scratch: Scratch;
  readonly limits: Limits;
  /** A property identifies the records, so a reader that finds their own IDs not unique may leave those out. */
  readonly hasKeys?: boolean;
  /**
   * The file may be an edited copy of one that the hub wrote, and the hub makes sense of what editors do to those. So
   * hand on each record whose ID is repeated, and give a row of ours that has lost its kind the kind `UNKNOWN_KIND`.
   */
  readonly editedCopy?: boolean;
  /** Makes a warning of each checksum that does not fit. */
  readonly ignoreChecksums?: boolean;
  /** Overrides what the file declares. */
  readonly encoding?: string;
  /** The header that the hub has stored for this format, to use if the file omits its declarations. */
  readonly header?: Header;
}

export const VALUE_TYPES = ['text', 'integer', 'number', 'date', 'boolean'] as const;
export type ValueType = (typeof VALUE_TYPES)[number];

/** What the rules say of one property. */
export interface ColumnRule {
  readonly type?: ValueType;
  readonly values?: readonly string[];
  readonly required?: boolean;
}

/** The last change of a feature in the hub, which may be its delete. */
export interface LastChange {
  readonly time: string;
  readonly version?: ObjectVersion;
}

export interface WriteOptions extends Envelope {
  /** For a format that dates its records, or whose links name versions. Absent where no hub writes the file. */
  readonly lastChanges?: (refs: readonly Ref[]) => Promise<(LastChange | undefined)[]>;
  /** By kind and property, in the receiver's words. */
  readonly columns?: ReadonlyMap<string, ReadonlyMap<string, ColumnRule>>;
  /** The scale of the coordinates, for a format that gives its lettering a size. Absent: 1. */
  readonly unitsPerMetre?: number;
  /** The outline of a check-out, in the file's coordinates. Only for a format with `embedsContext`. */
  readonly area?: Geometry;
  /** The read-only features of a check-out. Only for a format with `embedsContext`. Iterate once. */
  readonly context?: Entries;
  /**
   * Some features of each kind that may be drawn in a check-out, though none of it is lent. They are not written, but show
   * what its empty layer must be like. Iterate once.
   */
  readonly examples?: Entries;
  /** By kind, the file version to write instead of the header's. */
  readonly fileVersions?: ReadonlyMap<string, number>;
  /** If an error is reported, the whole file is discarded. */
  readonly report: Report;
  readonly scratch: Scratch;
  /** The output's extension, in lower case and with its dot, for a format that has several forms. */
  readonly extension?: string;
}

/** What a format can express. */
export interface Abilities {
  /** A file can say insert, update or delete. */
  readonly marks: boolean;
  /** Records are partial: a field that a record omits is unchanged, not removed. */
  readonly partialRecords: boolean;
  /** An empty value is the same as none. */
  readonly blankIsAbsent: boolean;
  /** A file can hold earlier states of a feature. */
  readonly oldStates: boolean;
  /** A vertex can take its position from a point feature. */
  readonly references: boolean;
  /** Each record can be parsed on its own, so one whose bytes are already known can be skipped. */
  readonly plainRecords?: boolean;
  /** Handing its features over from the worker thread would cost more than parsing them there saves. */
  readonly parsesInPlace?: boolean;
  /** It holds any feature, and any format's header. */
  readonly lossless?: boolean;
  /** A record without an ID is identified by its content alone, so an edited one counts as another feature. */
  readonly contentIsIdentity?: boolean;
  /** Records usually have no ID, so one without an ID may match any feature, even one that has an ID in the hub. */
  readonly losesIds?: boolean;
  /** Properties that name a feature, and so weigh more when records without IDs are matched. */
  readonly labels?: readonly string[];
  /** Change marks are ordinary columns, so a partner's editor keeps the hub's mark on a record that it changes. */
  readonly stickyMarks?: boolean;
  /** Where a record keeps its stamp: in a column that the codec handles, or in a property that the agreement names. */
  readonly stamps?: 'column' | 'property';
  /** The writable file of a check-out also shows its area and its read-only features, which the reader passes over. */
  readonly embedsContext?: boolean;
  /** Editors change the file itself and save it whole. So in a loan's file, a row that is gone has been deleted. */
  readonly editedInPlace?: boolean;
  /** Editors take features apart and drop their IDs, so a record without an ID may be one shape of a lent feature. */
  readonly looseShapes?: boolean;
  /** The header lists the file's kinds and properties, so a partner that sees only part of the data gets none. */
  readonly headerIsSchema?: boolean;
  /** Each layer is a file of its own, so `write` gives a zip where the data needs several. */
  readonly layerFiles?: boolean;
  /** Its specification has coordinates in metres. */
  readonly metresOnly?: boolean;
  /** The CRS of a file that names none. `only`: it can have no other. */
  readonly crs?: { readonly usual: string; readonly only: boolean };
}

/** Called for each thing that a format cannot hold, such as heights. */
export type Lose = (what: Loss) => void;

export interface Codec {
  /** Tells the `codec` of a `Reading` from its format's usual one. */
  readonly variant?: string;
  /** Every codec that its `Reading` may have. A reading from another thread names its codec, which is found here. */
  readonly variants?: readonly Codec[];
  readonly abilities: Abilities;
  readonly idAssignment?: IdAssignment;
  /** The codec for a partner whose agreement has a section for this format. It gets that section's parsed value. */
  configure?(settings: Json): Codec;
  /** The extension of the files that we name, where the settings make it another than the format's first. */
  readonly extension?: string;
  /** Reads only the file's envelope. The records are read as `entries` is iterated. */
  read(file: DataFile, options: ReadOptions): Promise<Reading>;
  /** Takes features that `project` made. */
  write(entries: AsyncIterable<readonly Entry[]>, options: WriteOptions): AsyncIterable<Buffer>;
  /**
   * The feature as this format holds it, or undefined where it cannot at all.
   * Laws: reading what was written of a projection gives an equal feature, and projecting again changes nothing.
   */
  project(feature: Feature, lose: Lose): Feature | undefined;
  /** Turns an edit of the projection of `stored` into edits of `stored`, where `project` renamed or recast fields. */
  restore(edit: FieldEdit, stored: Feature): FieldEdit[];
  /**
   * A returned record without what programs do to one that nobody has edited.
   * @param sent What the sender had of the feature. Absent: it is not yet known which feature the record is.
   */
  reconcile?(record: Feature, sent: Feature | undefined): Feature;
  /** The kind that a written feature is read as once a program has dropped its ID. */
  bareKind?(feature: Feature): string;
  /** Whether a header item is needed to understand the features, and so outlasts its file. Absent: all are. */
  isShared?(item: string): boolean;
  /** Whether a file in an inbox has been written to its end, with all the companions that it needs. */
  isComplete(file: SizedSource, companions: ReadonlyMap<string, SizedSource>): Promise<boolean>;
  /** The digest in the ID that its reader makes for a record without one. Absent: `versionOf`. */
  digest?(feature: Feature): string;
  /** The nearest text that can be written, where the format cannot hold every text. */
  transliterate?(text: string): string;
  /** The authorisation document for a file, where the format defines one. */
  authorisation?(source: Source, options: ReadOptions): Promise<{ data: Json; lines: string[] }>;
}

export type Entries = AsyncIterable<readonly Entry[]>;
