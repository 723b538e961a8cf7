import type { Feature } from '../../model/feature.js';
import type { Frame } from '../crs/frame.js';
import { type ConversionJob, convertShare, Share } from '../crs/shared-conversion.js';
import type { Task } from '../threads/task.js';
import { hasSecondThread, inThread } from '../threads/thread.js';

export const REPROJECT: Task<ConversionJob, void> = { name: 'reproject', run: async (job) => convertShare(job) };

/** This many exact conversions take about as long as starting the worker. */
const WORTH_A_THREAD = 30_000;
/** With fewer exact conversions for each feature, listing them would cost more than the worker saves. */
const WORTH_LISTING = 1;

/**
 * Passes batches of stored features through. Where showing them in the frame turns out to need many exact conversions,
 * the worker thread starts on each batch while the caller is still busy with the one before.
 */
export async function* convertedAhead<Batch>(
  frame: Frame,
  batches: AsyncIterable<Batch>,
  featuresIn: (batch: Batch) => readonly ({ readonly feature?: Feature } | undefined)[],
  threshold = WORTH_A_THREAD,
): AsyncIterable<Batch> {
  const { shared } = frame;
  if (!shared || !hasSecondThread()) return yield* batches;
  const start = shared.count;
  let features = 0;
  const shareOf = (batch: Batch): Share | undefined => {
    const conversions = shared.count - start;
    const isWorthIt = conversions >= Math.max(threshold, WORTH_LISTING * features);
    features += featuresIn(batch).length;
    if (!isWorthIt) return undefined;
    const stored = featuresIn(batch).flatMap((version) => version?.feature ?? []);
    const share = new Share(shared.from, shared.to, frame.exactPositions(stored));
    // If the worker fails, its results are never ready, and this thread converts every position itself.
    inThread(REPROJECT, share.job, {}).catch(() => {});
    return share;
  };

  const waiting: { batch: Batch; share: Share | undefined }[] = [];
  const allBut = function* (kept: number): Iterable<Batch> {
    for (const { batch, share } of waiting.splice(0, waiting.length - kept)) {
      shared.share = share;
      try {
        yield batch;
      } finally {
        share?.end();
        shared.share = undefined;
      }
    }
  };
  for await (const batch of batches) {
    const share = shareOf(batch);
    waiting.push({ batch, share });
    yield* allBut(share ? 1 : 0);
  }
  yield* allBut(0);
}
