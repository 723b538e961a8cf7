import { keyOf } from '../../../model/feature.js';
import { OPERATOR } from '../../records/partner.js';
import type { EarlierLoan, RecordBase, ReplicaState } from '../../records/replica.js';
import { savedBases, within } from '../../records/tables.js';
import { basesOfDroppedIssues, loansOf } from '../../replica/loans.js';
import { INTERIM_RETURNS, newsOf } from '../../replica/news.js';
import { basesOf, isOutdated, revisionOf, versionOnly, versionsFrom } from '../../replica/protocol.js';
import type { RecordOrigin } from '../../replica/stamps.js';
import type { Attempt, LoadedBase, LoadedRecord } from '../types.js';

/*
 * Finds the bases of a record: the states that its sender may have started from. The first rule that applies gives them.
 *
 *   1. The file gives the old state itself: that state. `loadFacts` puts it in the place of what is found here.
 *   2. The file was held: the bases that the record had when it came.
 *   3. The operator delivers: the newest version.
 *   4. A stamp or our comment names the file that the record descends from: what that copy may hold. `loadRecords` has
 *      already dropped the states that the stamp rules out.
 *   5. Otherwise: what any of the sender's copies may hold. Those are the loan that it returns, its fed copy, and its
 *      earlier loans. If it has none, it may have any version, from an export.
 *
 * For example, q was fed A=a in file 1, which it has confirmed, and A=op in file 2, which it has not. Its record has no
 * stamp, so rule 5 gives both states. A=a is then left alone, and A=x conflicts, since q may not have seen A=op.
 */

export type FoundBase = RecordBase & Pick<LoadedBase, 'copy' | 'presumedUnused'>;

/** Gives the revisions at which the feature got a version, oldest first. */
export type Revisions = (which?: 'living') => Promise<number[]>;

/** `news` names the copy's latest update. If the file takes all of that back, the states from before it count too. */
async function basesInCopy(
  attempt: Attempt,
  copy: ReplicaState,
  news: string,
  revisions: Revisions,
): Promise<FoundBase[]> {
  const bases = basesOf(copy, copy.older ? await revisions() : [], attempt.session.termsVersion);
  const outdated = attempt.plan.takenBack.has(news) ? (copy.was ?? []) : [];
  return [...bases, ...outdated.map((version) => ({ ...version, doubtful: true as const }))];
}

/** The versions that closed loans had before the last one's state. A value from them may be an old file's. */
async function basesInOldLoans({ first, last, terms }: EarlierLoan, revisions: Revisions): Promise<FoundBase[]> {
  const lent = (await revisions('living')).filter((revision) => revision >= first && revision <= last);
  return lent.map((state) => ({ state, terms, doubtful: true, passed: true, copy: 'earlier' }));
}

/** Rule 4. Undefined where the named file cannot have had the feature. */
async function basesByOrigin(
  attempt: Attempt,
  { loan, replica, earlierLoan }: LoadedRecord,
  origin: RecordOrigin,
  revisions: Revisions,
): Promise<FoundBase[] | undefined> {
  const isThisLoan = origin.transaction !== undefined && origin.transaction === attempt.plan.checkout?.id;
  const copy = isThisLoan ? loan : origin.transaction ? undefined : replica;
  if (copy && !isOutdated(copy, origin.file))
    return basesInCopy(attempt, copy, isThisLoan ? INTERIM_RETURNS : newsOf(copy), revisions);
  if (isThisLoan && !copy) return undefined;
  if (earlierLoan?.transaction && earlierLoan.transaction === origin.transaction)
    return [versionOnly(earlierLoan), ...(await basesInOldLoans(earlierLoan, revisions))];
  // We have dropped that copy's states, but they were all versions since it was written.
  const all = await revisions();
  const isYounger = (all[0] ?? Infinity) > origin.revision;
  if (isYounger && !copy) return undefined;
  const { termsVersion } = attempt.session;
  const versions = versionsFrom(all, { state: origin.revision, terms: origin.terms ?? termsVersion }, termsVersion);
  // The file may be from before the feature was made, and then does not delete it by lacking it.
  return isYounger ? [...versions, { state: null, doubtful: true }] : versions;
}

/** Whether the sender keeps a copy of its own up to date beside its loans. */
export function hasMainCopy({ session }: Attempt): boolean {
  return session.record.cursor !== undefined || session.agreement.delivers === 'snapshot';
}

