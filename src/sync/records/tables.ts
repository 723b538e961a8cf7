import type { Change } from '../../model/change.js';
import type { Header } from '../../model/codec.js';
import { type Feature, type Ref, refOfKey } from '../../model/feature.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { Announcement } from './assigned-id.js';
import type { Conflict, Overruled } from './conflict.js';
import type { Derivation, KnownPiece } from './lineage.js';
import type { DigestPage, FeedRecord, KnownFile, PartnerRecord } from './partner.js';
import type { Receipt } from './receipt.js';
import type { Renumbering } from './renumbering.js';
import type { EarlierLoan, Loan, RecordBase, ReplicaState } from './replica.js';
import type { Review } from './review.js';
import { Table } from './table.js';
import type { Token } from './token.js';
import type { HeldEdit, HeldRecord, KeyMeaning, TransactionRecord } from './transaction.js';

/*
 * The hub's bookkeeping. The tables' stored names and shapes are part of the store's format, so changing one needs a
 * new format version and a migration. "Feature" in a key is `keyOf`, by the hub's IDs.
 */

/** The format and CRS of the first delivery, which are the store's defaults from then on. */
export interface Origin {
  readonly format?: string;
  readonly crs?: string;
}

/** Key: none. */
export const origin = new Table<Origin>('origin');
/** Key: what is counted. */
export const counters = new Table<number>('counters');
/** Key: format, revision. */
export const headers = new Table<{ revision: number; header: Header }>('headers');
/** Key: partner. The operator's name is empty, here and below. */
export const partners = new Table<PartnerRecord>('partners');
/**
 * Key: partner, feature. A missing row may stand for `PartnerRecord.founded`, so read this table with `replicasOf`.
 * Null means that the partner has no replica, even if `founded` would imply one.
 */
export const replicas = new Table<ReplicaState | null>('holdings');
/** Key: partner, feature. What the next feed must look at, though the feature itself has not changed. */
export const pendingFeed = new Table<true>('owed');
/** Key: partner, feature. Value: the partner's ID for it. */
export const aliases = new Table<string>('aliases');
/** Key: partner, feature. For a partner that gives its own IDs: see `replica/announcements.ts`. */
export const announcements = new Table<Announcement>('announcements');
/** Key: partner, feature. The announcements that have no answer yet. */
export const unanswered = new Table<true>('unanswered');
/** Key: partner, the name under which a feature was announced. Value: the feature. */
export const byExternalId = new Table<string>('external-ids');
/** Key: partner, an ID that it has given. Value: the feature. */
export const byAssignedId = new Table<string>('assigned-ids');
/** Key: kind, property, value. The features that have had that value, the latest last. */
export const keyOwners = new Table<readonly string[]>('key-owners');
/** Key: kind, property. The revision that `keyOwners` has reached. */
export const keyCursors = new Table<number>('key-cursors');
/** How many features have a value now, and the IDs of a few of them. */
export interface ValueHolders {
  readonly count: number;
  readonly ids: readonly string[];
}
/** Key: a `unique` rule, a value. See `rules/value-index.ts`. */
export const valueHolders = new Table<ValueHolders>('value-holders');
/** Key: a `unique` rule. The revision that `valueHolders` reflects. */
export const valueCursors = new Table<number>('value-cursors');
/** Key: partner, feature. Its copy spells a link of the feature with an outdated key, so the next feed sends it. */
export const staleLinks = new Table<true>('stale-links');
/**
 * Key: partner, check-out (empty for the feed). The number of the first file whose links were written as the partner's
 * keys. Earlier files had the hub's IDs in their links.
 */
export const keyedCopies = new Table<number>('keyed-copies');
/** Key: partner, kind, digest of a view. The hub's IDs of the features that have looked like that to the partner. */
export const identities = new Table<readonly string[]>('identities');
/** Key: feature. The highest version of a file that had a record of it. */
export const fileVersions = new Table<number>('editions');
/** Key: kind. The highest version of a file that was delivered, and the head at that time. */
export const kindFileVersions = new Table<{ number: number; revision: number }>('kind-editions');
/** Key: revision. By kind, how many revisions up to this one have touched it since that version. */
export const kindCorrections = new Table<readonly (readonly [kind: string, count: number])[]>('kind-corrections');
/** Key: kind. The names of the properties and links that its features have had. Kinds of older stores may lack a row. */
export const kindColumns = new Table<readonly string[]>('kind-columns');
/** Key: partner, number of the page. */
export const digestPages = new Table<DigestPage>('memos');
/** Key: the same as in `digestPages`. */
export const digestGaps = new Table<string>('memo-gaps');
/** Key: partner, number. */
export const feeds = new Table<FeedRecord>('feeds');
/**
 * Key: partner, file name. Outgoing files that are committed, but may not have been renamed into place yet. A string
 * value is the unique part of the temporary name.
 */
