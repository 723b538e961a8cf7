import { sameData } from '../../diff/equal.js';
import { keyOf } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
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

/** The owner's approval of a held file as a whole. Deciding its conflicts one by one is no approval in this sense. */
export interface Approval {
  /** By feature, those that stay as the hub has them, each with any remark for the sender. */
  readonly leftOut: ReadonlyMap<string, string | undefined>;
}

/** What the log needs to know about a held file that is merged again. */
interface Redelivered {
  readonly transaction: string;
  readonly approval?: Approval;
}

/** Collects the conflicts of one attempt, and answers those that the owner, a policy or `--force` has decided. */
export class ConflictLog {
  undecided = 0;
  decided = 0;
  /** Each conflict as JSON, under its feature and its subject. */
  readonly table: ScratchTable;
  private readonly reasons = new Set<Reason>();
  private recorded: Promise<ScratchTable> | undefined;

  constructor(
    private readonly reader: StoreReader,
    private readonly scratch: Scratch,
    private readonly agreement: Pick<Agreement, 'conflicts' | 'geometry'>,
    private readonly options: { readonly force: boolean; readonly redelivery?: Redelivered },
  ) {
    this.table = scratch.table();
  }

  /** Groups the held file's stored conflicts by feature. One scan of all is much cheaper than a scan for each feature. */
  private async loadRecorded(transaction: string): Promise<ScratchTable> {
    const byFeature = this.scratch.table();
    let feature: string | undefined;
    let group: Conflict[] = [];
    const closeGroup = (): void => {
      if (feature !== undefined) byFeature.set(feature, JSON.stringify(group));
      group = [];
    };
    // The keys start with the feature, so its conflicts follow one another.
    for await (const batch of conflicts.scan(this.reader, { prefix: within(transaction, '') })) {
      for (const [, conflict] of batch) {
        if (keyOf(conflict) !== feature) closeGroup();
        feature = keyOf(conflict);
        group.push(conflict);
      }
      await this.scratch.settle();
    }
    closeGroup();
    return byFeature;
  }

  /** The conflicts that a held file had in this feature, with the owner's decisions. */
  async recordedFor(ref: Ref): Promise<Conflict[]> {
    const { redelivery } = this.options;
    if (!redelivery) return [];
    this.recorded ??= this.loadRecorded(redelivery.transaction);
    const key = keyOf(ref);
    const recorded = JSON.parse((await this.recorded).get(key) ?? '[]') as Conflict[];
    const leftOut = redelivery.approval?.leftOut;
    if (!leftOut?.has(key)) return recorded;
    return [{ ...ref, as: ref, reason: 'left-out', decision: { ...KEEP_HUB, remark: leftOut.get(key) } }, ...recorded];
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
    if (this.options.redelivery?.approval && conflict.reason === 'mass-delete')
      return { take: 'partner', by: 'operator' };
    return policy !== 'hold' && CLASHES.has(conflict.reason) ? { take: policy, by: 'policy' } : undefined;
  }

  /** Logs a conflict, and gives its decision if there is one. `recorded` is what `recordedFor` gave for its feature. */
  ask(conflict: Conflict, recorded: readonly Conflict[]): Decision | undefined {
    const decision = conflict.decision ?? this.decide(conflict, recorded);
    const key = within(keyOf(conflict), subjectKey(conflict));
    const text = JSON.stringify(decision === conflict.decision ? conflict : Object.assign({}, conflict, { decision }));
    if (this.table.add(key, text) === undefined) this[decision ? 'decided' : 'undecided']++;
    else this.table.set(key, text);
    this.reasons.add(conflict.reason);
    return decision;
  }

  async *all(): AsyncIterable<[key: string, conflict: Conflict][]> {
    for await (const batch of this.table.entries())
      yield batch.map(([key, text]) => [key, JSON.parse(text) as Conflict]);
  }

  /** The conflicts that have this reason. Most files have none, and the table is then not read. */
  async *withReason(reason: Reason): AsyncIterable<Conflict[]> {
    if (!this.reasons.has(reason)) return;
    for await (const batch of this.all())
      yield batch.flatMap(([, conflict]) => (conflict.reason === reason ? conflict : []));
  }
}
