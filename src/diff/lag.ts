import type { Feature } from '../model/feature.js';
import { type Field, fieldKey, fieldsOf, getField } from '../model/field.js';
import { type Rules, sameValue } from './equal.js';

/** A state that was sent to a partner. Undefined: a delete. */
export interface Step {
  readonly state: Feature | undefined;
  readonly passed?: readonly string[];
}

export interface Advance {
  /** How many of the steps the partner has evidently applied. */
  readonly applied: number;
  /** For each step, the fields whose value there the partner has left behind. */
  readonly passed: string[][];
}

interface Evidence {
  readonly confirmed: Feature | undefined;
  readonly steps: readonly Step[];
  readonly delivered: Feature | undefined;
  readonly partial: boolean;
  readonly rules: Rules;
}

/** The last step of the earliest run that has the delivered value, counting the confirmed state as step 0. */
function reach(field: Field, all: readonly Step[], delivered: Feature, rules: Rules): number {
  const key = fieldKey(field);
  const value = getField(delivered, field);
  const matches = (step: Step | undefined): boolean =>
    step?.state !== undefined && sameValue(field, getField(step.state, field), value, rules);
  let reached = all.findIndex((step) => !step.passed?.includes(key) && matches(step));
  if (reached < 0) return reached;
  for (let i = reached + 1; i < all.length; i++) {
    if (matches(all[i])) reached = i;
    else if (!all[i]?.passed?.includes(key)) break;
  }
  return reached;
}

/** What a delivered record shows of how far its sender has got with the states that it was sent. */
export function advanceOf({ confirmed, steps, delivered, partial, rules }: Evidence): Advance {
  const all: Step[] = [{ state: confirmed }, ...steps];
  const passed = steps.map((step) => [...(step.passed ?? [])]);
  if (!delivered) {
    const gone = all.findIndex((step, i) => i > 0 && !step.state);
    return { applied: gone > 0 ? gone : confirmed ? 0 : Math.min(1, steps.length), passed };
  }

  const fields = fieldsOf(delivered, ...all.map((step) => step.state));
  const reached = fields.map((field) => {
    if (partial && getField(delivered, field) === undefined) return 0;
    const step = reach(field, all, delivered, rules);
    // A value of the partner's own leaves every sent value behind, though it shows none of them applied.
    for (const list of passed.slice(0, step < 0 ? undefined : step)) {
      if (!list.includes(fieldKey(field))) list.push(fieldKey(field));
    }
    return step;
  });

  const shows = (i: number): boolean => {
    const before = all[i - 1]?.state;
    const after = all[i]?.state;
    if (!after) return false;
    const news = (field: Field): boolean => !sameValue(field, getField(before, field), getField(after, field), rules);
    if (!before) return i === 1 || reached.every((step) => step >= i);
    return fields.every((field, f) => !news(field) || (reached[f] ?? 0) >= i);
  };
  let applied = 0;
  for (let i = 1; i < all.length; i++) {
    if (shows(i) && (applied === i - 1 || reached.every((step) => step >= i))) applied = i;
  }
  return { applied, passed };
}

/**
 * The fields where a record may merely show that its sender applied a file that had crossed with an edit of its
 * own. Such a value cannot be told from one that was set back on purpose.
 */
export function overwritten({ confirmed, steps, delivered, partial, rules }: Evidence): string[] {
  return steps.flatMap(({ state, passed = [] }) => {
    const fields = partial ? fieldsOf(delivered) : fieldsOf(delivered, state);
    const has = (other: Feature | undefined, field: Field): boolean =>
      sameValue(field, getField(state, field), getField(other, field), rules);
    const news = fields.some((field) => !passed.includes(fieldKey(field)) && !has(confirmed, field));
    return state && news && fields.every((field) => has(delivered, field)) ? passed : [];
  });
}
