import type { Feature } from '../../model/feature.js';
import type { Field } from '../../model/field.js';
import { OPERATOR } from '../records/partner.js';
import { pointsOf } from '../view/links.js';
import { basesOf, isOwnInsert, type Known } from './bases.js';
import { checkRecord } from './checks.js';
import type { Attempt, Item } from './context.js';
import { FeatureMerge } from './feature-merge.js';
import { gateOf } from './gates.js';
import { type Proposal, propose } from './propose.js';

export interface Verdict {
  /** What the feature becomes. The stored feature itself where nothing changes. */
  readonly next: Feature | undefined;
  /** The sender edited it, whatever became of the edit. */
  readonly edited: boolean;
  readonly bases: readonly Known[];
  /** The fields, or the feature's existence, in which the sender only lags. */
  readonly lagging?: readonly Field[] | 'existence';
  readonly collision?: true;
}

function asks(proposal: Proposal): boolean {
  if (proposal.type === 'update') return proposal.merge.edits.length + proposal.merge.conflicts.length > 0;
  return proposal.type !== 'nothing' && proposal.type !== 'lagging';
}

/** The commonest verdict, reached without the store: a new feature that passes every check. */
export function admit(attempt: Attempt, item: Item): Verdict | undefined {
  const { delivered, newest, mark, fileVersion, lockedBy } = item;
  if (!delivered || newest || mark === 'update' || attempt.again || (fileVersion ?? lockedBy) !== undefined)
    return undefined;
  const next = attempt.partnerView.create(delivered);
  const doubtful =
    pointsOf(next).length > 0 ||
    checkRecord(attempt, item, undefined, next).length > 0 ||
    gateOf(attempt, item, next, undefined);
  return doubtful ? undefined : { next, edited: true, bases: [] };
}

/** `hub` is the newest version in the sender's view. The caller has found that the record differs from it. */
export async function judge(attempt: Attempt, item: Item, hub: Feature | undefined): Promise<Verdict> {
  const { session, snapshot, partnerView } = attempt;
  const { partial, delivered, newest, replica, loan, oldStates } = item;
  const unchanged = { next: newest?.feature, edited: false };
  const bases = newest ? await basesOf(attempt, item, hub) : [];
  if (!bases) return { ...unchanged, bases: [] };

  // An insert mark says nothing in a snapshot, nor where it is our own come back, nor on what an interim return of
  // this check-out has inserted.
  const echo = (attempt.echo || partnerView.format.codec.abilities.stickyMarks) && replica !== undefined;
  const own = hub !== undefined && (snapshot || echo || (replica?.delivered && loan?.writable));
  // An old state of an ID that the hub never had is history, not a claim that the hub has it.
  const history = oldStates && !newest;
  let mark = (item.mark === 'insert' && own) || history ? undefined : item.mark;
  if (history && !delivered) return { ...unchanged, bases };
  if (mark === undefined && hub && (await isOwnInsert(attempt, item, bases))) mark = 'insert';

  const proposal = propose({
    bases,
    hub,
    delivered,
    mark,
    known: newest !== undefined,
    partial,
    rules: partnerView.rules,
  });
  // One source cannot have two features under one ID; two sources can.
  const sameSource = session.name === OPERATOR || replica?.delivered || (loan?.writable && loan.state !== null);
  if (proposal.type === 'collision' && !sameSource) return { ...unchanged, bases, collision: true };
  // A deleted feature keeps its ID, since it may be on loan or be brought back.
  const reused = !hub && newest && mark !== 'update' && !oldStates && asks(proposal);
  if (reused && !sameSource && (await isOwnInsert(attempt, item, bases)))
    return { ...unchanged, bases, collision: true };
  const lagging =
    proposal.type === 'lagging' ? 'existence' : proposal.type === 'update' ? proposal.merge.lagging : undefined;
  if (!asks(proposal)) return { ...unchanged, bases, lagging };
  return { next: await new FeatureMerge(attempt, item, hub, bases).carryOut(proposal), edited: true, bases, lagging };
}