export const outgoing = new Table<true | string>('outgoing');
/** Key: number. */
export const deliveries = new Table<Receipt>('deliveries');
/** Key: number. The refused deliveries that the owner has taken out of the inbox of the page. */
export const dismissed = new Table<true>('dismissed');
/** Key: a claim on a file in an inbox. Value: the delivery that it became. */
export const claims = new Table<number>('claims');
/** Key: partner, file hash. */
export const hashes = new Table<KnownFile>('hashes');
/** Key: transaction. */
export const transactions = new Table<TransactionRecord>('transactions');
/** Key: transaction. Those that are not yet committed or cancelled. */
export const active = new Table<true>('active');
/** Key: transaction, feature. */
export const loans = new Table<Loan>('loans');
/** Key: transaction, feature. What a returned check-out needs to be reopened: its loan, and the row that it replaced. */
export const returnedLoans = new Table<{ loan: Loan; earlier?: EarlierLoan }>('returned-loans');
/** Key: revision. The decision by which it was approved, or made as a revert. */
export const reviews = new Table<Review>('reviews');
/** Key: partner, feature. */
export const earlierLoans = new Table<EarlierLoan>('earlier-loans');
/** Key: feature. Value: the transaction that has it for writing. */
export const locks = new Table<string>('locks');
/** Key: transaction, number of the piece. The bytes of a held file, in base64. */
export const heldFiles = new Table<string>('held-files');
/** Key: transaction, feature. The merge bases of a held delivery, saved when it arrived. */
export const savedBases = new Table<readonly RecordBase[]>('pins');
/** Key: transaction, feature. */
export const heldEdits = new Table<HeldEdit>('held-edits');
/** Key: transaction, feature. */
export const heldRecords = new Table<HeldRecord>('held-records');
/** Key: transaction, the record's kind and ID. The features that a held snapshot has, or may have, under new IDs. */
export const heldRenumberings = new Table<Renumbering>('held-renumberings');
/** Key: transaction, a record under the sender's names, and for a link its target as spelled. */
export const heldKeys = new Table<KeyMeaning>('held-keys');
/** Key: transaction, feature. What a held file would change: see `Receipt.pending`. */
export const heldChanges = new Table<Change>('held-changes');
/** Key: transaction, feature, field or reason. */
export const conflicts = new Table<Conflict>('conflicts');
/** Key: feature. Old states that came in files with history, and that the hub never stored as versions. */
export const past = new Table<readonly Feature[]>('past');
/** Key: feature, delivery, field or reason. */
export const overruled = new Table<Overruled>('overruled');
/** Key: partner, a feature under the partner's names. The pieces that the partner has delivered under that ID. */
export const knownPieces = new Table<readonly KnownPiece[]>('pieces');
/** Key: feature, revision, the ID of the other feature. Each split, copy and join is here for both of its features. */
export const lineage = new Table<Derivation>('lineage');
/** Key: revision, the feature that was split, copied or absorbed, the ID of the other feature. */
export const lineageByRevision = new Table<Derivation>('revision-lineage');
/** Key: the SHA-256 of the secret. */
export const tokens = new Table<Token>('tokens');

export function within(owner: string, key: string): string {
  return `${owner}\0${key}`;
}

/** The features that a table lists within one partner or transaction. */
export async function* listedIn<T>(
  reader: StoreReader,
  table: Table<T>,
  owner: string,
  only: (value: T) => boolean | undefined = () => true,
): AsyncIterable<Ref[]> {
  const prefix = within(owner, '');
  for await (const batch of table.scan(reader, { prefix }))
    yield batch.filter(([, value]) => only(value)).map(([key]) => refOfKey(key.slice(prefix.length)));
}

export const lentForWriting = (reader: StoreReader, transaction: string): AsyncIterable<Ref[]> =>
  listedIn(reader, loans, transaction, (loan) => loan.writable);

/** A number as a key, padded with zeros so that keys sort in numeric order. */
export function ordinal(number: number): string {
  return String(number).padStart(10, '0');
}

export async function nextNumber(writer: StoreWriter, counted: 'deliveries' | 'transactions'): Promise<number> {
  const number = ((await counters.get(writer, counted)) ?? 0) + 1;
  await counters.set(writer, counted, number);
  return number;
}
