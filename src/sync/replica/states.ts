import type { Feature, Ref } from '../../model/feature.js';
import type { StoreReader, Version } from '../../store/store.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';

export const NOTHING: ReplicaState = { state: null };

/** The holding once the partner has confirmed every file up to this number. */
export function confirmUpTo<T extends ReplicaState>(replica: T, file: number): T {
  const last = replica.sent?.findLast((sent) => sent.file <= file);
  if (!last) return replica;
  const sent = replica.sent?.filter((later) => later.file > file);
  return { ...replica, state: last.state, terms: last.terms, sent: sent?.length ? sent : undefined };
}

/** Earliest first. The last is what the partner holds once it has applied all that it was sent. */
export function statesOf({ state, terms, sent = [] }: ReplicaState): BaseVersion[] {
  return [{ state, terms }, ...sent];
}

/** Turns held states into features. `newest` saves a look-up wherever it is the one that is meant. */
export async function featuresOf(
  reader: StoreReader,
  wanted: readonly { ref: Ref; held: BaseVersion; newest: Version | undefined }[],
): Promise<(Feature | undefined)[]> {
  const older = wanted.flatMap(({ ref, held: { state }, newest }) =>
    typeof state === 'number' && state !== newest?.revision ? [{ kind: ref.kind, id: ref.id, revision: state }] : [],
  );
  const found = older.length > 0 ? await reader.at(older) : [];
  let next = 0;
  return wanted.map(({ ref, held: { state }, newest }) => {
    if (typeof state !== 'number') return state ? { ...state, id: ref.id } : undefined;
    return (state === newest?.revision ? newest : found[next++])?.feature;
  });
}
