import type { Entry } from '../../model/codec.js';
import { packFeatures, unpackFeatures } from '../../store/packed-features.js';
import { NO_DIGEST } from './digest-set.js';

type Rest = Omit<Entry, 'feature' | 'line' | 'digest'>;

/** A batch of entries on its way between threads. What nearly every entry has travels in typed arrays. */
export interface PackedEntries {
  readonly features: ArrayBuffer;
  /** NaN stands for none. */
  readonly lines: Float64Array;
  readonly digests: BigUint64Array;
  /** The other members, by the index of each entry that has any. */
  readonly rests: ReadonlyMap<number, Rest>;
}

function restOf(entry: Entry): Rest | undefined {
  let rest: Record<string, unknown> | undefined;
  for (const key in entry) {
    const value = entry[key as keyof Entry];
    if (value === undefined || key === 'feature' || key === 'line' || key === 'digest') continue;
    rest ??= {};
    rest[key] = value;
  }
  return rest;
}

export function packEntries(entries: readonly Entry[]): PackedEntries {
  const lines = new Float64Array(entries.length);
  const digests = new BigUint64Array(entries.length);
  const rests = new Map<number, Rest>();
  const features = entries.map((entry, i) => {
    lines[i] = entry.line ?? Number.NaN;
    digests[i] = entry.digest ?? NO_DIGEST;
    const rest = restOf(entry);
    if (rest) rests.set(i, rest);
    return entry.feature;
  });
  return { features: packFeatures(features), lines, digests, rests };
}

export function unpackEntries({ features, lines, digests, rests }: PackedEntries): Entry[] {
  return unpackFeatures(features).map((feature, i) => {
    const [line, digest] = [lines[i], digests[i]];
    const entry = {
      feature,
      line: Number.isNaN(line) ? undefined : line,
      digest: digest === NO_DIGEST ? undefined : digest,
    };
    return rests.size > 0 ? Object.assign(entry, rests.get(i)) : entry;
  });
}
