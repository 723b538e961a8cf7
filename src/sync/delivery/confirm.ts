import { editsBetween, sameState } from '../../diff/compare.js';
import { advanceOf } from '../../diff/lag.js';
import type { Feature } from '../../model/feature.js';
import { fieldsOf, getField, withEdits } from '../../model/field.js';
import type { BaseVersion, ReplicaState } from '../records/replica.js';
import { statesOf } from '../replica/states.js';
import { type Known, lookUp } from './bases.js';
import type { Attempt, Item } from './context.js';

/** The feature once the delivery is applied. */
export interface Outcome {
  readonly stored: Feature | undefined;
  readonly view: Feature | undefined;
  readonly revision: number;
}

/** Names a state by a revision where one fits, since that costs no space. */
function stateFor(
  { partnerView, session }: Attempt,
  held: Feature | undefined,
  outcome: Outcome,
  known: readonly Known[],
): BaseVersion['state'] {
  if (!held) return null;
  if (sameState(held, outcome.view, partnerView.rules)) return outcome.revision;
  const same = known.find(
    (k) => k.held && (k.held.terms ?? 0) === session.termsVersion && sameState(k.view, held, partnerView.rules),
  );
  if (same?.held) return same.held.state;
  const near = outcome.stored ?? known.findLast(({ stored }) => stored)?.stored;
  return near
    ? partnerView.apply(near, editsBetween(partnerView.of(near), held, partnerView.rules), held)
    : partnerView.create(held);
}

/**
 * What the sender may hold, now that it has delivered this record; and whether that, once it has applied all that
 * it was sent, is what the hub has.
 */
export async function confirm<T extends ReplicaState>(
  attempt: Attempt,
  item: Item,
  before: T | undefined,
  outcome: Outcome,
  bases: readonly Known[],
): Promise<{ replica: ReplicaState & Partial<T>; inStep: boolean }> {
  const { partnerView, session } = attempt;
  const { delivered, partial } = item;
  const known = before ? await lookUp(attempt, item, statesOf(before)) : [];
  const steps = known.slice(1).map(({ view, passed }) => ({ state: view, passed }));
  const { applied: shown, passed } =
    steps.length > 0
      ? advanceOf({ confirmed: known[0]?.view, steps, delivered, partial, rules: partnerView.rules })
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
  const due = outcome.stored && partnerView.covers(outcome.stored) ? outcome.view : undefined;
  const replica = {
    ...before,
    state: stateFor(attempt, held, outcome, known),
    terms: session.termsVersion || undefined,
    sent: sent?.length ? sent : undefined,
  };
  return { replica: replica as ReplicaState & Partial<T>, inStep: sameState(expected, due, partnerView.rules) };
}
