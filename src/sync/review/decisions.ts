import { misuse } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import type { Conflict, Decision } from '../records/conflict.js';
import { conflicts, within } from '../records/tables.js';

export interface ResolveOptions {
  /** `merged`: the combined geometry, where one is offered. */
  readonly take?: 'hub' | 'partner' | 'merged';
  /** A corrected file, with the sender's names and IDs. Each conflict is settled with its value for that field. */
  readonly file?: string;
  /** These three narrow the decision to some conflicts, and replace earlier decisions of those. */
  readonly kind?: string;
  readonly id?: string;
  readonly field?: string;
}

export type Decider = (conflict: Conflict) => Decision | undefined | Promise<Decision | undefined>;

const BY = 'operator';

export function taking(take: NonNullable<ResolveOptions['take']>): Decider {
  if (take !== 'merged') return () => ({ take, by: BY });
  return ({ merged }) => (merged === undefined ? undefined : { take: 'value', value: merged, by: BY });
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
      const decision = isMeant(conflict) ? await decide(conflict) : undefined;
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
