import { isAbsent, sameValue } from '../../../diff/equal.js';
import type { Feature } from '../../../model/feature.js';
import { fieldsOf, getField } from '../../../model/field.js';
import { OPERATOR } from '../../records/partner.js';
import { lastLife } from '../../records/versions.js';
import type { Attempt, Facts, LoadedRecord } from '../types.js';
import type { Identity } from './resemblance.js';
import { placeOf } from './resemblance.js';

/*
 * In a database that numbers its rows, an equal number says little. Two editors who each add a row to the same file
 * both get number 4. And a database may give the number of a deleted row to the next new one. So such a record is the
 * hub's feature only if its sender had that feature, or if the content shows it.
 */

export const hasRowNumber = ({ rowNumbers, session }: Attempt, { as, delivered, stamp }: LoadedRecord): boolean =>
  rowNumbers?.has(as.kind) === true && session.name !== OPERATOR && delivered !== undefined && !stamp;

function likeness({ partnerView: { rules } }: Attempt, record: Feature, states: readonly Feature[]) {
  const filled = fieldsOf(record).filter(
    (field) => field.part !== 'geometries' && !isAbsent(field, getField(record, field), rules),
  );
  const agreeing = filled.filter((field) =>
    states.some((state) => sameValue(field, getField(state, field), getField(record, field), rules)),
  );
  return { place: placeOf(record, states), values: filled.length, agreeing: agreeing.length };
}

/** Undefined where the rules for any other ID apply. */
export function identityOfRow(attempt: Attempt, record: LoadedRecord, facts: Facts): Identity | undefined {
  const { session, partnerView, rowNumbers } = attempt;
  const { as, newest, replica, loan, earlierLoan } = record;
  const life = lastLife(facts.history);
  const [born] = life;
  if (!born || !hasRowNumber(attempt, record)) return undefined;
  // A sender without a known copy is given every version as a base, since it may work from an export.
  const had = (replica ?? loan ?? earlierLoan) ? (facts.bases ?? []).flatMap(({ view }) => view ?? []) : [];
  const states = had.length > 0 ? had : life.flatMap(({ feature }) => (feature && partnerView.of(feature)) ?? []);
  const { place, values, agreeing } = likeness(attempt, record.delivered as Feature, states);

  if (had.length > 0) {
    const isAllNew = place !== 'same' && agreeing === 0 && values + Number(place === 'other') > 1;
    return isAllNew && rowNumbers?.get(as.kind) === 'reused' ? 'unsure' : undefined;
  }
  // The feature is deleted, and its sender knows that. Only a row that is as it was brings it back.
  if (!newest?.feature && (replica || born.revision > 1))
    return place !== 'other' && agreeing === values ? 'same' : 'own';
  // The first import is what every editor has started from.
  if (born.revision === 1 || born.sender === session.name) return undefined;
  const isLike = place === 'same' || (place === 'none' && agreeing > values / 2);
  if (born.sender !== null) return isLike ? 'unsure' : 'own';
  // The operator may have handed out a later file too.
  return isLike || agreeing > values / 2 ? undefined : place === 'other' ? 'own' : 'unsure';
}
