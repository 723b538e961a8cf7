import { sameValue } from '../../../diff/equal.js';
import type { Feature } from '../../../model/feature.js';
import type { Field } from '../../../model/field.js';
import { fieldsOf, getField } from '../../../model/field.js';
import { warning } from '../../../model/problem.js';
import type { Loan, ReplicaState } from '../../records/replica.js';
import { earlierLoans, within } from '../../records/tables.js';
import type { Stance } from '../../replica/news.js';
import { INTERIM_RETURNS, lastNewsOf, lastReceived, newsOf, stanceOnNews } from '../../replica/news.js';
import { hasMainCopy } from '../merge/bases.js';
import type { Retry } from '../retry.js';
import type { Attempt, LoadedBase, MergedRecord, RecordObserver } from '../types.js';

/** Watches a file for signs that it is not from the copy that it is taken to be from. */
export class CopySigns implements RecordObserver {
  /** The news of which some record has a part. */
  private readonly kept = new Set<string>();
  /** The news of which some record takes a part back, each with the last files that had those features. */
  private readonly undone = new Map<string, Set<string>>();
  /** The other copies of which the file has a value that the loan never had. */
  private readonly shown = new Set<LoadedBase['copy']>();
  /** How many of the records are of features lent for writing, and how many of those an earlier loan had too. */
  returned = 0;
  private lentBefore = 0;
  /** Some record has the stamp of a feed file, or is of a feature that no loan of the sender's had. */
  private isFromMainCopy = false;
  private hasLoanStamp = false;
  /** The feed files that a snapshot's fed records name. Undefined stands for a record that names none. */
  private readonly stampedFiles = new Set<number | undefined>();
  /** A supposed return has a feature that the loan never had, but the sender's fed copy may. */
  private hasUnlent = false;

  constructor(private readonly attempt: Attempt) {}

  note(merged: MergedRecord): void {
    const { plan } = this.attempt;
    const { newest, stamp, earlierLoan } = merged.record;
    if (stamp ? !stamp.transaction : newest && !earlierLoan) this.isFromMainCopy = true;
    if (stamp?.transaction) this.hasLoanStamp = true;
    if (plan.snapshot) this.noteFeedNews(merged);
    if (plan.guessed && !merged.record.loan && merged.record.replica && hasMainCopy(this.attempt))
      this.hasUnlent = true;
    if (plan.checkout && merged.record.loan) this.noteLoan(merged.record.loan, merged);
    if (!merged.facts.bases?.some(({ copy }) => copy)) return;
    this.noteOtherCopies(merged);
    this.warnOfReplaced(merged);
  }

  private noteStance(news: string, stance: Stance, last = news): void {
    if (stance === 'keeps') this.kept.add(news);
    else if (stance) this.undone.set(news, (this.undone.get(news) ?? new Set<string>()).add(last));
  }

  private noteFeedNews({ record: { replica, delivered, partial, stamp }, facts }: MergedRecord): void {
    const received = replica && lastReceived(replica);
    if (delivered && (stamp || received)) this.stampedFiles.add(stamp?.transaction ? undefined : stamp?.file);
    if (!replica || !received) return;
    // A feature that is new to the sender is a sign of that file in itself.
    const ofInsert = delivered && received.state !== null && !replica.delivered ? 'keeps' : undefined;
    const stance = replica.was
      ? stanceOnNews(replica, received, { record: delivered, partial }, facts.versions)
      : ofInsert;
    this.noteStance(newsOf(replica), stance, lastNewsOf(replica));
  }

  private noteLoan(loan: Loan, merged: MergedRecord): void {
    const { record } = merged;
    const { partnerView } = this.attempt;
    const { mark, oldStates } = record;
    if (loan.writable && mark !== 'omitted') {
      this.returned++;
      if (record.earlierLoan && !record.stamp) this.lentBefore++;
    }
    // A record that is marked as a change sets a value back on purpose.
    const isDeliberate = oldStates || (mark && mark !== 'omitted' && !partnerView.format.codec.abilities.stickyMarks);
    const stance = stanceOnNews(
      loan,
      loan,
      { record: record.delivered, partial: record.partial },
      merged.facts.versions,
    );
    if (stance === 'keeps' || !isDeliberate) this.noteStance(INTERIM_RETURNS, stance);
  }

