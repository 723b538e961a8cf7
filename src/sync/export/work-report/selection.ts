import { misuse } from '../../../model/problem.js';
import type { WorkRevision } from '../../../model/work-report.js';
import type { Revision, StoreReader } from '../../../store/store.js';
import { ordinal, reviews } from '../../records/tables.js';
import type { When } from '../../records/versions.js';
import { revisionAt } from '../../records/versions.js';

export interface WorkFilter {
  /** Only what this partner delivered. */
  readonly partner?: string;
  /** Only what came with this transaction, in all of its returns. */
  readonly transaction?: string;
  /** Only the revisions after this one. */
  readonly since?: When;
  /** Only the revisions up to and including this one. */
  readonly until?: When;
}

/** Consecutive revisions: those after `from`, up to and including `to`. */
export interface Span {
  readonly from: number;
  to: number;
}

export interface Selection {
  readonly since: number;
  readonly until: number;
  readonly spans: readonly Span[];
  readonly revisions: readonly WorkRevision[];
  readonly revisionCount: number;
}

const BATCH = 200;
const MOST_LISTED = 1000;

async function withReviews(reader: StoreReader, listed: readonly Revision[]): Promise<WorkRevision[]> {
  const found = await reviews.getMany(
    reader,
    listed.map(({ revision }) => ordinal(revision)),
  );
  return listed.map(({ revision, time, sender, file, hash, transaction, reverts }, i) => {
    const review = found[i] && { by: found[i].by, time: found[i].time, reason: found[i].reason };
    return { revision, time, sender, file, hash, transaction, reverts, review };
  });
}

/**
 * Finds the revisions that a report covers. The revert of a partner's revision is the operator's, but it counts with
 * that partner's work, since work that was taken back must not be paid for.
 */
export async function selectRevisions(reader: StoreReader, filter: WorkFilter): Promise<Selection> {
  const { partner, transaction } = filter;
  const since = await revisionAt(reader, filter.since ?? 0);
  const until = await revisionAt(reader, filter.until ?? reader.head);
  if (since > until) throw misuse('unknown-revision.range', { since, at: until });

  async function isWork(revision: Revision): Promise<boolean> {
    const isPartners = partner === undefined || revision.sender === partner;
    if (isPartners && (transaction === undefined || revision.transaction === transaction)) return true;
    const [reverted] = revision.reverts === undefined ? [] : await reader.revisions([revision.reverts]);
    return reverted !== undefined && isWork(reverted);
  }

  const spans: Span[] = [];
  const listed: Revision[] = [];
  let revisionCount = 0;
  for (let done = since; done < until; done += BATCH) {
    const numbers = Array.from({ length: Math.min(BATCH, until - done) }, (_, i) => done + i + 1);
    for (const entry of (await reader.revisions(numbers)) as Revision[]) {
      if (!(await isWork(entry))) continue;
      if (revisionCount++ < MOST_LISTED) listed.push(entry);
      const last = spans.at(-1);
      if (last?.to === entry.revision - 1) last.to = entry.revision;
      else spans.push({ from: entry.revision - 1, to: entry.revision });
    }
  }
  return { since, until, spans, revisions: await withReviews(reader, listed), revisionCount };
}
