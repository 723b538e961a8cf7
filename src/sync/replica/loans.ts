import { sameState } from '../../diff/compare.js';
import { keyOf } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { BaseVersion, EarlierLoan, Loan, RecordBase, SentVersion } from '../records/replica.js';
import { earlierLoans, loans, within } from '../records/tables.js';
import type { TransactionRecord } from '../records/transaction.js';
import type { Delivered, Views } from './delivered.js';
import { delivered } from './delivered.js';
import {
  builtOn,
  fileSent,
  hasLaterCopy,
  isOutdated,
  knownVersions,
  NOTHING,
  possibleVersions,
  versionOnly,
  versionsFrom,
  withVersions,
} from './protocol.js';
import { upgraded } from './table.js';

/*
 * A loan is a copy of its own beside the partner's fed one, and follows the same protocol. Its files are its issues:
 * the first when it is lent, and one more for each refresh.
 */

export async function loansOf(
  reader: StoreReader,
  transaction: string,
  refs: readonly Ref[],
): Promise<(Loan | undefined)[]> {
  const rows = await loans.getMany(
    reader,
    refs.map((ref) => within(transaction, keyOf(ref))),
  );
  return rows.map((loan) => loan && upgraded(loan));
}

/** A return has named its issue. That issue has had no interim return yet, unless the loan was already built on it. */
export function loanBuiltOn(loan: Loan, issue: number): Loan {
  // Every state of a loan includes its first issue, although the states that were lent in it carry no number.
  if (issue === 1) return loan;
  const next = builtOn(loan, issue);
  return next === loan ? loan : { ...next, was: next.file === loan.file ? loan.was : undefined };
}

/** Whether the borrower may have worked in a later issue too. A return from this one says nothing about that work. */
export function mayHaveLaterIssue(loan: Loan, issue: number, issues: number): boolean {
  return hasLaterCopy(loan, issue) || (issue < issues && knownVersions(loan).some(({ unstamped }) => unstamped));
}

/** The feature has gone out in an issue of a loan, for writing or as context. */
export function lent(loan: Loan | undefined, version: SentVersion, writable: true | undefined): Loan {
  if (version.file === 1) return { state: version.state, terms: version.terms, writable };
  // A refreshed file may never be loaded, so the states of earlier issues stay possible.
  if (!loan || !writable || loan.writable) return { ...fileSent(loan ?? NOTHING, version), writable };
  // It was only context so far. The earlier writable files lack it, and a return of one does not delete it by that.
  const asContext = possibleVersions(loan).map((one) => ({ ...versionOnly(one), file: version.file }));
  return withVersions({ ...NOTHING, writable }, [NOTHING], [...asContext, version]);
}

/** The borrower has returned this record. What it was lent is kept, to tell when that very file comes back. */
export function returned(loan: Loan, delivery: Delivered, views: Views): Loan {
  const next = delivered(loan, delivery, views);
  const isNews = !sameState(views.of(next), views.of(loan), views.rules);
  return { ...next, was: loan.was ?? (isNews ? [versionOnly(loan)] : undefined) };
}

/**
 * The bases of a return that does not say which issue it is from, beyond those that the loan lists. Once a return has
 * named a later issue, the states of the earlier ones are dropped, but they were all versions since `opened`.
 */
export function basesOfDroppedIssues(loan: Loan, revisions: readonly number[], opened: BaseVersion): RecordBase[] {
  if (!isOutdated(loan, 1)) return [];
  return [...versionsFrom(revisions, opened, opened.terms ?? 0), { state: null, doubtful: true }];
}

function afterClosing(transaction: string, loan: Loan, before: EarlierLoan | undefined): EarlierLoan | undefined {
  const versions = [...possibleVersions(loan), ...(loan.was ?? [])];
  const revisions = versions.flatMap(({ state }) => (typeof state === 'number' ? [state] : []));
  const copy = loan.was ? loan : versions.find(({ state }) => state !== null);
  if (!copy || revisions.length === 0) return before;
  const first = Math.min(before?.first ?? Infinity, ...revisions);
  return { state: copy.state, terms: copy.terms, at: copy.at, transaction, first, last: Math.max(...revisions) };
}

/** Ends a loan. The partner keeps its files and may deliver from them later, so their last states are remembered. */
export async function closeLoan(writer: StoreWriter, { id, partner }: TransactionRecord): Promise<void> {
  const prefix = within(id, '');
  for await (const batch of loans.scan(writer, { prefix })) {
    const writable = batch.filter(([, loan]) => loan.writable);
    const keys = writable.map(([key]) => within(partner, key.slice(prefix.length)));
    const earlier = await earlierLoans.getMany(writer, keys);
    await earlierLoans.setMany(
      writer,
      writable.map(([, loan], i) => [keys[i] as string, afterClosing(id, loan, earlier[i])]),
    );
  }
  await loans.clear(writer, prefix);
}
