import type { Rules } from '../../../diff/equal.js';
import { sameValue } from '../../../diff/equal.js';
import { extentOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import { isAnonymous } from '../../../model/feature.js';
import { fieldKey, getField } from '../../../model/field.js';
import { growBox } from '../../../model/geometry.js';
import type { Problem } from '../../../model/problem.js';
import { warning } from '../../../model/problem.js';
import type { Ref } from '../../../model/ref.js';
import type { StoreReader } from '../../../store/store.js';
import { systemOf } from '../../crs/systems.js';
import { compareLikeness, likenessOf, UNLIKE } from '../checks/likeness.js';
import type { Attempt } from '../types.js';
import type { Guard } from './guard.js';
import { kindSubject } from './guard.js';

/** How many features of a new kind are looked at, and how many neighbours of each. So the cost has a bound. */
const SAMPLE = 25;
const MOST_NEIGHBOURS = 2000;
/** Allows for a program that rounds coordinates. */
const MARGIN = { metres: 1, degrees: 0.00001 };

/** A stored feature, and the sender's view of it. */
interface Seen {
  readonly stored: Feature;
  readonly view: Feature;
}

async function sampleOf(reader: StoreReader, kind: string): Promise<Feature[]> {
  for await (const versions of reader.scan([kind])) {
    const features = versions.flatMap(({ feature }) => feature ?? []);
    const step = Math.ceil(features.length / SAMPLE);
    if (features.length > 0) return features.filter((_, i) => i % step === 0);
  }
  return [];
}

/** The features of the old kinds that have this one's ID, or lie where it does. */
async function neighboursOf(
  reader: StoreReader,
  feature: Feature,
  kinds: readonly string[],
  margin: number,
): Promise<Feature[]> {
  const refs: Ref[] = kinds.map((kind) => ({ kind, id: feature.id }));
  const box = extentOf(feature);
  for await (const batch of box ? reader.near(growBox(box, margin)) : []) {
    for (const ref of batch) if (kinds.includes(ref.kind)) refs.push(ref);
    if (refs.length >= MOST_NEIGHBOURS) break;
  }
  return (await reader.newest(refs)).flatMap((version) => version?.feature ?? []);
}

/** A double lies in the same place, and has most values in common. The same ID counts as one such value. */
function isDouble(fresh: Seen, old: Seen, rules: Rules, degrees: boolean): boolean {
  const [own, theirs] = [likenessOf(fresh, rules, degrees), likenessOf(old, rules, degrees)];
  const hasSameId = fresh.view.id === old.view.id;
  const isInPlace =
    own.outline || theirs.outline
      ? compareLikeness({ ...theirs, values: [] }, own, fresh.view, rules) !== UNLIKE
      : hasSameId;
  const all = new Set([...own.values, ...theirs.values].map(fieldKey)).size;
  const shared = theirs.values.filter((field) =>
    sameValue(field, field.value, getField(fresh.view, field), rules),
  ).length;
  if (all === 0) return isInPlace && own.outline !== undefined;
  return isInPlace && shared > 0 && shared + (hasSameId && !isAnonymous(old.view) ? 1 : 0) > all / 2;
}

async function findDouble(
  { writer, partnerView }: Attempt,
  kind: string,
  oldKinds: readonly string[],
): Promise<Problem | undefined> {
  const degrees = systemOf(partnerView.frame.storeCrs ?? '')?.degrees ?? false;
  for (const feature of await sampleOf(writer, kind)) {
    const view = partnerView.of(feature);
    if (!view) continue;
    for (const stored of await neighboursOf(writer, feature, oldKinds, degrees ? MARGIN.degrees : MARGIN.metres)) {
      // The sender cannot have copied what it does not see, and its receipt must not name that.
      const old = partnerView.seen(stored);
      if (old && isDouble({ stored: feature, view }, { stored, view: old }, partnerView.rules, degrees))
        return warning('doubled-kind', { kind: old.kind, id: old.id }, { kind: view.kind, id: view.id });
    }
  }
  return undefined;
}

/**
 * Finds that a file brings features which the hub already has, under a kind that is new. That happens where records
 * take their kind from the name of their layer, and a conversion has changed that name.
 */
export const doubledKind: Guard = {
  async findings({ attempt, newKinds }) {
    if (newKinds.size === 0) return [];
    const oldKinds = (await attempt.writer.kinds()).filter((kind) => !newKinds.has(kind));
    for (const kind of newKinds) {
      const problem = await findDouble(attempt, kind, oldKinds);
      if (problem) return [{ problem, subjects: [kindSubject(problem.kind ?? kind)] }];
    }
    return [];
  },
};
