import type { Feature, Ref } from '../model/feature.js';
import type { StoreReader, Version } from '../store/store.js';

/** A state of a feature that a partner may hold. */
export interface Held {
  /** A revision's version; or a state that never was one, in the hub's own terms; or null for "not there". */
  readonly state: number | Feature | null;
  /** The edition of the partner's terms under which it got this state. Absent: the first. */
  readonly terms?: number;
  /** Keys of the fields whose value here the partner has left behind. */
  readonly passed?: readonly string[];
}

export interface Sent extends Held {
  /** The number of the feed file, or of the check-out's issue. */
  readonly file: number;
}

/** What a partner may hold of one feature: the state that it last confirmed, or any sent since. */
export interface Holding extends Held {
  readonly sent?: readonly Sent[];
  /** The partner itself has delivered the feature, so a snapshot of its own may delete it by omission. */
  readonly delivered?: true;
}

/** What a check-out has lent of one feature. */
export interface Loan extends Holding {
  readonly writable?: true;
}

export const NOTHING: Holding = { state: null };

/** The holding once the partner has confirmed every file up to this number. */
export function confirmUpTo<T extends Holding>(holding: T, file: number): T {
  const last = holding.sent?.findLast((sent) => sent.file <= file);
  if (!last) return holding;
  const sent = holding.sent?.filter((later) => later.file > file);
  return { ...holding, state: last.state, terms: last.terms, sent: sent?.length ? sent : undefined };
}

/** Earliest first. The last is what the partner holds once it has applied all that it was sent. */
export function statesOf({ state, terms, sent = [] }: Holding): Held[] {
  return [{ state, terms }, ...sent];
}

/** Turns held states into features. `newest` saves a look-up wherever it is the one that is meant. */
export async function featuresOf(
  reader: StoreReader,
  wanted: readonly { ref: Ref; held: Held; newest: Version | undefined }[],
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
