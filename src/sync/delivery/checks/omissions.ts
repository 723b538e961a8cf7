import type { Feature } from '../../../model/feature.js';
import { keyOf, refOfKey } from '../../../model/feature.js';
import { warning } from '../../../model/problem.js';
import type { Ref } from '../../../model/ref.js';
import type { Version } from '../../../store/store.js';
import type { Input } from '../../io/input.js';
import type { Reason } from '../../records/conflict.js';
import { OPERATOR } from '../../records/partner.js';
import type { ReplicaState } from '../../records/replica.js';
import { earlierLoans, lentForWriting } from '../../records/tables.js';
import type { TransactionRecord } from '../../records/transaction.js';
import { loansOf } from '../../replica/loans.js';
import { NOTHING, possibleVersions } from '../../replica/protocol.js';
import { onlyFedTo, replicaKey, replicasOf } from '../../replica/table.js';
import { featuresOf } from '../../replica/versions.js';
import { isFollowed } from '../../view/followed.js';
import { holdsDeletes } from '../guards/mass-delete.js';
import type { Tally } from '../merge/tally.js';
import type { Retry } from '../retry.js';
import type { Attempt, IncomingRecord } from '../types.js';
import type { CopySigns } from './copy-signs.js';
import type { SnapshotCoverage } from './snapshot-coverage.js';

// A snapshot, or a whole return, deletes a feature by having no record of it. This finds those features.

/** What the merge of the file's records has shown. */
export interface FileContents {
  has(ref: Ref): boolean;
  readonly input: Input;
  readonly tally: Tally;
  readonly coverage: SnapshotCoverage;
  readonly signs: CopySigns;
}

export type Omissions =
  | {
      readonly type: 'found';
      readonly records: AsyncIterable<IncomingRecord[]> | readonly never[];
      readonly cut: boolean;
    }
  | { readonly type: 'retry'; readonly retry: Retry };

function omission({ partnerView }: Attempt, ref: Ref, doubt: Reason | undefined): IncomingRecord {
  return { ref, as: partnerView.toPartner(ref), mark: 'omitted', delivered: undefined, doubt, partial: false };
}

/**
 * The newest versions of those features that the sender can be expected to deliver. One that its scope or format does
 * not show counts only if the sender may still hold it in scope: it has then been moved away in the hub.
 */
async function expected({ writer, session, partnerView }: Attempt, refs: readonly Ref[]): Promise<Version[]> {
  const versions = (await writer.newest(refs)).filter((version) => version !== undefined);
  const unseen = versions.filter(({ feature }) => feature && !partnerView.seen(feature));
  const replicas = await replicasOf(writer, session, unseen, unseen);
  const sendersStates = await featuresOf(
    writer,
    unseen.map((newest, i) => {
      const version = possibleVersions(replicas[i] ?? NOTHING).find(({ state }) => state !== null) ?? NOTHING;
      return { ref: newest, version, newest };
    }),
  );
  const unexpected = new Set(unseen.filter((_, i) => !partnerView.seen(sendersStates[i])));
  return versions.filter((version) => !unexpected.has(version));
}

/**
 * The features that the sender may have had and deleted, although it has never delivered them. But it may also keep
 * them out of its exports, so as a rule the owner is asked.
 */
async function* undeliveredFeatures(attempt: Attempt, { has, input }: FileContents): AsyncIterable<Ref[]> {
  const { writer, session, partnerView, rowNumbers } = attempt;
  const { sent, delivered } = session.record;
  const { delivers } = session.agreement;
  const isWholeCopy = delivers === 'snapshot' || input.format.codec.abilities.editedInPlace;
  if (isWholeCopy && sent > 0) return yield* onlyFedTo(writer, session);
  if (!rowNumbers || sent + delivered > 0 || session.name === OPERATOR || writer.head === 0) return;
  // A database that has most rows of the first import is a copy of it, which its sender was given by hand.
  const isRow = (ref: Ref): boolean => rowNumbers.has(partnerView.toPartner(ref).kind);
  let lead = 0;
  for await (const refs of writer.touched(1, 1)) for (const ref of refs.filter(isRow)) lead += has(ref) ? 1 : -1;
  if (lead <= 0) return;
  for await (const refs of writer.touched(1, 1)) yield refs.filter(isRow);
}

/** Whether the file is a feed file that was edited in place, and this feature is a row that has been removed from it. */
function isRemovedRow(
  { partnerView }: Attempt,
  { input, signs }: FileContents,
  ref: Ref,
  replica?: ReplicaState,
): boolean {
  if (!replica || !input.format.codec.abilities.editedInPlace) return false;
  return signs.isFeedFileOf(replica) && (input.kinds?.includes(partnerView.toPartner(ref).kind) ?? true);
}

