import { sameState } from '../../diff/compare.js';
import { EXACT, sameValue } from '../../diff/equal.js';
import { type Feature, keyOf } from '../../model/feature.js';
import { fieldKey, fieldsOf, getField, type Part } from '../../model/field.js';
import { OPERATOR } from '../records/partner.js';
import type { BaseVersion } from '../records/replica.js';
import { savedBases, within } from '../records/tables.js';
import { historyOf, lastLife, versionsUpTo } from '../records/versions.js';
import { featuresOf, statesOf } from '../replica/states.js';
import { chooseOldState } from '../view/old-states.js';
import type { Attempt, Item } from './context.js';

/** A state that the sender may hold, looked up. */
export interface Known {
  /** Absent for an old state that the file itself gives. */
  readonly held?: BaseVersion;
  readonly stored?: Feature;
  readonly view: Feature | undefined;
  readonly passed?: readonly string[];
}

export async function lookUp(
  { writer, session, partnerView, declared }: Attempt,
  { ref, newest }: Item,
  states: readonly BaseVersion[],
): Promise<Known[]> {
  const features = await featuresOf(
    writer,
    states.map((held) => ({ ref, held, newest })),
  );
  return states.map((held, i) => {
    const stored = features[i];
    return {
      held,
      stored,
      view: stored && session.viewFor({ format: partnerView.format, crs: declared }, held.terms ?? 0).of(stored),
      passed: held.passed,
    };
  });
}

async function statesFor(attempt: Attempt, item: Item): Promise<readonly BaseVersion[]> {
  const { session, writer } = attempt;
  const terms = session.termsVersion;
  if (item.loan) return statesOf(item.loan);
  if (session.name === OPERATOR) return [{ state: item.newest?.feature ? item.newest.revision : null, terms }];
  if (item.replica) return statesOf(item.replica);
  const history = await versionsUpTo(writer, item.newest);
  return history.flatMap(({ revision, feature }) => (feature ? [{ state: revision, terms }] : []));
}

/** What the sender may hold, earliest first. Undefined where the record is already known to be no edit. */
export async function basesOf(attempt: Attempt, item: Item, hub: Feature | undefined): Promise<Known[] | undefined> {
  const { again, writer, partnerView } = attempt;
  const pinned = again && (await savedBases.get(writer, within(again.transaction, keyOf(item.ref))));
  // A held record has no pin where it then agreed with the hub, or where the hub did not yet know its ID.
  if (again && !pinned && (await writer.at([{ ...item.ref, revision: again.held.revision }]))[0]) return undefined;
  const oldState = chooseOldState(item.oldStates, hub, partnerView.rules);
  if (oldState) return [{ view: oldState }];
  const bases = await lookUp(attempt, item, again ? (pinned ?? []) : await statesFor(attempt, item));
  return item.loan ? bases.map((base) => reopened(attempt, item, base)) : bases;
}

/** A partner may move on to a refreshed copy that lacks its interim edits, so that copy's values are never edits. */
function reopened({ partnerView }: Attempt, { delivered }: Item, base: Known): Known {
  if (!base.passed || !delivered) return base;
  const kept = fieldsOf(base.view, delivered).filter(
    (field) => !sameValue(field, getField(base.view, field), getField(delivered, field), partnerView.rules),
  );
  return { ...base, passed: base.passed.filter((key) => kept.some((field) => fieldKey(field) === key)) };
}

/**
 * Whether a record with no mark is a new feature of the sender's, though the hub has its ID. It is where the sender
 * cannot have known the hub's feature, and where a snapshot or a return has other values at another place before it ever
 * confirmed that feature.
 */
export async function isOwnInsert(attempt: Attempt, item: Item, bases: readonly Known[]): Promise<boolean> {
  const { session, checkout, snapshot, writer, partnerView } = attempt;
  const { delivered } = item;
  // What the sender has come to hold since its file was held says nothing about that file.
  const replica = item.loan ?? (attempt.again && bases.length === 0 ? undefined : item.replica);
  if (session.name === OPERATOR || !delivered || (replica && (replica.state !== null || !(snapshot || item.loan))))
    return false;
  const [born] = lastLife(await historyOf(writer, item.newest));
  if (!born || born.sender === session.name) return false;
  const unknown = checkout
    ? born.revision > checkout.revision
    : born.sender !== null && born.revision > (session.record.since ?? Infinity);
  if (!unknown) return false;
  if (!replica?.sent) return true;
  const differsIn = (part: Part): boolean =>
    fieldsOf(delivered).some(
      (field) =>
        field.part === part &&
        !bases.some(({ view }) =>
          sameValue(field, getField(view, field), getField(delivered, field), partnerView.rules),
        ),
    );
  return differsIn('geometries') && differsIn('properties');
}

/** A delete would take with it even an edit that its sender cannot see. */
export function changedUnseen({ newest }: Item, bases: readonly Known[]): boolean {
  return bases.some(
    ({ held, stored }) => typeof held?.state === 'number' && stored && !sameState(stored, newest?.feature, EXACT),
  );
}
