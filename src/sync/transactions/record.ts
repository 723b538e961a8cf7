import type { Region } from '../../diff/predicates.js';
import { misuse } from '../../model/problem.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { active, transactions } from '../tables.js';

export type TransactionState = 'new' | 'open' | 'expired' | 'returned' | 'held' | 'committed' | 'cancelled';

/** A delivery that awaits a decision, with all that is needed to judge it again. */
export interface HeldDelivery {
  readonly delivery: number;
  readonly file: string;
  readonly hash: string;
  readonly size: number;
  /** The newest revision when it came. */
  readonly revision: number;
  readonly snapshot: boolean;
  readonly keepOpen: boolean;
  readonly stale: boolean;
  readonly context?: boolean;
  readonly guessed?: boolean;
  readonly encoding?: string;
  /** How many conflicts are undecided. */
  readonly conflicts: number;
}

/** Our own record of a transaction. The machine's snapshots are not stored: they have no version. */
export interface TransactionRecord {
  readonly id: string;
  readonly type: 'checkout' | 'delivery';
  readonly partner: string;
  readonly state: TransactionState;
  /** Times are ISO 8601, UTC. */
  readonly opened: string;
  readonly deadline?: string;
  readonly closed?: string;
  /** The newest revision when it was opened. */
  readonly revision: number;
  readonly kinds?: readonly string[];
  readonly region?: Region;
  /** Its features were named one by one, so a refresh adds none. */
  readonly listed?: boolean;
  readonly margin?: number;
  /** How many features are lent for writing. */
  readonly features: number;
  /** How many times its files were written. */
  readonly issues: number;
  /** Its last delivery that was not refused. */
  readonly delivery?: number;
  readonly held?: HeldDelivery;
}

export function isFinished({ state }: TransactionRecord): boolean {
  return state === 'committed' || state === 'cancelled';
}

export async function findTransaction(reader: StoreReader, id: string): Promise<TransactionRecord> {
  const record = await transactions.get(reader, `T${id.replace(/^t/i, '')}`);
  if (record) return record;
  throw misuse('unknown-transaction', `there is no transaction ${id}. See "geodelta tx list --all"`);
}

export const byNumber = (a: TransactionRecord, b: TransactionRecord): number =>
  Number(a.id.slice(1)) - Number(b.id.slice(1));

export async function activeTransactions(reader: StoreReader): Promise<TransactionRecord[]> {
  const records = await transactions.getMany(
    reader,
    (await active.list(reader)).map(([id]) => id),
  );
  return records.filter((record) => record !== undefined).sort(byNumber);
}

export async function saveTransaction(writer: StoreWriter, record: TransactionRecord): Promise<void> {
  await transactions.set(writer, record.id, record);
  await active.set(writer, record.id, isFinished(record) ? undefined : true);
}
