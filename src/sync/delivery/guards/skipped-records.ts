import type { Feature } from '../../../model/feature.js';
import { replicasOf } from '../../replica/table.js';
import type { Evaluation } from '../types.js';

/** How many features of a kind are looked at, so that the cost has a bound. */
const MOST_READ = 2000;

/**
 * A snapshot's records that are the same as in the last one are skipped unread, so no guard sees them. This looks for
 * one in the store instead: a feature of these kinds that the sender has delivered, that the file leaves as it is, and
 * whose view passes the test. Ask it before saying that something has happened to all of a file's features.
 */
export async function hasSkippedRecord(
  { attempt, digestCache }: Evaluation,
  kinds: Iterable<string>,
  test: (view: Feature) => boolean,
): Promise<boolean> {
  const firstImport = digestCache?.firstImport;
  if (!digestCache?.used && !firstImport?.count) return false;
  const { writer, session, partnerView, nextRevision } = attempt;
  for (const kind of kinds) {
    let read = 0;
    for await (const versions of writer.scan([kind])) {
      const untouched = versions.filter(({ feature, revision }) => feature && revision !== nextRevision);
      const replicas = await replicasOf(writer, session, untouched, untouched);
      for (const [i, version] of untouched.entries()) {
        const isSendersOwn = replicas[i]?.delivered ?? firstImport?.hasSkipped(version);
        const view = isSendersOwn && partnerView.seen(version.feature);
        if (view && test(view)) return true;
      }
      read += untouched.length;
      if (read >= MOST_READ) break;
    }
  }
  return false;
}
