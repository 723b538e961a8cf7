import { misuse } from '../../model/problem.js';
import type { StoreWriter } from '../../store/store.js';
import type { Conflict, Decision } from '../records/conflict.js';
import type { DecisionOptions } from '../records/review.js';
import { conflicts, within } from '../records/tables.js';

export interface ResolveOptions extends DecisionOptions {
  /** `merged`: the combined geometry, where one is offered. `none`: decisions are taken back. */
  readonly take?: 'hub' | 'partner' | 'merged' | 'none';
  /** A corrected file, with the sender's names and IDs. Each conflict is settled with its value for that field. */
  readonly file?: string;
  /** These four narrow the decision to some conflicts, and replace earlier decisions of those. */
  readonly kind?: string;
  readonly id?: string;
  readonly field?: string;
  /** The reason of the conflict, such as `both-edited`. */
  readonly conflict?: string;
  /** Narrows it to single conflicts, by the keys that the HTTP API lists them with. */
  readonly only?: readonly string[];
}

export type Decider = (conflict: Conflict) => Decision | undefined | Promise<Decision | undefined>;

const BY = 'operator';

export function taking(take: 'hub' | 'partner' | 'merged'): Decider {
  if (take !== 'merged') return () => ({ take, by: BY });
  return ({ merged }) => (merged === undefined ? undefined : { take: 'value', value: merged, by: BY });
}

/** Tells whether a conflict, with its key in the table, is one of those that the options name. */
function selector(transaction: string, options: ResolveOptions): (key: string, conflict: Conflict) => boolean {
  const { kind, id, field, conflict: reason, only } = options;
  const keys = only && new Set(only.map((key) => within(transaction, key)));
  return (key, conflict) =>
    (keys?.has(key) ?? true) &&
    (kind ?? conflict.kind) === conflict.kind &&
    (id ?? conflict.id) === conflict.id &&
    (field ?? conflict.field?.name) === conflict.field?.name &&
    (reason ?? conflict.reason) === conflict.reason;
}

/** Takes decisions back, and returns how many conflicts are undecided then. A feature that was left out is in again. */
export async function undoDecisions(
  writer: StoreWriter,
  transaction: string,
  options: ResolveOptions,
): Promise<number> {
  const fits = selector(transaction, options);
  let undecided = 0;
  for await (const batch of conflicts.scan(writer, { prefix: within(transaction, '') })) {
    const changed: [string, Conflict | undefined][] = [];
    for (const [key, conflict] of batch) {
      const isUndone = conflict.decision?.by === BY && fits(key, conflict);
      const isQuestion = conflict.reason !== 'left-out';
      if (isUndone) changed.push([key, isQuestion ? { ...conflict, decision: undefined } : undefined]);
      if (isQuestion && (isUndone || !conflict.decision)) undecided++;
    }
    await conflicts.setMany(writer, changed);
  }
  return undecided;
}

/** Records decisions, and returns how many conflicts are still undecided. */
export async function recordDecisions(
  writer: StoreWriter,
  transaction: string,
  options: ResolveOptions,
  decide: Decider,
): Promise<number> {
  const narrowed = (options.kind ?? options.id ?? options.field ?? options.conflict ?? options.only) !== undefined;
  const fits = selector(transaction, options);
  const isMeant = (key: string, conflict: Conflict): boolean => (narrowed ? fits(key, conflict) : !conflict.decision);
  let decided = 0;
  let undecided = 0;
  for await (const batch of conflicts.scan(writer, { prefix: within(transaction, '') })) {
    const changed: [string, Conflict][] = [];
    for (const [key, conflict] of batch) {
      const decision = isMeant(key, conflict) ? await decide(conflict) : undefined;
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
