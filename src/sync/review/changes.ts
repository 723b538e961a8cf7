import { type Change, type Counts, count, noCounts, total as sum } from '../../model/change.js';
import { type ChangeFilter, type ChangePage, changeTest } from '../../model/change-filter.js';
import type { Ref } from '../../model/feature.js';
import type { StoreReader } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import { checkRevision } from '../records/versions.js';

export interface ChangeQuery extends ChangeFilter {
  readonly offset?: number;
  readonly limit: number;
}

/** Reads all the changes, to count them, and keeps those that are asked for. */
export async function pageOfChanges(
  batches: AsyncIterable<readonly Change[]>,
  query: ChangeQuery,
): Promise<ChangePage> {
  const { offset = 0, limit } = query;
  const passes = changeTest(query);
  const [changes, counts] = [[] as Change[], noCounts()];
  let total = 0;
  for await (const batch of batches) {
    for (const change of batch) {
      count(counts, change.op);
      if (passes(change) && total++ >= offset && changes.length < limit) changes.push(change);
    }
  }
  return { changes, offset, total, counts };
}

async function changesOf(reader: StoreReader, revision: number, refs: readonly Ref[]): Promise<Change[]> {
  const versions = await reader.at(refs.map((ref) => ({ ...ref, revision })));
  const earlier = versions.flatMap((one) => (one?.previous ? [{ ...one, revision: one.previous }] : []));
  const old = (await reader.at(earlier)).values();
  return versions.flatMap((version): Change[] => {
    const [before, after] = [version?.previous ? old.next().value?.feature : undefined, version?.feature];
    if (after) return [before ? { op: 'update', before, after } : { op: 'insert', after }];
    return before ? [{ op: 'delete', before }] : [];
  });
}

async function* allChanges(reader: StoreReader, revision: number): AsyncIterable<Change[]> {
  for await (const refs of reader.touched(revision, revision)) yield changesOf(reader, revision, refs);
}

/** An unfiltered page reads only its own features. Undefined if the revision touched more than it counted. */
async function plainPage(
  reader: StoreReader,
  revision: number,
  { offset = 0, limit }: ChangeQuery,
): Promise<ChangePage | undefined> {
  const { inserted, updated, deleted }: Counts = (await reader.revisions([revision]))[0] ?? noCounts();
  const counts = { inserted, updated, deleted };
  const wanted: Ref[] = [];
  let total = 0;
  for await (const refs of reader.touched(revision, revision))
    for (const ref of refs) if (total++ >= offset && wanted.length < limit) wanted.push(ref);
  if (total !== sum(counts)) return undefined;
  return { changes: await changesOf(reader, revision, wanted), offset, total, counts };
}

/**
 * A page of the changes that a revision made. A feature that changed only because a point that it refers to was moved
 * counts as updated here, though the revision's own counts leave it out.
 */
export function revisionChanges(context: HubContext, revision: number, query: ChangeQuery): Promise<ChangePage> {
  return context.store.read(async (reader) => {
    checkRevision(reader, revision);
    const plain = query.ops || query.text ? undefined : await plainPage(reader, revision, query);
    return plain ?? pageOfChanges(allChanges(reader, revision), query);
  });
}
