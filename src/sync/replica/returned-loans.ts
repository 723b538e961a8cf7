import { refOfKey } from '../../model/feature.js';
import type { StoreReader, StoreWriter, Version } from '../../store/store.js';
import type { Loan } from '../records/replica.js';
import { earlierLoans, loans, returnedLoans, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';

/*
 * The owner can reopen a check-out that has been returned. The borrower then goes on in the copy that it has, so the
 * loan must be just as it would be after an interim return. Its rows are therefore put aside when it closes.
 */

/** Call it before `closeLoan`, which overwrites what is known of the partner's earlier loans. */
export async function archiveLoans(writer: StoreWriter, { id, partner }: TransactionRecord): Promise<void> {
  const prefix = within(id, '');
  for await (const batch of loans.scan(writer, { prefix })) {
    const earlier = await earlierLoans.getMany(
      writer,
      batch.map(([key]) => within(partner, key.slice(prefix.length))),
    );
    await returnedLoans.setMany(
      writer,
      batch.map(([key, loan], i) => [key, { loan, earlier: loan.writable && earlier[i] }]),
    );
  }
}

/** False for a check-out that was returned under store format 1, which kept nothing of it. */
export async function canBeReopened(reader: StoreReader, { id, features }: TransactionRecord): Promise<boolean> {
  return features === 0 || (await returnedLoans.list(reader, { prefix: within(id, ''), limit: 1 })).length > 0;
}

/**
 * The owner may have reverted the wrong file before asking for the right one. What the two have in common must then be
 * an edit again, so the loan forgets the return: it goes back to the state that was lent.
 */
async function unlessReverted(reader: StoreReader, loan: Loan, newest: Version | undefined): Promise<Loan> {
  const [lent] = loan.was ?? [];
  if (!lent || !newest) return loan;
  const [revision] = await reader.revisions([newest.revision]);
  return revision?.action === 'revert' ? { ...lent, writable: loan.writable } : loan;
}

export async function restoreLoans(writer: StoreWriter, { id, partner }: TransactionRecord): Promise<void> {
  const prefix = within(id, '');
  for await (const batch of returnedLoans.scan(writer, { prefix })) {
    const features = batch.map(([key]) => key.slice(prefix.length));
    const newest = await writer.newest(features.map(refOfKey));
    const rows: [string, Loan][] = [];
    for (const [i, [key, { loan }]] of batch.entries()) rows.push([key, await unlessReverted(writer, loan, newest[i])]);
    await loans.setMany(writer, rows);

    // It is no earlier loan any more. A row that a later loan has written since stays.
    const keys = features.map((feature) => within(partner, feature));
    const present = await earlierLoans.getMany(writer, keys);
    await earlierLoans.setMany(
      writer,
      batch.flatMap(([, { earlier }], i) =>
        present[i]?.transaction === id ? [[keys[i] as string, earlier] as const] : [],
      ),
    );
  }
  await returnedLoans.clear(writer, prefix);
}
