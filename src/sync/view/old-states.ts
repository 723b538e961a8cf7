import { sameState } from '../../diff/compare.js';
import type { Rules } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';

/** Of several old states in a file, the base is the one that is current here; failing that, the last. */
export function chooseOldState(
  states: readonly Feature[] | undefined,
  current: Feature | undefined,
  rules: Rules,
): Feature | undefined {
  return states?.find((state) => sameState(state, current, rules)) ?? states?.at(-1);
}
