import { shapesOf } from '../../../model/extent.js';
import type { Feature } from '../../../model/feature.js';
import { keyOf } from '../../../model/feature.js';
import { eachVertex } from '../../../model/vertices.js';

/** `own`: the record is another feature. `unsure`: it may be, and the owner must look. */
export type Identity = 'same' | 'own' | 'unsure';

function verticesOf(feature: Feature): string[] {
  const vertices: string[] = [];
  eachVertex(shapesOf(feature), ({ x, y, ref }) => vertices.push(ref ? keyOf(ref) : `${x} ${y}`));
  return vertices;
}

/** A feature stays in its place if it keeps half of its vertices. */
export function placeOf(record: Feature, states: readonly Feature[]): 'same' | 'other' | 'none' {
  const [own, theirs] = [verticesOf(record), new Set(states.flatMap(verticesOf))];
  if (own.length === 0 || theirs.size === 0) return 'none';
  const shared = own.filter((vertex) => theirs.has(vertex)).length;
  return shared >= Math.min(own.length, theirs.size) / 2 ? 'same' : 'other';
}
