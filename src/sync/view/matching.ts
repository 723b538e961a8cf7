import type { Entry } from '../../model/codec.js';
import { type Feature, isAnonymous, keyOf, type Ref } from '../../model/feature.js';
import type { MatchCounts } from '../records/receipt.js';
import { relabel, usesOf } from './links.js';

export const noMatches = (): MatchCounts => ({ key: 0, content: 0, similarity: 0 });

const NO_LINKS = new Map();

const hasAnonymousTarget = (state: Feature): boolean => usesOf(state, NO_LINKS).some(isAnonymous);

/** Whether a record refers to one that has no ID. It must then wait until that one is recognised. */
export function linksToAnonymous({ feature, earlier }: Entry): boolean {
  return hasAnonymousTarget(feature) || (earlier?.some(hasAnonymousTarget) ?? false);
}

/** The record with its own placeholder ID, and those in its links, replaced by the IDs that matching has found. */
export function renamed(entry: Entry, idOf: (key: string) => string | undefined): Entry {
  const rename = (ref: Ref): Ref => ({
    kind: ref.kind,
    id: (isAnonymous(ref) ? idOf(keyOf(ref)) : undefined) ?? ref.id,
  });
  const state = (feature: Feature): Feature => relabel(feature, NO_LINKS, rename);
  return { ...entry, feature: state(entry.feature), earlier: entry.earlier?.map(state) };
}

/** The state to match a record by: its old state if the file gives one, since that is what the hub knows. */
export const recognisable = ({ feature, earlier }: Entry): Feature => earlier?.at(-1) ?? feature;
