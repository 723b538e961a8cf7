import type { Op } from '../../model/change.js';
import type { Digest } from '../../model/codec.js';
import type { Feature, Ref } from '../../model/feature.js';
import type { Report } from '../../model/problem.js';
import type { StoreWriter, Version } from '../../store/store.js';
import type { Conflict, Reason } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import type { Loan, ReplicaState } from '../records/replica.js';
import type { HeldDelivery, TransactionRecord } from '../records/transaction.js';
import type { PartnerSession } from '../replica/session.js';
import type { PartnerView } from '../view/partner-view.js';
import type { ConflictLog } from './conflict-log.js';

/** How a delivery is to be taken. */
export interface DeliveryOptions {
  readonly snapshot: boolean;
  readonly force: boolean;
  readonly keepOpen: boolean;
  /** It has the bytes of an older delivery. */
  readonly stale: boolean;
  readonly encoding?: string;
  /** The check-out that it returns. */
  readonly checkout?: TransactionRecord;
  /** It is that check-out's read-only file, so it is not expected to have the lent features. */
  readonly readOnlyFile?: boolean;
  /** Nothing but its IDs says that it is a return. */
  readonly guessed?: boolean;
  /** Set when a held delivery is judged again. */
  readonly again?: { readonly transaction: string; readonly held: HeldDelivery };
}

/** What stays the same while one file is judged. */
export interface Attempt extends DeliveryOptions {
  readonly context: HubContext;
  readonly writer: StoreWriter;
  readonly session: PartnerSession;
  readonly partnerView: PartnerView;
  /** The CRS that the file names. */
  readonly declared: string | undefined;
  /** The file's place among the corrected deliveries of its features. */
  readonly fileVersion: number | undefined;
  /** The file is an edited copy of one that we sent, so its insert marks are ours. */
  readonly echo: boolean;
  readonly conflictLog: ConflictLog;
  readonly report: Report;
  /** The last issue of the check-out's files that the sender is known to have loaded. */
  readonly issue: number;
  /** By feature, the decisions on links that an earlier pass met, and that turn the feature's change down. */
  readonly turnedDown: ReadonlyMap<string, Conflict>;
}

/** One feature of a delivery, with what the store knows of it. */
export interface Item {
  /** Under the hub's names, and under the sender's. */
  readonly ref: Ref;
  readonly as: Ref;
  readonly line?: number;
  readonly mark: Op | 'omitted' | undefined;
  /** Undefined: deleted or omitted. */
  readonly delivered: Feature | undefined;
  readonly oldStates?: readonly Feature[];
  /** Why an omission may not be taken for a delete without asking. */
  readonly doubt?: Reason;
  readonly digest?: Digest;
  /** The record leaves alone what it does not mention. */
  readonly partial: boolean;
  readonly newest: Version | undefined;
  readonly replica: ReplicaState | undefined;
  readonly loan: Loan | undefined;
  /** The highest edition that has spoken of it, where the file has one. */
  readonly fileVersion: number | undefined;
  readonly lockedBy: string | undefined;
}
