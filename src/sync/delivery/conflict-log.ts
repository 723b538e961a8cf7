import { sameData } from '../../diff/equal.js';
import { keyOf } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { StoreReader } from '../../store/store.js';
import type { Agreement } from '../config/config.js';
import type { Conflict, Decision, Reason } from '../records/conflict.js';
import { isLeftOut, subjectKey } from '../records/conflict.js';
import { conflicts, within } from '../records/tables.js';

/** Doubts about the file itself, which `--force` dispels. */
const FORCEABLE: ReadonlySet<Reason> = new Set(['mass-delete', 'stale-file', 'set-back', 'never-delivered', 'undo']);
/** Clashes of two edits, which an agreement's standing policy may settle. */
const CLASHES: ReadonlySet<Reason> = new Set([
  'both-edited',
  'deleted-in-hub',
  'edited-in-hub',
  'link-deleted',
  'still-linked',
]);
/** Reasons that depend on locks, on the agreement or on the rest of the store, and may lapse while a file is held. */
const LAPSING: ReadonlySet<Reason> = new Set([
  'key-taken',
  'left-out',
  'locked',
  'out-of-scope',
  'mass-delete',
  'missing',
  'never-delivered',
  'not-lent',
  'outside-area',
]);

const KEEP_HUB: Decision = { take: 'hub', by: 'operator' };

/** Why the owner has turned a feature's change down, if so. That stands even where the reason has since lapsed. */
export function turnedDownFor(recorded: readonly Conflict[]): Reason | undefined {
  return recorded.find(({ reason, decision }) => LAPSING.has(reason) && decision && decision.take !== 'partner')
    ?.reason;
}

/** Collects the conflicts of one attempt, and answers those that the owner, a policy or `--force` has decided. */
export class ConflictLog {
  undecided = 0;
  decided = 0;

  /** `table` gets each conflict as JSON, under its feature and its subject. */
  constructor(
    private readonly reader: StoreReader,
    readonly table: ScratchTable,
    private readonly agreement: Pick<Agreement, 'conflicts' | 'geometry'>,
    private readonly options: {
      readonly force: boolean;
      readonly redelivery?: {
        readonly transaction: string;
        readonly leftOut?: ReadonlyMap<string, string | undefined>;
      };
    },
  ) {}

  /** The conflicts that a held file had in this feature, with the owner's decisions. */
  async recordedFor(ref: Ref): Promise<Conflict[]> {
    const { redelivery } = this.options;
    if (!redelivery) return [];
    const rows = await conflicts.list(this.reader, { prefix: within(redelivery.transaction, within(keyOf(ref), '')) });
    const recorded = rows.map(([, conflict]) => conflict);
    if (!redelivery.leftOut?.has(keyOf(ref))) return recorded;
    const decision = { ...KEEP_HUB, remark: redelivery.leftOut.get(keyOf(ref)) };
    return [{ ...ref, as: ref, reason: 'left-out', decision }, ...recorded];
  }

  private decide(conflict: Conflict, recorded: readonly Conflict[]): Decision | undefined {
    const earlier = recorded.find((one) => subjectKey(one) === subjectKey(conflict));
    if (isLeftOut(recorded)) return conflict.reason === 'left-out' ? earlier?.decision : KEEP_HUB;
    // There is no feature yet that the sender's side could be applied to.
    if (conflict.reason === 'earlier-held' && earlier?.decision?.take !== 'hub') return undefined;
    // Overruling the hub holds only for the value that the owner saw.
    if (earlier?.decision && (earlier.decision.take === 'hub' || sameData(earlier.hub, conflict.hub)))
      return earlier.decision;
    const { conflicts: policy, geometry } = this.agreement;
    if (geometry === 'vertices' && conflict.merged) return { take: 'value', value: conflict.merged, by: 'policy' };
    if (this.options.force && FORCEABLE.has(conflict.reason)) return { take: 'partner', by: 'force' };
    // A mass delete is a finding about the whole file, so an approval overrides it like any guard's.
    if (this.options.redelivery?.leftOut && conflict.reason === 'mass-delete')
      return { take: 'partner', by: 'operator' };
    return policy !== 'hold' && CLASHES.has(conflict.reason) ? { take: policy, by: 'policy' } : undefined;
  }

  /** Logs a conflict, and gives its decision if there is one. `recorded` is what `recordedFor` gave for its feature. */
  ask(conflict: Conflict, recorded: readonly Conflict[]): Decision | undefined {
    const decision = conflict.decision ?? this.decide(conflict, recorded);
    const key = within(keyOf(conflict), subjectKey(conflict));
    if (this.table.get(key) === undefined) this[decision ? 'decided' : 'undecided']++;
    this.table.set(key, JSON.stringify({ ...conflict, decision }));
    return decision;
  }

  async *all(): AsyncIterable<[key: string, conflict: Conflict][]> {
    for await (const batch of this.table.entries())
      yield batch.map(([key, text]) => [key, JSON.parse(text) as Conflict]);
  }
}
