import { keyOf, refOf } from '../../../model/feature.js';
import { warning } from '../../../model/problem.js';
import type { Ref } from '../../../model/ref.js';
import { OPERATOR } from '../../records/partner.js';
import { earlierLoans, fileVersions, heldRecords, locks, within } from '../../records/tables.js';
import type { HeldRecord } from '../../records/transaction.js';
import { loanBuiltOn, loansOf } from '../../replica/loans.js';
import { builtOn } from '../../replica/protocol.js';
import { readStamp } from '../../replica/stamps.js';
import { replicaKey, replicasOf } from '../../replica/table.js';
import type { Identified } from '../identify/identifier.js';
import type { Attempt, IncomingRecord, LoadedRecord } from '../types.js';

/** A file's records in the form in which they are compared: without hidden fields, at the agreed precision. */
export function incomingRecords(attempt: Attempt, entries: readonly Identified[]): IncomingRecord[] {
  const { partnerView, session, plan, report } = attempt;
  const arePartial = partnerView.format.codec.abilities.partialRecords && !plan.snapshot;
  return entries
    .filter(({ auxiliary }) => !auxiliary || session.agreement.auxiliary === 'keep')
    .map(({ feature, mark, earlier, line, ref, digest, partial, stamp, doubt, leftAlone }) => {
      const as = refOf(feature);
      if (!partnerView.visibility.total && partnerView.hasHidden(feature))
        report(warning('hidden-ignored', {}, { ...as, line }));
      return {
        ref,
        as,
        line,
        mark,
        digest,
        doubt,
        leftAlone,
        delivered: mark === 'delete' ? undefined : partnerView.accept(feature),
        oldStates: earlier?.map((state) => partnerView.accept(state)),
        partial: partial || arePartial,
        stamp: stamp === undefined ? undefined : readStamp(stamp, session.name, ref),
        stampText: stamp,
      };
    });
}

/** Whether the store knows nothing of any record. A first file that was turned down leaves replicas, but no revision. */
export function isStoreBlank({ writer, session }: Attempt): boolean {
  return writer.head === 0 && session.record.lastAccepted === undefined;
}

/** For each feature, its records in the held files of the same sender, this one included. */
async function heldRecordsOf(
  { writer, plan: { redelivery }, others }: Attempt,
  refs: readonly Ref[],
): Promise<(Map<string, HeldRecord> | undefined)[]> {
  const found: (Map<string, HeldRecord> | undefined)[] = [];
  for (const id of [
    ...others.filter(({ held }) => held).map((record) => record.id),
    ...(redelivery ? [redelivery.transaction] : []),
  ]) {
    const rows = await heldRecords.getMany(
      writer,
      refs.map((ref) => within(id, keyOf(ref))),
    );
    for (const [i, row] of rows.entries()) if (row) found[i] = (found[i] ?? new Map()).set(id, row);
  }
  return found;
}

function needsLocks({ context: { config }, plan }: Attempt): boolean {
  return plan.keepOpen || [config.operator, ...config.partners.values()].some(({ locks }) => locks === 'strict');
}

/** Looks up the rows of a whole batch at once. No feature comes twice, so the attempt's own writes play no part. */
export async function loadRecords(attempt: Attempt, records: readonly IncomingRecord[]): Promise<LoadedRecord[]> {
  const { writer, session, plan } = attempt;
  const { checkout } = plan;
  const refs = records.map(({ ref }) => ref);
  const isBlank = isStoreBlank(attempt);
  const newest = isBlank ? [] : writer.newest(refs);
  // A snapshot comes from its sender's main copy, and never from the file of a loan.
  const mayBeOldLoan = !isBlank && !plan.snapshot && session.name !== OPERATOR;
  const [versions, fed, lent, earlier, held, owners, fileVersion] = await Promise.all([
    newest,
    isBlank ? [] : replicasOf(writer, session, refs, newest),
    checkout && loansOf(writer, checkout.id, refs),
    mayBeOldLoan
      ? earlierLoans.getMany(
          writer,
          refs.map((ref) => replicaKey(session, ref)),
        )
      : undefined,
    heldRecordsOf(attempt, refs),
    needsLocks(attempt) ? locks.getMany(writer, refs.map(keyOf)) : undefined,
    isBlank || attempt.fileVersion === undefined ? undefined : fileVersions.getMany(writer, refs.map(keyOf)),
  ]);
  // The members are spelled out, because a spread takes longer than merging a small record.
  return records.map(
    (
      { ref, as, line, mark, delivered, oldStates, partial, stamp, stampText, doubt, leftAlone, digest, original },
      i,
    ) => {
      const origin = stamp ?? attempt.origin;
      const [replica, loan] = [fed[i], lent?.[i]];
      return {
        ref,
        as,
        line,
        mark,
        delivered,
        oldStates,
        partial,
        stamp,
        stampText,
        doubt,
        leftAlone,
        digest,
        original,
        origin,
        newest: versions[i],
        replica: replica && origin && !origin.transaction ? builtOn(replica, origin.file) : replica,
        loan: loan && origin && origin.transaction === checkout?.id ? loanBuiltOn(loan, origin.file) : loan,
        earlierLoan: earlier?.[i],
        held: held[i],
        fileVersion: fileVersion?.[i],
        lockedBy: owners?.[i],
      };
    },
  );
}
