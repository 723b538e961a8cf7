import { misuse } from '../../model/problem.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { active, transactions } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import { isFinished } from '../records/transaction.js';

export async function findTransaction(reader: StoreReader, id: string): Promise<TransactionRecord> {
  const record = await transactions.get(reader, `T${id.replace(/^t/i, '')}`);
  if (record) return record;
  throw misuse('unknown-transaction', { id });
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