async function snapshotOmissions(attempt: Attempt, contents: FileContents): Promise<Omissions> {
  const { has, input, tally, coverage } = contents;
  const { writer, scratch, session, report } = attempt;
  const { delivered } = session.record;
  const omitted = scratch.table();
  let deletes = 0;
  for await (const refs of coverage.lacking(has)) {
    for (const version of await expected(attempt, refs)) {
      if (version.feature) deletes++;
      omitted.set(keyOf(version), '');
    }
    for (const ref of refs) if (omitted.get(keyOf(ref)) === undefined) coverage.noteExcused(ref);
    await scratch.settle();
  }
  if (!coverage.isConsistent) return { type: 'retry', retry: { reason: 'digest-cache-unreliable' } };

  const { readOnly } = session.agreement;
  let undelivered = 0;
  for await (const refs of undeliveredFeatures(attempt, contents)) {
    undelivered += refs.length;
    const versions = await expected(
      attempt,
      refs.filter((ref) => !has(ref) && !readOnly.kinds.includes(ref.kind)),
    );
    const replicas = await replicasOf(writer, session, versions, versions);
    for (const [i, version] of versions.entries()) {
      const isDelete = isRemovedRow(attempt, contents, version, replicas[i]);
      // A skipped record may have the stamp of another feed file.
      if (isDelete && coverage.skipsRecords) return { type: 'retry', retry: { reason: 'digest-cache-unreliable' } };
      if (isDelete && version.feature) deletes++;
      omitted.set(keyOf(version), isDelete ? '' : 'never-delivered');
    }
    await scratch.settle();
  }

  if (tally.marksChanges && deletes > 0) report(warning('marks-in-snapshot', { deletes, delivered }));
  const cut = holdsDeletes(
    session.agreement,
    deletes,
    delivered + (input.format.codec.abilities.editedInPlace ? undelivered : 0),
  );
  async function* records(): AsyncIterable<IncomingRecord[]> {
    for await (const batch of omitted.entries()) {
      yield batch.map(([key, doubt]) =>
        omission(attempt, refOfKey(key), cut ? 'mass-delete' : (doubt as Reason) || undefined),
      );
      await scratch.settle();
    }
  }
  return { type: 'found', records: records(), cut };
}

/** An editor has changed the loan's own file and saved it, so whatever that lacks has been deleted there. */
function isEditedInPlace({ plan, origin }: Attempt, { format }: Input): boolean {
  return (
    format.codec.abilities.editedInPlace === true && origin !== undefined && origin.transaction === plan.checkout?.id
  );
}

/**
 * Those lent features that the returned file can be expected to have. It may be in a format that cannot hold some of
 * them, or have been written after the agreement's scope was narrowed.
 */
async function shownInLoan(
  { writer, session, partnerView }: Attempt,
  checkout: TransactionRecord,
  refs: Ref[],
): Promise<Ref[]> {
  const loans = await loansOf(writer, checkout.id, refs);
  const states = await featuresOf(
    writer,
    refs.map((ref, i) => {
      const loan = loans[i] ?? NOTHING;
      const version = [...(loan.was ?? []), ...possibleVersions(loan)].find(({ state }) => state !== null) ?? NOTHING;
      return { ref, version, newest: undefined };
    }),
  );
  const isInScope = (state: Feature): boolean =>
    partnerView.covers(state) || isFollowed(checkout.follow, session.agreement.terms, state);
  return refs.filter((_, i) => {
    const state = states[i];
    return !state || (isInScope(state) && partnerView.of(state) !== undefined);
  });
}

async function* returnOmissions(
  attempt: Attempt,
  checkout: TransactionRecord,
  { has, input, signs }: FileContents,
): AsyncIterable<IncomingRecord[]> {
  const { writer, scratch, session, plan, partnerView, report } = attempt;
  // Where only its IDs say that a file is a return, it may as well be some part of the sender's fed copy.
  const mayBeOtherCopy = signs.showsOtherCopy || (plan.guessed && session.record.cursor !== undefined);
  const isWhole = (session.agreement.returns === 'whole' || isEditedInPlace(attempt, input)) && !mayBeOtherCopy;
  const isSuspect =
    plan.guessed && holdsDeletes(session.agreement, checkout.features - signs.returned, checkout.features);
  const doubt = !isWhole ? 'missing' : isSuspect ? 'mass-delete' : undefined;
  const { fitsEarlierLoan } = signs;
  // A layer is easily left out, as when only one is saved or sent. That deletes nothing.
  const withoutLayer = new Map<string, number>();
  const hasLayer = (ref: Ref): boolean => {
    const { kind } = partnerView.toPartner(ref);
    if (input.kinds?.includes(kind) ?? true) return true;
    withoutLayer.set(kind, (withoutLayer.get(kind) ?? 0) + 1);
    return false;
  };
  for await (const lent of lentForWriting(writer, checkout.id)) {
    const refs = (
      await shownInLoan(
        attempt,
        checkout,
        lent.filter((ref) => !has(ref)),
      )
    ).filter(hasLayer);
    const earlier = await earlierLoans.getMany(
      writer,
      fitsEarlierLoan ? refs.map((ref) => replicaKey(session, ref)) : [],
    );
    // The file of an earlier loan lacks what only this one has lent.
    yield refs.map((ref, i) =>
      omission(attempt, ref, doubt ?? (fitsEarlierLoan && !earlier[i]?.state ? 'missing' : undefined)),
    );
    await scratch.settle();
  }
  for (const [kind, count] of withoutLayer) report(warning('missing-kind.layer', { count }, { kind }));
}

/** Call it once the file's own records are merged. */
export async function findOmissions(attempt: Attempt, contents: FileContents): Promise<Omissions> {
  const { snapshot, checkout, otherCopy } = attempt.plan;
  if (snapshot) return snapshotOmissions(attempt, contents);
  // Rows that are pasted from a feed file bring their marks along, which does not make a change file of the loan's.
  const isChangeFile = contents.tally.hasMarks && !isEditedInPlace(attempt, contents.input);
  const isPartial = otherCopy || isChangeFile || attempt.session.agreement.returns === 'partial';
  const records = checkout && !isPartial ? returnOmissions(attempt, checkout, contents) : [];
  return { type: 'found', records, cut: false };
}
