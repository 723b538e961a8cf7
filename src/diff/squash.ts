import type { Change, Op } from '../model/change.js';
import { compare } from './compare.js';
import type { Rules } from './equal.js';

/** Which operation may follow which. The legal pairs all reduce to "first state against last". */
const MAY_FOLLOW: Record<Op, Record<Op, boolean>> = {
  insert: { insert: false, update: true /* an insert */, delete: true /* nothing */ },
  update: { insert: false, update: true /* an update, or nothing */, delete: true /* a delete */ },
  delete: { insert: true /* an update, or nothing */, update: false, delete: false },
};

/** The one change that does what two changes of a feature do in turn. Undefined stands for no change. */
export function squash(first: Change | undefined, second: Change | undefined, rules: Rules): Change | undefined {
  if (!first || !second) return first ?? second;
  if (!MAY_FOLLOW[first.op][second.op]) throw new RangeError(`${second.op} cannot follow ${first.op}`);
  return compare(first.before, second.after, rules);
}
