import type { Counts } from '../../../model/change.js';
import type { Feature } from '../../../model/feature.js';
import type { Agreement } from '../../config/config.js';
import type { Attempt, Evaluation } from '../types.js';

/** A file that lacks more than this many features, and more than this share, may have been cut short. */
const MANY = 10;
const LARGE_SHARE = 0.2;

export const isMassDelete = (deletes: number, of: number): boolean => deletes > MANY && deletes > LARGE_SHARE * of;

/**
 * Whether these deletes must wait for the owner. Each then becomes a conflict, so that the owner can turn some or all
 * of them down and still apply the rest of the file.
 */
export const holdsDeletes = ({ guards }: Agreement, deletes: number, of: number): boolean =>
  guards['mass-delete'] === 'hold' && isMassDelete(deletes, of);

/**
 * The features of a mass delete that are not decided yet. The merge has left them in place, but an approval deletes
 * them, so they belong to what the file would change.
 */
export async function* undecidedDeletes({ conflictLog, writer }: Attempt): AsyncIterable<Feature[]> {
  for await (const batch of conflictLog.withReason('mass-delete')) {
    const refs = batch.flatMap(({ kind, id, decision }) => (decision ? [] : { kind, id }));
    if (refs.length > 0) yield (await writer.newest(refs)).flatMap((version) => version?.feature ?? []);
  }
}

export async function withUndecidedDeletes({ attempt, counts }: Evaluation): Promise<Counts> {
  let { deleted } = counts;
  for await (const features of undecidedDeletes(attempt)) deleted += features.length;
  return { ...counts, deleted };
}
