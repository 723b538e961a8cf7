import { sameData } from '../../diff/equal.js';
import { keyOf, type Ref } from '../../model/feature.js';
import type { ScratchTable } from '../../model/scratch.js';
import type { StoreReader } from '../../store/store.js';
import { type Conflict, type Decision, type Reason, subjectKey } from '../records/conflict.js';
import { conflicts, within } from '../records/tables.js';

/** Doubts about the file itself, which `--force` dispels. */
const FORCEABLE: ReadonlySet<Reason> = new Set(['mass-delete', 'stale-file', 'undo']);
/** Clashes of two edits, which an agreement's standing policy may settle. */
const CLASHES: ReadonlySet<Reason> = new Set([
  'both-edited',
  'deleted-in-hub',
  'edited-in-hub',
  'link-deleted',
  'still-linked',
]);

/** Reasons that depend on locks, on the agreement or on the rest of the store, which change while a file is held. */
const LAPSING: readonly Reason[] = ['locked', 'out-of-scope', 'mass-delete', 'missing', 'not-lent', 'outside-area'];

export interface Authority {
  readonly force: boolean;
  readonly policy: 'hold' | 'hub' | 'partner';
  /** Takes the combined geometry wherever one is offered. */
  readonly mergeVertices: boolean;
  /** The held transaction whose recorded decisions count. */
  readonly decidedIn?: string;
}

/** Collects the conflicts of one delivery, and answers those that somebody has decided. */
export class ConflictLog {
  undecided = 0;
  decided = 0;

  constructor(
    private readonly reader: StoreReader,
    private readonly table: ScratchTable,
    private readonly authority: Authority,
  ) {}

  private async recorded(conflict: Conflict): Promise<Conflict | undefined> {
    const { decidedIn } = this.authority;
    return decidedIn
      ? conflicts.get(this.reader, within(decidedIn, within(keyOf(conflict), subjectKey(conflict))))
      : undefined;
  }

  /** Why the operator has turned a feature's change down, if so. That stands even where the reason has since lapsed. */
  async turnedDownBefore(ref: Ref): Promise<Reason | undefined> {
    const { decidedIn } = this.authority;
    if (!decidedIn) return undefined;
    const earlier = await conflicts.getMany(
      this.reader,
      LAPSING.map((reason) => within(decidedIn, within(keyOf(ref), reason))),
    );
    return earlier.find((conflict) => conflict?.decision && conflict.decision.take !== 'partner')?.reason;
  }

  private async decide(conflict: Conflict): Promise<Decision | undefined> {
    const earlier = await this.recorded(conflict);
    // Overruling the hub holds only for the value that the operator saw.
    if (earlier?.decision && (earlier.decision.take === 'hub' || sameData(earlier.hub, conflict.hub)))
      return earlier.decision;
    const { force, policy, mergeVertices } = this.authority;
    if (mergeVertices && conflict.merged) return { take: 'value', value: conflict.merged, by: 'policy' };
    if (force && FORCEABLE.has(conflict.reason)) return { take: 'partner', by: 'force' };
    return policy !== 'hold' && CLASHES.has(conflict.reason) ? { take: policy, by: 'policy' } : undefined;
  }

  async ask(conflict: Conflict): Promise<Decision | undefined> {
    const decision = conflict.decision ?? (await this.decide(conflict));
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