  private noteOtherCopies({ record, verdict, facts }: MergedRecord): void {
    const { partnerView } = this.attempt;
    const { delivered } = record;
    for (const field of [...(verdict.lagging ?? []), ...(verdict.edited ?? [])]) {
      const sources = (facts.bases ?? []).filter(
        ({ view }) => view && sameValue(field, getField(view, field), getField(delivered, field), partnerView.rules),
      );
      if (sources.every(({ copy }) => copy)) for (const { copy } of sources) this.shown.add(copy);
    }
  }

  /** Nothing says that the file is an earlier loan's. If it is all the same, this edit replaces a value unseen. */
  private warnOfReplaced({ record, verdict, facts, before, after }: MergedRecord): void {
    const { partnerView, report } = this.attempt;
    const old = facts.bases?.find(({ presumedUnused }) => presumedUnused)?.view;
    if (!old || !before) return;
    const differs = (field: Field, view: Feature | undefined): boolean =>
      !sameValue(field, getField(view, field), getField(before, field), partnerView.rules);
    const fields = (after ? (verdict.edited ?? []) : fieldsOf(before)).filter(
      (one) => differs(one, old) && differs(one, after),
    );
    const place = { ...record.as, line: record.line };
    if (fields.length > 0) report(warning('changed-between-loans', { fields: fields.map(({ name }) => name) }, place));
  }

  /** Call it once the file's own records are merged. */
  async wrongCopy(): Promise<Retry | undefined> {
    const { guessed, redelivery, showsEarlierLoan } = this.attempt.plan;
    if (guessed && !redelivery && (this.shown.has('fed') || this.hasUnlent)) return { reason: 'not-a-return' };
    if (this.shown.has('earlier') && !redelivery && !showsEarlierLoan) return { reason: 'earlier-loan-shown' };
    return (await this.mayBeLoanFile()) ? { reason: 'may-be-loan-file' } : undefined;
  }

  /** Whether a file that is no return has nothing that the file of one of its sender's loans could not have. */
  private async mayBeLoanFile(): Promise<boolean> {
    const { writer, session, plan, others } = this.attempt;
    if (plan.mayBeLoanFile || plan.snapshot || plan.checkout || !session.record.cursor) return false;
    if (this.hasLoanStamp || this.isFromMainCopy) return this.hasLoanStamp;
    if (others.some(({ type }) => type === 'checkout')) return true;
    return (await earlierLoans.list(writer, { prefix: within(session.name, ''), limit: 1 })).length > 0;
  }

  /**
   * Whether a snapshot is the very feed file that last brought this replica. A system that has loaded that file, and
   * may have failed on some of its records, has its other features without stamps, or with those of other files.
   */
  isFeedFileOf(replica: ReplicaState): boolean {
    const file = lastReceived(replica)?.file;
    return file !== undefined && this.stampedFiles.size === 1 && this.stampedFiles.has(file);
  }

  /** Whether a return has values from another copy, and so may lack lent features because that copy does. */
  get showsOtherCopy(): boolean {
    return this.shown.size > 0;
  }

  /** Whether every lent feature in a return that does not name its loan was also in an earlier one. */
  get fitsEarlierLoan(): boolean {
    return !this.attempt.origin && this.returned > 0 && this.lentBefore === this.returned;
  }

  /** A file that takes some news back and keeps none of it may be a copy that never got it. */
  takenBack(): Retry | undefined {
    const { takenBack, redelivery, force } = this.attempt.plan;
    // A sender that has loaded a later file with the same state has had the news too.
    const news = [...this.undone]
      .filter(([name, last]) => !this.kept.has(name) && [...last].some((file) => !this.kept.has(file)))
      .map(([name]) => name)
      .filter((name) => !takenBack.has(name));
    // A held file has its saved bases, in which this is already noted.
    return news.length > 0 && !redelivery && !force ? { reason: 'news-taken-back', news } : undefined;
  }
}
