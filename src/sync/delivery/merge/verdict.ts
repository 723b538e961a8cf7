import { sameData } from '../../../diff/equal.js';
import type { Proposal } from '../../../diff/propose.js';
import { asksFor, propose } from '../../../diff/propose.js';
import type { Feature } from '../../../model/feature.js';
import type { Field } from '../../../model/field.js';
import { fieldKey, getField } from '../../../model/field.js';
import { OPERATOR } from '../../records/partner.js';
import { EXISTENCE } from '../../records/transaction.js';
import type { Attempt, Facts, LoadedRecord, Verdict } from '../types.js';
import { FeatureMerge } from './feature-merge.js';
import { decidedIdentity, identityOf } from './own-insert.js';
import { hasRowNumber, identityOfRow } from './row-numbers.js';

/** The record's mark, where it says something about what the sender means. */
function meaningfulMark({ plan, partnerView }: Attempt, record: LoadedRecord, exists: boolean): LoadedRecord['mark'] {
  const { mark, newest, oldStates, replica, loan, stamp } = record;
  // An old state under an ID that the hub never had is history from before the hub. It does not claim an update.
  if (oldStates && !newest) return undefined;
  if (mark !== 'insert' || !exists) return mark;
  // Feed files mark new features as inserts, and QGIS keeps that column when the partner edits the file. So a returned
  // "insert" of a feature that we sent may really be an update. The same goes for one that an interim return inserted.
  const mayBeOurs = replica && (plan.marksAreOurs || partnerView.format.codec.abilities.stickyMarks);
  return plan.snapshot || stamp || mayBeOurs || (replica?.delivered && loan?.writable) ? undefined : mark;
}

/** One source cannot have two features under one ID, unless its database reuses row numbers. Two sources can. */
function isSameSource(attempt: Attempt, record: LoadedRecord): boolean {
  if (hasRowNumber(attempt, record)) return false;
  const { session } = attempt;
  const { replica, loan } = record;
  return session.name === OPERATOR || replica?.delivered === true || (loan?.writable === true && loan.state !== null);
}

/**
 * A held edit that another delivery has taken back or settled is left alone. The owner may still take it, but only over
 * the value that the conflict showed.
 */
function withoutWithdrawn(
  { plan }: Attempt,
  { held }: LoadedRecord,
  { recorded }: Facts,
  hub: Feature | undefined,
  proposal: Proposal,
): Proposal {
  const isTaken = (key: string): boolean =>
    recorded.some(({ field, decision, hub: shown }) => {
      if (!decision || decision.take === 'hub') return false;
      return !field || (fieldKey(field) === key && sameData(shown, getField(hub, field)));
    });
  const withdrawn =
    plan.redelivery && held?.get(plan.redelivery.transaction)?.withdrawn?.filter((key) => !isTaken(key));
  if (!withdrawn?.length || proposal.type === 'nothing') return proposal;
  if (withdrawn.includes(EXISTENCE)) return { type: 'lagging' };
  if (proposal.type !== 'update' && proposal.type !== 'revive') return proposal;
  const stands = (field: Field): boolean => !withdrawn.includes(fieldKey(field));
  const { edits, conflicts, lagging } = proposal.merge;
  const merge = {
    edits: edits.filter(stands),
    conflicts: conflicts.filter(stands),
    lagging: [...lagging, ...[...edits, ...conflicts].filter((field) => !stands(field))],
  };
  return proposal.type === 'update' || asksFor(merge) ? { ...proposal, merge } : { type: 'lagging' };
}

const fieldOnly = ({ part, name }: Field): Field => ({ part, name });
const NO_FIELDS: readonly Field[] = [];

/** Decides what one record does to its feature. `hub` is the feature in the sender's view. */
export function verdictOn(attempt: Attempt, record: LoadedRecord, hub: Feature | undefined, facts: Facts): Verdict {
  const { delivered, newest, partial, oldStates } = record;
  const next = newest?.feature;
  if (!facts.bases || (oldStates && !newest && !delivered)) return { next };

  const mark = meaningfulMark(attempt, record, hub !== undefined);
  const isOpen = newest && (mark === undefined || (mark === 'insert' && !hub));
  const seeming = isOpen ? (identityOfRow(attempt, record, facts) ?? identityOf(attempt, record, facts)) : 'same';
  const situation = {
    bases: facts.bases,
    mark,
    known: newest !== undefined,
    rules: attempt.partnerView.rules,
    hub,
    delivered,
    partial,
  };
  // A doubt about the identity matters only if the record would change the feature, or bring a deleted one back.
  const isAsked = seeming === 'unsure' && (hub !== undefined || propose(situation).type === 'revive');
  const identity = isAsked ? decidedIdentity(attempt, record, hub, facts) : seeming;
  if (isAsked && identity === 'unsure') return { next, identity, edited: NO_FIELDS };
  const proposed = propose(identity === 'own' && hub ? { ...situation, mark: 'insert' } : situation);
  const proposal = withoutWithdrawn(attempt, record, facts, hub, proposed);
  if (proposal.type === 'nothing') return { next };
  if (proposal.type === 'lagging') return { next, lagging: NO_FIELDS };
  // A deleted feature keeps its ID too, since it may be on loan or be brought back.
  const collides = proposal.type === 'collision' || (identity === 'own' && !hub);
  if (collides && !isSameSource(attempt, record)) return { next, identity: 'collision' };

  const merge = 'merge' in proposal ? proposal.merge : undefined;
  const lagging = proposal.type === 'update' && proposal.merge.lagging.length > 0 ? proposal.merge.lagging : undefined;
  if (merge && !asksFor(merge)) return { next, lagging };
  return {
    next: new FeatureMerge(attempt, record, hub, facts).carryOut(proposal),
    edited: merge ? [...merge.edits, ...merge.conflicts].map(fieldOnly) : NO_FIELDS,
    lagging,
    setsBack: merge ? merge.conflicts.some(({ setBack }) => setBack) : 'setBack' in proposal && proposal.setBack,
  };
}
