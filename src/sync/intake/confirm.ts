import { editsBetween, sameState } from '../../diff/compare.js';
import { advanceOf } from '../../diff/lag.js';
import type { Feature } from '../../model/feature.js';
import { fieldsOf, getField, withEdits } from '../../model/field.js';
import { type Held, type Holding, statesOf } from '../holdings.js';
import { type Known, lookUp } from './bases.js';
import type { Context, Item } from './context.js';

/** The feature once the delivery is applied. */
export interface Outcome {
  readonly stored: Feature | undefined;
  readonly view: Feature | undefined;
  readonly revision: number;
}

/** Names a state by a revision where one fits, since that costs no space. */
function stateFor(
  { lens, party }: Context,
  held: Feature | undefined,
  outcome: Outcome,
  known: readonly Known[],
): Held['state'] {
  if (!held) return null;
  if (sameState(held, outcome.view, lens.rules)) return outcome.revision;
  const same = known.find(
    (k) => k.held && (k.held.terms ?? 0) === party.edition && sameState(k.view, held, lens.rules),
  );
  if (same?.held) return same.held.state;
  const near = outcome.stored ?? known.findLast(({ stored }) => stored)?.stored;
  return near ? lens.apply(near, editsBetween(lens.view(near), held, lens.rules), held) : lens.create(held);
}

/**
 * What the sender may hold, now that it has delivered this record; and whether that, once it has applied all that
 * it was sent, is what the hub has.
 */
export async function confirm<T extends Holding>(
  context: Context,
  item: Item,
  before: T | undefined,
  outcome: Outcome,
  bases: readonly Known[],
): Promise<{ holding: Holding & Partial<T>; inStep: boolean }> {
  const { lens, party } = context;
  const { delivered, partial } = item;
  const known = before ? await lookUp(context, item, statesOf(before)) : [];
  const steps = known.slice(1).map(({ view, passed }) => ({ state: view, passed }));
  const { applied: shown, passed } =
    steps.length > 0
      ? advanceOf({ confirmed: known[0]?.view, steps, delivered, partial, rules: lens.rules })
      : { applied: 0, passed: [] };
  // The issues of a check-out are separate copies, and one that looks like this record may still come back.
  const applied = before === item.loan ? 0 : shown;

  // What a partial record does not mention, its sender holds as before; failing that, as lent, or as the hub has it.
  const rest =
    partial && delivered && (known[applied]?.view ?? (item.loan ? bases[0]?.view : undefined) ?? outcome.view);
  const held =
    rest && rest !== delivered
      ? withEdits(
          rest,
          fieldsOf(delivered).map((f) => ({ part: f.part, name: f.name, value: getField(delivered, f) })),
        )
      : delivered;
  const sent = before?.sent
    ?.map((step, i) => ({ ...step, passed: passed[i]?.length ? passed[i] : undefined }))
    .slice(applied);
  const expected = sent?.length ? known.at(-1)?.view : held;
  const due = outcome.stored && lens.covers(outcome.stored) ? outcome.view : undefined;
  const holding = {
    ...before,
    state: stateFor(context, held, outcome, known),
    terms: party.edition || undefined,
    sent: sent?.length ? sent : undefined,
  };
  return { holding: holding as Holding & Partial<T>, inStep: sameState(expected, due, lens.rules) };
}
