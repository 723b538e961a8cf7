import { sameState } from '../../../diff/compare.js';
import { EXACT } from '../../../diff/equal.js';
import type { Op } from '../../../model/change.js';
import type { Feature } from '../../../model/feature.js';
import { keyOf, refOfKey } from '../../../model/feature.js';
import type { Scratch } from '../../../model/scratch.js';
import type { StoreReader, Version } from '../../../store/store.js';
import type { Span } from './selection.js';

/** A feature's states around a stretch of the work, in which nobody else changed it. */
export interface Step {
  readonly before: Feature | undefined;
  readonly after: Feature | undefined;
}

/** What the work did to one feature. There are several steps where others changed the feature in between. */
export interface FeatureWork {
  readonly steps: readonly Step[];
  /** Undefined if the work came to nothing, or if the feature only followed a point that it is drawn through. */
  readonly op: Op | undefined;
  /** The state that the work left it in, or its last state if it was deleted. */
  readonly feature: Feature;
}

function opOf(steps: readonly Step[]): Op | undefined {
  const [existed, exists] = [steps[0]?.before !== undefined, steps.at(-1)?.after !== undefined];
  if (existed !== exists) return exists ? 'insert' : 'delete';
  return exists && steps.some(({ before, after }) => !sameState(before, after, EXACT)) ? 'update' : undefined;
}

/** Takes the versions at the start and at the end of each span. Spans with no other version between them are one step. */
function workOf(ends: readonly (Version | undefined)[]): FeatureWork[] {
  const kept = ends.filter((version, i) => {
    const neighbour = i % 2 === 0 ? i - 1 : i + 1;
    return neighbour < 0 || neighbour === ends.length || ends[neighbour]?.revision !== version?.revision;
  });
  const steps = kept.flatMap((version, i) =>
    i % 2 === 0 ? [{ before: version?.feature, after: kept[i + 1]?.feature }] : [],
  );
  const feature = kept.findLast((version) => version?.feature)?.feature;
  return feature ? [{ steps, op: opOf(steps), feature }] : [];
}

/** The features that these revisions touched, once each, in the order of their kinds and IDs. */
export async function* featureWork(
  reader: StoreReader,
  scratch: Scratch,
  spans: readonly Span[],
): AsyncIterable<FeatureWork[]> {
  /** By feature, the revisions at the start and at the end of each span that touched it. */
  const touched = scratch.table();
  for (const { from, to } of spans) {
    const ends = `${from} ${to}`;
    for await (const refs of reader.touched(from + 1, to)) {
      for (const key of refs.map(keyOf)) {
        const earlier = touched.add(key, ends);
        if (earlier !== undefined && !earlier.endsWith(` ${to}`)) touched.set(key, `${earlier} ${ends}`);
      }
      await scratch.settle();
    }
  }
  for await (const batch of touched.entries()) {
    const wanted = batch.map(([key, ends]) =>
      ends.split(' ').map((end) => ({ ...refOfKey(key), revision: Number(end) })),
    );
    const found = (await reader.at(wanted.flat().filter(({ revision }) => revision > 0))).values();
    yield wanted.flatMap((ends) => workOf(ends.map(({ revision }) => (revision > 0 ? found.next().value : undefined))));
  }
}
