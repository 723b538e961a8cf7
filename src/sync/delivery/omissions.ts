import { keyOf, type Ref, refOfKey } from '../../model/feature.js';
import { warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { Reason } from '../records/conflict.js';
import { lentForWriting } from '../records/tables.js';
import { deliveredBy } from '../replica/table.js';
import type { Identifier } from './identify.js';
import type { Pass } from './pass.js';

/** A snapshot that would delete more than this many features, and more than this share, is held. */
const MANY = 10;
const LARGE_SHARE = 0.2;

const isMass = (deletes: number, of: number): boolean => deletes > MANY && deletes > LARGE_SHARE * of;

/** Deletes what a snapshot lacks of the `delivered` features that its sender had before it.
 * False where a record that was passed over has the key of another, so that the file must be read in full. */
export async function takeSnapshotOmissions(
  pass: Pass,
  file: Identifier,
  scratch: Scratch,
  delivered: number,
): Promise<boolean> {
  const { digestCache, attempt, parsed } = pass;
  const { writer, session, partnerView } = attempt;
  if (!digestCache?.used && pass.redelivered === delivered) return true;
  let reread = 0;
  async function* unparsed(others: AsyncIterable<Ref[]>): AsyncIterable<Ref[]> {
    for await (const refs of others) {
      const rest = refs.filter((ref) => parsed.get(keyOf(ref)) === undefined);
      reread += refs.length - rest.length;
      yield rest;
    }
  }
  const lacks = digestCache?.used ? unparsed(digestCache.sift()) : deliveredBy(writer, session, file.has);
  const omitted = scratch.table();
  let deletes = 0;
  for await (const refs of lacks) {
    for (const version of await writer.newest(refs)) {
      // What the sender's scope or format no longer shows, it cannot be expected to deliver.
      if (!version || (version.feature && !partnerView.seen(version.feature))) continue;
      if (version.feature) deletes++;
      omitted.set(keyOf(version), '');
    }
    await scratch.settle();
  }
  // Each parsed record of a feature that the memo lists must stand in place of one that was not passed over.
  if (digestCache?.used && reread !== pass.redelivered) return false;
  if (pass.marksChanges && deletes > 0) {
    attempt.report(warning('marks-in-snapshot', { deletes, delivered }));
  }
  const doubt: Reason | undefined = isMass(deletes, delivered) ? 'mass-delete' : undefined;
  for await (const batch of omitted.entries()) {
    await pass.takeOmissions(
      batch.map(([key]) => refOfKey(key)),
      doubt,
    );
    await scratch.settle();
  }
  return true;
}

/** Deals with the lent features that an unmarked return lacks. */
export async function takeReturnOmissions(
  pass: Pass,
  file: Identifier,
  scratch: Scratch,
  transaction: string,
): Promise<void> {
  const { returns } = pass.attempt.session.agreement;
  if (pass.marked || returns === 'partial') return;
  const lent = pass.attempt.checkout?.features ?? 0;
  const suspect = pass.attempt.guessed && isMass(lent - pass.returned, lent);
  const doubt = returns !== 'whole' ? 'missing' : suspect ? 'mass-delete' : undefined;
  for await (const refs of lentForWriting(pass.attempt.writer, transaction)) {
    await pass.takeOmissions(
      refs.filter((ref) => !file.has(ref)),
      doubt,
    );
    await scratch.settle();
  }
}