/**
 * The bases in the copies other than the likeliest. Say that q returns a loan with A=2, and another copy has A=1:
 *
 *   the other copy                        a record with A=1        a record with A=3
 *   its fed copy                          is left alone            conflicts, as q may not have seen A=2
 *   an earlier loan (`doubtful`)          is held as `set-back`    conflicts, once the file shows a sign of that loan
 *   one that q has moved past (`passed`)  as above                 is applied
 *
 * A copy that lacks the feature cannot be where this record came from, and is left out.
 */
async function basesInOtherCopies(attempt: Attempt, record: LoadedRecord, revisions: Revisions): Promise<FoundBase[]> {
  const { writer, plan, others, session } = attempt;
  const { ref, loan, replica, earlierLoan } = record;
  const bases: FoundBase[] = [];
  if (loan && replica) {
    const role = hasMainCopy(attempt)
      ? ({ copy: 'fed' } as const)
      : ({ copy: 'earlier', doubtful: true, passed: true } as const);
    for (const base of await basesInCopy(attempt, replica, newsOf(replica), revisions))
      bases.push({ ...base, ...role });
  }
  // The sender may have loaded an open loan into its main copy.
  for (const { id } of plan.checkout ? [] : others.filter(({ type }) => type === 'checkout')) {
    const [open] = await loansOf(writer, id, [ref]);
    for (const base of open ? basesOf(open, [], session.termsVersion) : []) bases.push({ ...base, passed: true });
  }
  if (earlierLoan && (loan ?? replica)) {
    // Where the main copy is at least as new, the sender has seen whatever the old loan lacks.
    const isBehind =
      replica?.state && (!loan || hasMainCopy(attempt)) && revisionOf(replica) >= revisionOf(earlierLoan);
    // Otherwise its file makes conflicts only once some record has a value from it, or every new loan would have some.
    const presumedUnused = (!isBehind && !plan.showsEarlierLoan) || undefined;
    const passed = isBehind ? true : presumedUnused;
    bases.push({ ...versionOnly(earlierLoan), doubtful: true, passed, presumedUnused, copy: 'earlier' });
  }
  if (earlierLoan) bases.push(...(await basesInOldLoans(earlierLoan, revisions)));
  return bases.filter(({ state }) => state !== null);
}

/** Rule 5. */
async function basesInAnyCopy(attempt: Attempt, record: LoadedRecord, revisions: Revisions): Promise<FoundBase[]> {
  const { loan, replica, earlierLoan } = record;
  const likeliest = loan ?? replica ?? (earlierLoan && versionOnly(earlierLoan));
  const bases = likeliest
    ? await basesInCopy(attempt, likeliest, loan ? INTERIM_RETURNS : newsOf(likeliest), revisions)
    : (await revisions('living')).map((state) => ({ state, terms: attempt.session.termsVersion }));
  const opened = { state: attempt.plan.checkout?.revision ?? 0, terms: attempt.session.termsVersion };
  const dropped = loan && isOutdated(loan, 1) ? basesOfDroppedIssues(loan, await revisions(), opened) : [];
  return [...bases, ...dropped, ...(await basesInOtherCopies(attempt, record, revisions))];
}

/**
 * Whether the file is a copy of one that is held with this very delete, of a feature that has left the sender's scope.
 * The feed sends such a feature as a delete too, but that came later, and so is not why the file lacks it.
 */
function repeatsHeldDelete({ others, hash, partnerView }: Attempt, { delivered, held, newest }: LoadedRecord): boolean {
  if (delivered || !held || !newest?.feature || partnerView.covers(newest.feature)) return false;
  return others.some((other) => other.held?.hash === hash && held.get(other.id)?.fields !== undefined);
}

/**
 * Rules 2 to 5, the likeliest base first. An empty list means that the feature is new to the sender. Undefined means
 * that there is nothing to merge: the record is from a held file, and agreed with the hub when that came.
 */
export async function findBases(
  attempt: Attempt,
  record: LoadedRecord,
  revisions: Revisions,
): Promise<readonly FoundBase[] | undefined> {
  const { writer, session, plan } = attempt;
  const { ref, newest, origin } = record;
  if (plan.redelivery) {
    const saved = await savedBases.get(writer, within(plan.redelivery.transaction, keyOf(ref)));
    if (saved) return saved;
    const [then] = await writer.at([{ ...ref, revision: plan.redelivery.held.revision }]);
    return then || record.mark === 'omitted' ? undefined : [];
  }
  if (session.name === OPERATOR)
    return [{ state: newest?.feature ? newest.revision : null, terms: session.termsVersion }];
  const bases =
    (origin && (await basesByOrigin(attempt, record, origin, revisions))) ??
    (await basesInAnyCopy(attempt, record, revisions));
  return repeatsHeldDelete(attempt, record) ? bases.filter(({ state, doubtful }) => state !== null || doubtful) : bases;
}
