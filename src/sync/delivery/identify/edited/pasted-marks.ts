import { isAnonymous } from '../../../../model/feature.js';
import { readStamp } from '../../../replica/stamps.js';
import type { Attempt } from '../../types.js';
import type { Findings } from './findings.js';
import type { EditedEntries } from './set-aside.js';
import { SetAside } from './set-aside.js';

/**
 * A row of a feed file that is pasted and then given a new ID, or none, still has the mark `update` and the stamp of
 * its original. If that original is in the file too, the row is a new feature. If it is not, the ID may just have been
 * spoilt, and the mark stays, so that the row is refused.
 */
export async function* withoutPastedMarks(
  { session, partnerView, scratch }: Attempt,
  entries: EditedEntries,
  findings: Findings,
): EditedEntries {
  const ownStamps = scratch.table();
  const suspects = new SetAside(scratch);
  for await (const batch of entries) {
    yield batch.filter((entry) => {
      const { feature, mark, stamp } = entry;
      if (mark !== 'update' || stamp === undefined) return true;
      const isOwn = readStamp(stamp, session.name, partnerView.toHub(feature)) !== undefined;
      if (isOwn) ownStamps.set(stamp, '');
      else suspects.add(entry);
      return isOwn;
    });
  }
  if (suspects.size > 0) findings.needsEveryRow = true;
  for await (const batch of suspects.batches()) {
    yield batch.map((entry) => {
      if (ownStamps.get(entry.stamp ?? '') === undefined) return entry;
      // An insert without an ID is always new, so this one would be inserted again by the next file.
      return { ...entry, stamp: undefined, mark: isAnonymous(entry.feature) ? undefined : 'insert' };
    });
  }
}
