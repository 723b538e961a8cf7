import type { Entries } from '../../model/codec.js';
import { type Feature, isAnonymous, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreReader } from '../../store/store.js';
import { pointsOf, usesOf } from './links.js';

/**
 * Adds to a change file the records without IDs that its changes refer to. Such a record can be referred to only from
 * within the same file, so the reference would otherwise dangle. The added records have no change mark, so delivering
 * the file changes nothing about them.
 */
export async function* withAnonymousTargets(
  entries: Entries,
  scratch: Scratch,
  find: (refs: Ref[]) => Promise<(Feature | undefined)[]>,
): Entries {
  const present = scratch.table();
  let wanted = scratch.table();
  let wants = 0;
  const notice = (feature: Feature): void => {
    if (isAnonymous(feature)) present.set(keyOf(feature), '');
    for (const ref of usesOf(feature, new Map())) {
      if (!isAnonymous(ref) || present.get(keyOf(ref)) !== undefined) continue;
      wanted.set(keyOf(ref), '');
      wants++;
    }
  };
  for await (const batch of entries) {
    for (const { feature, earlier = [] } of batch) for (const state of [feature, ...earlier]) notice(state);
    yield batch;
  }
  while (wants > 0) {
    const round = wanted;
    [wanted, wants] = [scratch.table(), 0];
    for await (const batch of round.entries()) {
      const keys = batch.map(([key]) => key).filter((key) => present.get(key) === undefined);
      for (const key of keys) present.set(key, '');
      const features = (await find(keys.map(refOfKey))).filter((feature) => feature !== undefined);
      for (const feature of features) notice(feature);
      yield features.map((feature) => ({ feature }));
      await scratch.settle();
    }
  }
}

/** Whether the geometry of any `wanted` feature refers to this point, directly or through other points. */
export async function isNeeded(
  reader: StoreReader,
  point: Ref,
  wanted: (feature: Feature) => boolean,
  seen = new Set<string>(),
): Promise<boolean> {
  seen.add(keyOf(point));
  const [users = []] = await reader.users([point]);
  for (const user of await reader.newest(users.filter((ref) => !seen.has(keyOf(ref))))) {
    if (!user?.feature || !pointsOf(user.feature).some((ref) => keyOf(ref) === keyOf(point))) continue;
    if (wanted(user.feature) || (await isNeeded(reader, user, wanted, seen))) return true;
  }
  return false;
}
