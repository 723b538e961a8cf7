import { type Counts, noCounts } from '../../model/change.js';
import type { Problem } from '../../model/problem.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader } from '../../store/store.js';
import { type Page, type PageOptions, pageFor, pageOf } from '../base/page.js';
import type { Notation } from '../crs/frame.js';
import { pendingChange } from '../delivery/changes.js';
import { expireOverdue } from '../lifecycle/expire.js';
import { isTouchedSince, stateToken } from '../lifecycle/state-token.js';
import { activeTransactions, byNumber, findTransaction } from '../lifecycle/transactions.js';
import type { Conflict } from '../records/conflict.js';
import type { HubContext } from '../records/context.js';
import type { PendingChange, Receipt } from '../records/receipt.js';
import type { Review } from '../records/review.js';
import {
  conflicts,
  deliveries,
  heldChanges,
  lentForWriting,
  ordinal,
  transactions,
  within,
} from '../records/tables.js';
import { summarise, type Transaction, type TransactionRecord } from '../records/transaction.js';

/** `details`, `changes` and `lent` each have one page. */
export interface TransactionDetail extends Transaction {
  /** Names this state. A decision that passes it as `state` is refused if what is shown here no longer holds. */
  readonly stateToken: string;
  /** The conflicts of the held file, decided or not, with whole values. */
  readonly details: readonly Conflict[];
  /** The CRS and the units of the geometries in `details`. */
  readonly notation?: Notation;
  /** Why the file is held as a whole, apart from any conflicts. */
  readonly findings: readonly Problem[];
  /**
   * What the held file would change, under the hub's names. Undecided conflicts are left out, except the deletes of a
   * mass delete, which an approval carries out.
   */
  readonly pending: Readonly<Counts>;
  readonly changes: readonly PendingChange[];
  /** How many changes there are in all pages. */
  readonly changeCount: number;
  /** The features that are on loan for writing. */
  readonly lent: readonly Ref[];
  /** The owner's decisions, oldest first. */
  readonly reviews: readonly Review[];
  /** The receipt of its last file. */
  readonly receipt: Receipt | null;
}

export async function listTransactions(context: HubContext, all: boolean): Promise<{ transactions: Transaction[] }> {
  await expireOverdue(context);
  const records = await context.store.read(async (reader) =>
    all ? (await transactions.list(reader)).map(([, record]) => record).sort(byNumber) : activeTransactions(reader),
  );
  return { transactions: records.map(summarise) };
}

async function detailOf(
  reader: StoreReader,
  record: TransactionRecord,
  page: Page,
  errors: readonly Problem[],
): Promise<TransactionDetail> {
  const { id, held, delivery, reviews = [] } = record;
  const prefix = within(id, '');
  const receipt = delivery ? await deliveries.get(reader, ordinal(delivery)) : undefined;
  const changes = (await heldChanges.page(reader, prefix, page)).map(([, change]) => pendingChange(change));
  return {
    ...summarise(record),
    stateToken: stateToken(record, reader.head),
    details: (await conflicts.page(reader, prefix, page)).map(([, conflict]) => conflict),
    findings: [...errors, ...(held?.findings ?? []), ...(held?.confidential ?? [])],
    notation: held?.notation,
    ...(errors.length > 0 && { awaitsApproval: false }),
    pending: held?.pending ?? noCounts(),
    changes,
    changeCount: held?.changeCount ?? changes.length,
    lent: await pageOf(lentForWriting(reader, id), page),
    reviews,
    receipt: receipt ?? null,
  };
}

/** Whether the stored conflicts and changes of a held file are no longer what a merge would find. */
async function isOutdated(reader: StoreReader, { id, held }: TransactionRecord): Promise<boolean> {
  if (!held) return false;
  const { judged = held.revision, pending } = held;
  // Store format 1 did not keep what a file would change.
  return judged === null || !pending || isTouchedSince(reader, id, judged);
}

/** A held file is first merged again if the hub has changed any of its features, so that the hub's values are today's. */
export async function showTransaction(
  context: HubContext,
  id: string,
  options: PageOptions = {},
): Promise<TransactionDetail> {
  await expireOverdue(context);
  const page = pageFor(options);
  const upToDate = await context.store.read(async (reader) => {
    const record = await findTransaction(reader, id);
    return (await isOutdated(reader, record)) ? undefined : detailOf(reader, record, page, []);
  });
  if (upToDate) return upToDate;
  const errors = await (await import('./held.js')).rejudge(context, id);
  return context.store.read(async (reader) => {
    const record = await findTransaction(reader, id);
    const detail = await detailOf(reader, record, page, errors);
    // The hub may have moved on again just now, so the token names the revision that the values are from.
    const judged = errors.length === 0 ? record.held?.judged : undefined;
    return { ...detail, stateToken: stateToken(record, judged ?? reader.head) };
  });
}
