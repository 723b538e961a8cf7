import type { PossibleBase } from '../../diff/propose.js';
import type { Counts, Op } from '../../model/change.js';
import type { Digest, SizedSource } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { Field } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import type { Problem, Report } from '../../model/problem.js';
import type { Ref } from '../../model/ref.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { Draft, Revision, StoreWriter, Version } from '../../store/store.js';
import type { Input } from '../io/input.js';
import type { Conflict, Reason } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import type { LeftAlone, MatchCounts, Recognition } from '../records/receipt.js';
import type { EarlierLoan, Loan, RecordBase, ReplicaState } from '../records/replica.js';
import type { Review } from '../records/review.js';
import type { HeldDelivery, HeldRecord, TransactionRecord } from '../records/transaction.js';
import type { Authored } from '../records/versions.js';
import type { IdExchange } from '../replica/renaming.js';
import type { PartnerSession } from '../replica/session.js';
import type { RecordOrigin } from '../replica/stamps.js';
import type { FeatureVersions, Viewpoint } from '../replica/versions.js';
import type { Positions } from '../view/placing.js';
import type { Approval, ConflictLog } from './conflict-log.js';
import type { SnapshotDigestCache } from './digests/cache.js';
import type { BreachLog } from './rules/breach-log.js';

// What the phases of the pipeline hand to each other.

/** One file from one sender, inside one write of the store. */
export interface Delivery {
  readonly context: HubContext;
  readonly writer: StoreWriter;
  readonly scratch: Scratch;
  readonly session: PartnerSession;
  readonly source: SizedSource;
  readonly hash: string;
  readonly breaches: BreachLog;
}

/** How a file is to be taken. Admission works this out, and a held file keeps it. */
export interface DeliveryOptions {
  readonly snapshot: boolean;
  readonly force: boolean;
  readonly keepOpen: boolean;
  /** It has the bytes or the number of an older delivery, so any change that it asks for needs a decision. */
  readonly stale: boolean;
  /** The sender's last accepted delivery, where that had the same bytes but a feed file has come between. */
  readonly repeats?: number;
  readonly encoding?: string;
  readonly ignoreChecksums?: boolean;
  /** The check-out that it returns. */
  readonly checkout?: TransactionRecord;
  /** It is that check-out's read-only file, or the file of an earlier loan. So it need not have the lent features. */
  readonly otherCopy?: boolean;
  /** Nothing but its IDs says that it is a return. */
  readonly guessed?: boolean;
  /** Set when a held delivery is merged again, with the owner's decisions. */
  readonly redelivery?: Redelivery;
}

export interface Redelivery {
  readonly transaction: string;
  readonly held: HeldDelivery;
  /** The owner's decision to apply it. Absent: it is only merged to see what it would do now, and stays held. */
  readonly review?: Review;
  /** Set if that decision is an approval of the file as a whole, which also lets a mass delete through. */
  readonly approval?: Approval;
}

/** The options, and what earlier attempts have found out. See `retry.ts`. */
export interface Plan extends DeliveryOptions {
  readonly exchanges: readonly IdExchange[];
  /** The records, under the sender's names, that are new features although their keys belong to others. */
  readonly newKeys: ReadonlySet<string>;
  /** By feature, the decisions on links that leave the feature's change out. */
  readonly turnedDown: ReadonlyMap<string, Conflict>;
  /** The file is an edited copy of a feed file, so its insert marks are our own. */
  readonly marksAreOurs: boolean;
  readonly useDigestCache: boolean;
  /** Some record has a value that only an earlier loan had, so all may have been edited in that loan's file. */
  readonly showsEarlierLoan: boolean;
  /** The file is no return, but may still come from a loan, so it shows nothing for certain about the fed copy. */
  readonly mayBeLoanFile: boolean;
  /** The news that the file takes back as a whole, by its names in `replica/news.ts`. */
  readonly takenBack: ReadonlySet<string>;
  /** The sender's keys that several records have. */
  readonly doubled?: ScratchTable;
  /** By feature, the links that follow a split or a join, where the file changes that feature too. */
  readonly relinks: ReadonlyMap<string, readonly Relink[]>;
}

