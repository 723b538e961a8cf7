import { isAbsent, sameValue } from '../../../diff/equal.js';
import type { Feature } from '../../../model/feature.js';
import type { Field } from '../../../model/field.js';
import { fieldsOf, getField } from '../../../model/field.js';
import type { Conflict } from '../../records/conflict.js';
import { OPERATOR } from '../../records/partner.js';
import { lastLife } from '../../records/versions.js';
import type { Attempt, Facts, LoadedBase, LoadedRecord } from '../types.js';
import type { Identity } from './resemblance.js';
import { placeOf } from './resemblance.js';

/*
 * Two sources may give the same ID to different new features. Where a record has the ID of a feature that its sender
 * may never have had, this tells an edit of that feature from a new feature of the sender's own.
 */

/** Whether the sender may lack the feature, and has no stamp or old state to show otherwise. */
export function mayBeOwnInsert({ session }: Attempt, record: LoadedRecord, bases: readonly LoadedBase[]): boolean {
  if (session.name === OPERATOR || !record.delivered || record.stamp || record.oldStates) return false;
  return wasNeverSent(record, bases) || !bases[0]?.view;
}

function wasNeverSent({ loan, replica, earlierLoan }: LoadedRecord, bases: readonly LoadedBase[]): boolean {
  return bases.length === 0 || !(loan ?? replica ?? earlierLoan);
}

interface Clues {
  readonly place: ReturnType<typeof placeOf>;
  /** How many values the record has, and how many of those no state of the feature has. */
  readonly values: number;
  readonly differing: number;
  /** The record is marked as an insert, and not evidently by us. */
  readonly marked: boolean;
  /** The file has all of a copy, so a new feature needs no mark in it. */
  readonly whole: boolean;
}

/** For a feature that someone else made after the sender's copy, which it may have been sent since. */
function byContent({ place, values, differing, marked, whole }: Clues): Identity {
  if (place === 'same') return 'same';
  if (differing === 0) return marked && place === 'other' ? 'unsure' : 'same';
  if (place === 'other') return marked || whole || differing > values / 2 ? 'own' : 'unsure';
  if (marked) return differing === values ? 'own' : 'unsure';
  return whole && values > 1 && differing === values ? 'own' : 'same';
}

export function identityOf(attempt: Attempt, record: LoadedRecord, { bases = [], history }: Facts): Identity {
  const { session, plan, partnerView } = attempt;
  const { delivered, mark } = record;
  const [born] = lastLife(history);
  if (!delivered || !born || born.sender === session.name || !mayBeOwnInsert(attempt, record, bases)) return 'same';
  const isYounger = born.revision > (plan.checkout?.revision ?? session.record.since ?? Infinity);
  const isUnsent = wasNeverSent(record, bases);
  // The operator may have handed an export to the sender. Another partner's feature reaches it only through us.
  if (isUnsent && isYounger && (plan.checkout || born.sender !== null)) return 'own';

  // Where none of the sender's copies has the feature, an export of any version may be what it has edited.
  const sent = bases.flatMap(({ view }) => view ?? []);
  const states = sent.length > 0 ? sent : lastLife(history).flatMap(({ feature }) => partnerView.seen(feature) ?? []);
  const filled = fieldsOf(delivered).filter(
    (field) => field.part === 'properties' && !isAbsent(field, getField(delivered, field), partnerView.rules),
  );
  const isNew = (field: Field): boolean =>
    !states.some((state) => sameValue(field, getField(state, field), getField(delivered, field), partnerView.rules));
  const clues = {
    place: placeOf(delivered, states),
    values: filled.length,
    differing: filled.filter(isNew).length,
    marked: mark === 'insert' && !plan.marksAreOurs,
    whole: plan.snapshot || plan.checkout !== undefined || mark === 'insert',
  };
  if (isYounger || clues.marked) return byContent(clues);
  // The feature is older than the sender's copy, so the record is an edit of it, unless it has little in common with it.
  return clues.place === 'other' && clues.values > 1 && clues.differing > clues.values / 2 ? 'unsure' : 'same';
}

/** Puts a doubtful identity to the owner. The sender's side makes it an edit, and the hub's keeps both features. */
export function decidedIdentity(
  attempt: Attempt,
  record: LoadedRecord,
  hub: Feature | undefined,
  facts: Facts,
): Identity {
  const { ref, as, line, delivered } = record;
  const base = facts.bases?.find(({ view }) => view)?.view ?? null;
  const conflict: Conflict = { ...ref, as, line, reason: 'maybe-other', base, hub: hub ?? null, partner: delivered };
  const decision = attempt.conflictLog.ask(conflict, facts.recorded);
  return !decision ? 'unsure' : decision.take === 'hub' ? 'own' : 'same';
}
