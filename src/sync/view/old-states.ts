import { sameState } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';

/** Picks the merge base among a record's old states: the one that equals the hub's current state, or else the last. */
export function chooseOldState(
  states: readonly Feature[] | undefined,
  current: Feature | undefined,
  rules: Rules,
): Feature | undefined {
  return states?.find((state) => sameState(state, current, rules)) ?? states?.at(-1);
}
