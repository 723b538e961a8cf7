import { type Feature, keyOf } from '../../model/feature.js';
import { fieldsOf, getField, withEdits } from '../../model/field.js';
import { misuse } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import { openInput } from '../io/input.js';
import type { SizedSource } from '../io/source.js';
import type { Conflict, Decision } from '../records/conflict.js';
import { conflicts, within } from '../records/tables.js';
import type { PartnerSession } from '../replica/session.js';

export interface ResolveOptions {
  /** `merged`: the combined geometry, where one is offered. */
  readonly take?: 'hub' | 'partner' | 'merged';
  /** A corrected file in the sender's terms. Each conflict takes what this has for its feature and field. */
  readonly file?: string;
  /** These three narrow the decision to some conflicts, and replace earlier decisions of those. */
  readonly kind?: string;
  readonly id?: string;
  readonly field?: string;
}

export type Decider = (conflict: Conflict) => Decision | undefined;

const BY = 'operator';

export function taking(take: NonNullable<ResolveOptions['take']>): Decider {
  if (take !== 'merged') return () => ({ take, by: BY });
  return ({ merged }) => (merged === undefined ? undefined : { take: 'value', value: merged, by: BY });
}

export async function fromFile(source: SizedSource, session: PartnerSession, scratch: Scratch): Promise<Decider> {
  const problems = new Problems();
  const input = await openInput(source, { problems, scratch });
  const partnerView = session.viewFor(input);
  const records = scratch.table();
  for await (const batch of input.entries) {
    for (const { feature, mark } of batch)
      records.set(keyOf(feature), JSON.stringify(mark === 'delete' ? null : partnerView.accept(feature)));
  }
  problems.throwIfFailed();
  const { partialRecords } = input.format.codec.abilities;

  return ({ as, field, hub, partner }) => {
    const text = records.get(keyOf(as));
    if (text === undefined) return undefined;
    const given = JSON.parse(text) as Feature | null;
    if (field) {
      const value = given ? getField(given, field) : undefined;
      return !given || (partialRecords && value === undefined) ? undefined : { take: 'value', value, by: BY };
    }
    const rest = partialRecords && ((hub ?? partner) as Feature | null);
    const whole =
      given && rest
        ? withEdits(
            rest,
            fieldsOf(given).map((one) => ({ ...one, value: getField(given, one) })),
          )
        : given;
    return { take: 'value', value: whole, by: BY };
  };
}

/** Records decisions, and returns how many conflicts are still undecided. */
export async function recordDecisions(
  writer: StoreWriter,
  transaction: string,
  { kind, id, field }: ResolveOptions,
  decide: Decider,
): Promise<number> {
  const narrowed = (kind ?? id ?? field) !== undefined;
  const isMeant = (conflict: Conflict): boolean =>
    narrowed
      ? (kind ?? conflict.kind) === conflict.kind &&
        (id ?? conflict.id) === conflict.id &&
        (field ?? conflict.field?.name) === conflict.field?.name
      : !conflict.decision;
  let decided = 0;
  let undecided = 0;
  for await (const batch of conflicts.scan(writer, { prefix: within(transaction, '') })) {
    const changed: [string, Conflict][] = [];
    for (const [key, conflict] of batch) {
      const decision = isMeant(conflict) ? decide(conflict) : undefined;
      if (decision) changed.push([key, { ...conflict, decision }]);
      else if (!conflict.decision) undecided++;
    }
    decided += changed.length;
    await conflicts.setMany(writer, changed);
  }
  if (decided === 0 && (narrowed || undecided > 0)) {
    throw misuse('no-such-conflict', { transaction });
  }
  return undecided;
}
