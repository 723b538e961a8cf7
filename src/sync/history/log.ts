import { misuse } from '../../model/problem.js';
import type { Revision, StoreReader } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import type { Derivation } from '../records/lineage.js';
import type { Review } from '../records/review.js';
import { ordinal, reviews } from '../records/tables.js';
import { historyOf } from '../records/versions.js';
import { lineageIn } from './lineage.js';

export interface LogOptions {
  /** Only what this partner delivered. */
  readonly partner?: string;
  /** Only revisions that touch this kind; with `id`, this feature. */
  readonly kind?: string;
  readonly id?: string;
  /** Only revisions older than this one. */
  readonly before?: number;
  /** At most this many, newest first. Absent: 100. */
  readonly limit?: number;
}

export interface LogEntry extends Revision {
  /** The decision by which it was approved, or made as a revert. */
  readonly review?: Review;
  /** Its first splits, copies and joins, where it has any. With the option `id`, those of that feature. */
  readonly lineage?: readonly Derivation[];
}

const BATCH = 200;

async function touchesKind(reader: StoreReader, revision: number, kind: string): Promise<boolean> {
  for await (const refs of reader.touched(revision, revision)) if (refs.some((ref) => ref.kind === kind)) return true;
  return false;
}

async function* numbers(reader: StoreReader, { kind, id, before = Infinity }: LogOptions): AsyncIterable<number[]> {
  if (id !== undefined) {
    const versions = await reader.newest(
      (kind === undefined ? await reader.kinds() : [kind]).map((one) => ({ kind: one, id })),
    );
    const histories = await Promise.all(versions.map((version) => historyOf(reader, version)));
    if (histories.flat().length === 0) throw misuse('unknown-id.never', {}, { kind, id });
    return yield [...new Set(histories.flat().map(({ revision }) => revision))]
      .filter((revision) => revision < before)
      .sort((a, b) => b - a);
  }
  for (let top = Math.min(reader.head, before - 1); top > 0; top -= BATCH)
    yield Array.from({ length: Math.min(BATCH, top) }, (_, i) => top - i);
}

export function log(context: HubContext, options: LogOptions): Promise<{ revisions: LogEntry[] }> {
  const { partner, kind, id, limit = 100 } = options;
  return context.store.read(async (reader) => {
    const revisions: LogEntry[] = [];
    for await (const batch of numbers(reader, options)) {
      for (const entry of (await reader.revisions(batch)) as Revision[]) {
        if (revisions.length >= limit) return { revisions };
        if (partner !== undefined && entry.sender !== partner) continue;
        if (kind === undefined || id !== undefined || (await touchesKind(reader, entry.revision, kind)))
          revisions.push({
            ...entry,
            review: await reviews.get(reader, ordinal(entry.revision)),
            lineage: await lineageIn(reader, entry.revision, options),
          });
      }
    }
    return { revisions };
  });
}