/** A link that is to point to another feature of the same kind. */
export interface Relink {
  readonly from: Ref;
  readonly to: string;
}

/** The feature that a new record has been cut or copied from: as its sender had it, and as the hub had it last. */
export interface Original {
  readonly op: 'split' | 'copy';
  readonly sent: Feature;
  readonly current?: Feature;
}

/** What stays the same during one attempt to merge a file. */
export interface Attempt extends Delivery, Viewpoint {
  readonly plan: Plan;
  /** The file's number among the corrected deliveries of its features, in a format that has such numbers. */
  readonly fileVersion: number | undefined;
  /** See `Reading.rowNumbers`. */
  readonly rowNumbers: Input['rowNumbers'];
  /** The check-out whose file this says it is. */
  readonly origin: RecordOrigin | undefined;
  /** The sender's other transactions that are not finished. */
  readonly others: readonly TransactionRecord[];
  /** The revisions that `historyOf` has looked up so far. */
  readonly knownRevisions: Map<number, Revision | undefined>;
  readonly conflictLog: ConflictLog;
  readonly report: Report;
}

/** What it takes to tell which feature a record means. */
export interface IdentifyContext extends Pick<Attempt, 'writer' | 'session' | 'partnerView' | 'report'> {
  readonly snapshot: boolean;
  readonly checkout?: TransactionRecord;
  /** Absent where a file is only looked into, and not merged. */
  readonly conflictLog?: ConflictLog;
  /** Both are absent while it is still open which check-out the file returns. */
  readonly plan?: Plan;
  readonly origin?: RecordOrigin | undefined;
}

/** What a file says about one feature. States are in the sender's view. */
export interface IncomingRecord {
  /** The feature under the hub's names, and under the sender's. */
  readonly ref: Ref;
  readonly as: Ref;
  readonly line?: number;
  /** `omitted`: a file that should be whole has no record of it. */
  readonly mark: Op | 'omitted' | undefined;
  /** Undefined: deleted or omitted. */
  readonly delivered: Feature | undefined;
  readonly oldStates?: readonly Feature[];
  /** The record leaves alone what it does not mention. */
  readonly partial: boolean;
  /** What its stamp says, where it has a valid one. */
  readonly stamp?: RecordOrigin;
  /** The stamp as it stands in the file. One that is not valid here may have been made for another ID. */
  readonly stampText?: string;
  /** Why the record, or the omission, may not change its feature without asking. */
  readonly doubt?: Reason;
  /** The fields with a link that was read as no edit, though its key may also mean another feature. */
  readonly leftAlone?: readonly string[];
  readonly digest?: Digest;
  readonly original?: Original;
}

/** A record with the rows that the store has for its feature. */
export interface LoadedRecord extends IncomingRecord {
  readonly newest: Version | undefined;
  /** The file that it descends from, by its stamp or else by the file's own word. */
  readonly origin: RecordOrigin | undefined;
  /** What the sender's fed copy, this check-out's files and its last closed loan may hold. */
  readonly replica: ReplicaState | undefined;
  readonly loan: Loan | undefined;
  readonly earlierLoan: EarlierLoan | undefined;
  /** By transaction, the feature's records in the sender's held files, this one included. */
  readonly held: ReadonlyMap<string, HeldRecord> | undefined;
  /** The highest version of a file that had a record of it. */
  readonly fileVersion: number | undefined;
  readonly lockedBy: string | undefined;
}

/** A base, looked up. `copy` says which of the sender's other copies it is from, if not from the likeliest one. */
export interface LoadedBase extends RecordBase, PossibleBase {
  readonly copy?: 'fed' | 'earlier';
  /** It is the last closed loan's state, and nothing says that the file comes from that loan. */
  readonly presumedUnused?: true;
}

