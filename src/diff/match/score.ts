import type { Sketch } from './sketch.js';

/** A move of this many metres halves `nearness`. For a large feature, it takes a tenth of the feature's size. */
const HALF_DISTANCE = 25;
/** Below this `nearness`, position is no evidence for a match. */
const APART = 0.2;

/** The `nearness` after a move of about 150 metres, and of about 20. */
const NEARBY = 0.13;
const ADJACENT = 0.5;

export interface Evidence {
  readonly whole: boolean;
  /** Whether only one record of the new file has this field with this value. */
  isRare(valueHash: number): boolean;
  /** The old feature that a new one is known to be, if any. */
  resolve(newKey: string): string | undefined;
}

/** How close two features lie, from 0 to 1. Only identical positions give 1. */
function nearness(old: Sketch, fresh: Sketch): number {
  if (old.place === fresh.place) return 1;
  const [a, b] = [old.box, fresh.box];
  if (!a || !b) return 0;
  const moved = (Math.hypot(a[0] - b[0], a[1] - b[1]) + Math.hypot(a[2] - b[2], a[3] - b[3])) / 2;
  const half = Math.max(HALF_DISTANCE, Math.hypot(a[2] - a[0], a[3] - a[1]) / 10);
  return 0.9 * Math.max(1 / (1 + moved / half), sharedVertices(old, fresh));
}

function sharedVertices({ sample: a }: Sketch, { sample: b }: Sketch): number {
  return a && b ? a.filter((spot) => b.includes(spot)).length / Math.min(a.length, b.length) : 0;
}

/** How alike two features are, from 0 to 1. Zero where they must not be matched at all. */
export function score(old: Sketch, fresh: Sketch, { whole, isRare, resolve }: Evidence): number {
  if (old.keyValue !== undefined && fresh.keyValue !== undefined) return 0;
  const named = old.label !== undefined && old.label === fresh.label;
  const renamed = old.label !== undefined && fresh.label !== undefined && !named;
  const isPlaced = old.box !== undefined || fresh.box !== undefined;
  const overlaps = old.place === fresh.place || sharedVertices(old, fresh) >= 0.5;
  // A feature that has both moved and been renamed is another one. Most candidates end here.
  if (isPlaced && renamed && !overlaps) return 0;
  let agreed = 0;
  let weight = old.strippable ? 0 : old.fields.length / 2;
  let hasRareEvidence = false;
  for (let i = 0; i < fresh.fields.length; i += 2) {
    let j = 0;
    while (j < old.fields.length && old.fields[j] !== fresh.fields[i]) j += 2;
    if (j === old.fields.length || old.strippable) weight++;
    if (old.fields[j + 1] === fresh.fields[i + 1]) {
      // A value that only this record has counts twice.
      const rare = isRare(fresh.fields[i + 1] as number);
      agreed += rare ? 2 : 1;
      weight += rare ? 1 : 0;
      hasRareEvidence ||= rare;
    }
  }
  for (const [name, target] of fresh.anonymousLinks ?? []) {
    const known = resolve(target);
    if (known === undefined) continue;
    const same = old.anonymousLinks?.some(([its, to]) => its === name && to === known) ?? false;
    weight++;
    agreed += same ? 1 : 0;
    hasRareEvidence ||= same;
  }
  if (!isPlaced) return weight > 0 && (hasRareEvidence || whole) ? agreed / weight : 0;

  const near = nearness(old, fresh);
  // A feature that has moved matches only with other evidence. A file that is not whole may well add a new feature next
  // to an old one, so there only a point with the same name can match, and only if it is close.
  const nearby = !old.sample && named && near >= (agreed === weight ? NEARBY : ADJACENT);
  if (!overlaps && (whole ? near < APART && !hasRareEvidence : !nearby)) return 0;
  const geometry = Math.max(1.5, Math.min(old.fields.length, fresh.fields.length) / 4);
  return (agreed + geometry * near) / (weight + geometry);
}
