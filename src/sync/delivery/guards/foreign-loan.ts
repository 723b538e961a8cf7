import { warning } from '../../../model/problem.js';
import type { Ref } from '../../../model/ref.js';
import { activeTransactions } from '../../lifecycle/transactions.js';
import { transactions } from '../../records/tables.js';
import type { TransactionRecord } from '../../records/transaction.js';
import { loansOf } from '../../replica/loans.js';
import { parseStamp, readStamp } from '../../replica/stamps.js';
import type { Attempt, Evaluation, MergedRecord } from '../types.js';
import type { Finding, Guard } from './guard.js';

/** How many of a file's features are looked up in other partners' loans. */
const SAMPLE = 200;
/** A smaller file may have the features of a loan by chance, unless it is a snapshot that lacks more than this many. */
const LEAST_FEATURES = 3;
/** A snapshot that deletes one feature may be left with those of a loan by chance. */
const LEAST_OMITTED = 2;
/** The share of a loan's features that a file must have. The borrower may have deleted the others. */
const LEAST_SHARE = 0.8;

/**
 * Finds that a file comes from a check-out of someone other than its sender. It may name that check-out, or have its
 * stamps. A file that has lost both is known by calling itself a check-out, or by having just the lent features. The
 * finding does not say whose it is.
 */
export class ForeignLoan implements Guard {
  /** How many of the records are of features that the hub has, and the first of those. */
  private known = 0;
  private readonly sample: Ref[] = [];
  private readonly stamps: { readonly ref: Ref; readonly text: string }[] = [];
  /** Some record is of a feature that the sender itself has got or delivered, or is marked as a change. */
  private mayBeOwn = false;
  /** Some record is of a feature that is, or was, lent to the sender. */
  private wasLent = false;
  /** How many features a snapshot would delete, and the first of those. */
  private omitted = 0;
  private readonly omittedSample: Ref[] = [];

  constructor(private readonly attempt: Attempt) {}

  note({ record, before }: MergedRecord): void {
    const { ref, mark, stamp, stampText, replica, loan, earlierLoan } = record;
    if (!before) return;
    if (mark === 'omitted') {
      if (this.omitted++ < SAMPLE) this.omittedSample.push(ref);
      return;
    }
    if (this.known++ < SAMPLE) this.sample.push(ref);
    if (stampText && !stamp && this.stamps.length < SAMPLE) this.stamps.push({ ref, text: stampText });
    if (loan || earlierLoan) this.wasLent = true;
    if (replica || this.wasLent || mark === 'update') this.mayBeOwn = true;
  }

  /** The borrower of a check-out, unless that is the sender. */
  private async otherBorrower(id: string | undefined): Promise<string | undefined> {
    const { writer, session } = this.attempt;
    const record = id === undefined ? undefined : await transactions.get(writer, id);
    return record?.type === 'checkout' && record.partner !== session.name ? record.partner : undefined;
  }

  private async hasForeignStamp(): Promise<boolean> {
    for (const id of new Set(this.stamps.map(({ text }) => parseStamp(text)?.transaction))) {
      const borrower = await this.otherBorrower(id);
      if (borrower !== undefined && this.stamps.some(({ text, ref }) => readStamp(text, borrower, ref))) return true;
    }
    return false;
  }

  private async otherCheckouts(): Promise<TransactionRecord[]> {
    const { writer, session } = this.attempt;
    return (await activeTransactions(writer)).filter(
      ({ type, partner }) => type === 'checkout' && partner !== session.name,
    );
  }

  /** A file that says that it is a check-out's, as a gas file does by its root, needs no more than one lent feature. */
  private async hasForeignRole({ input }: Evaluation): Promise<boolean> {
    const { writer, plan } = this.attempt;
    if (input.role === undefined || plan.checkout || this.wasLent || this.known === 0) return false;
    for (const { id } of await this.otherCheckouts())
      if ((await loansOf(writer, id, this.sample)).every(Boolean)) return true;
    return false;
  }

  private async hasJustLentFeatures({ digestCache }: Evaluation): Promise<boolean> {
    const { writer, session, plan } = this.attempt;
    const { sample, omittedSample } = this;
    // Records that were skipped unread are in the file too, and are the sender's own.
    const inherited = digestCache?.firstImport?.count ?? 0;
    const known = digestCache?.used ? session.record.delivered - this.omitted : this.known + inherited;
    // A master has every feature, and may edit just those that are lent. But its snapshot does not shrink to them.
    const isShrunk = plan.snapshot && this.omitted >= LEAST_OMITTED;
    const least = isShrunk && this.omitted > LEAST_FEATURES ? 1 : LEAST_FEATURES;
    const mayBeOwn = this.mayBeOwn || digestCache?.used;
    if (known < least || (mayBeOwn && !isShrunk)) return false;
    for (const { id, features } of await this.otherCheckouts()) {
      if (known > features || known < LEAST_SHARE * features) continue;
      const countLent = async (refs: readonly Ref[]): Promise<number> =>
        (await loansOf(writer, id, refs)).filter((loan) => loan?.writable).length;
      if ((await countLent(sample)) < sample.length) continue;
      if (!isShrunk) return true;
      const lentOmitted = await countLent(omittedSample);
      if (omittedSample.length - lentOmitted >= LEAST_OMITTED && known <= features - lentOmitted) return true;
    }
    return false;
  }

  async findings(evaluation: Evaluation): Promise<Finding[]> {
    const isForeign =
      (await this.otherBorrower(evaluation.input.transaction?.split('.')[0])) !== undefined ||
      (await this.hasForeignStamp()) ||
      (await this.hasForeignRole(evaluation)) ||
      (await this.hasJustLentFeatures(evaluation));
    return isForeign ? [{ problem: warning('foreign-loan', {}) }] : [];
  }
}