/** What the merge of one record may need beyond its rows. It is loaded first, so that the merge itself is pure. */
export interface Facts {
  readonly versions: FeatureVersions;
  /** Undefined where the record is known to be no edit. */
  readonly bases: readonly LoadedBase[] | undefined;
  /** The feature's versions, oldest first, where a rule looks at them. */
  readonly history: readonly Authored[];
  /** The conflicts of this feature that the held file had, with their decisions. */
  readonly recorded: readonly Conflict[];
  /** The partner that has the feature on loan. */
  readonly lockOwner?: string;
  /** The ID that the sender is to use now, where this one has gone to a new feature of its own since the loan. */
  readonly reassignedTo?: string;
  /** Where the points are that its vertices refer to. */
  readonly positions?: Positions;
  readonly mergeGeometry?: (base: Geometry, hub: Geometry, partner: Geometry) => Geometry | undefined;
}

/** What the merge makes of one record. */
export interface Verdict {
  /** What the feature becomes. The stored feature itself where nothing changes. */
  readonly next: Feature | undefined;
  /** The fields that the sender has edited, whatever became of the edits. None: it inserts or deletes the feature. */
  readonly edited?: readonly Field[];
  /** The fields in which the sender only has an older value. None: it lags behind an insert or a delete. */
  readonly lagging?: readonly Field[];
  /** It brings back something from a copy that its sender should have left behind. */
  readonly setsBack?: boolean;
  /** `collision`: it is a new feature under the ID of another. `unsure`: it may be one. */
  readonly identity?: 'collision' | 'unsure';
}

export interface MergedRecord {
  readonly record: LoadedRecord;
  readonly facts: Facts;
  readonly verdict: Verdict;
  /** The record is just what the hub had. */
  readonly agrees: boolean;
  /** The hub's feature in the sender's view, before and after. */
  readonly before: Feature | undefined;
  readonly after: Feature | undefined;
  /** The revision of its newest version afterwards. */
  readonly revision: number;
  /** The version that it adds, if any. */
  readonly draft: Draft | undefined;
}

/** Something that follows the merged records of a file, to count them, check them or keep books. */
export interface RecordObserver {
  note(merged: MergedRecord): void;
  /** Called after each batch. */
  flush?(): Promise<void>;
}

export interface GuardFindings {
  readonly holding: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** The guards of one attempt. See `guards/guards.ts`. */
export interface GuardRun extends RecordObserver {
  /** Call it once, before the attempt is committed. It finds nothing under `force`, or in a held file that is decided. */
  judge(evaluation: Evaluation): Promise<GuardFindings>;
}

/** What is stored with a held file, so that it can be merged later as it would have been on arrival. */
export interface HeldState {
  readonly bases: ScratchTable;
  readonly records: ScratchTable;
  readonly edits: ScratchTable;
  readonly renumberings: ScratchTable;
  readonly keys: ScratchTable;
}

/** The result of an attempt that got to the end of the file. Its changes are written, but not sealed. */
export interface Evaluation {
  readonly attempt: Attempt;
  readonly input: Input;
  readonly counts: Readonly<Counts>;
  readonly lagging: number;
  readonly leftAlone: readonly LeftAlone[];
  readonly matches: MatchCounts;
  readonly recognised: readonly Recognition[];
  readonly problems: readonly Problem[];
  /** The snapshot lacks so many features that it may have been cut short. */
  readonly cut: boolean;
  /** The kinds of which the file is a newer version. */
  readonly newerKinds: ReadonlySet<string>;
  /** The kinds that it inserts, and of which the hub had no feature. None in a first import. */
  readonly newKinds: ReadonlySet<string>;
  /** By how many the features that the sender has delivered have grown. */
  readonly newlyDelivered: number;
  readonly digestCache: SnapshotDigestCache | undefined;
  readonly heldState: HeldState;
  readonly guards: GuardRun;
}
