import { sameData } from '../../../diff/equal.js';
import type { Feature } from '../../../model/feature.js';
import type { Ref } from '../../../model/ref.js';
import { OPERATOR } from '../../records/partner.js';
import type { BaseVersion, ReplicaState } from '../../records/replica.js';
import { transactions } from '../../records/tables.js';
import type { Authored } from '../../records/versions.js';
import { historyOf } from '../../records/versions.js';
import { loansOf } from '../../replica/loans.js';
import { holdsOnly, possibleVersions } from '../../replica/protocol.js';
import { FeatureVersions } from '../../replica/versions.js';
import { pointsOf } from '../../view/links.js';
import { chooseOldState } from '../../view/old-states.js';
import { storedPositions } from '../../view/placing.js';
import type { Attempt, Facts, LoadedBase, LoadedRecord } from '../types.js';
import type { Revisions } from './bases.js';
import { findBases } from './bases.js';
import { mayUndo } from './gates.js';
import { mayBeOwnInsert } from './own-insert.js';
import { hasRowNumber } from './row-numbers.js';

const NONE: readonly never[] = [];

/** The facts of a record for which nothing need be looked up. `hub` is its feature in the sender's view. */
export function plainFacts(attempt: Attempt, { ref, newest }: LoadedRecord, hub: Feature | undefined): Facts {
  const versions = new FeatureVersions(attempt, ref);
  if (newest) versions.add(newest.revision, newest.feature, hub);
  return { versions, bases: newest ? undefined : NONE, history: NONE, recorded: NONE };
}

const openPoints = (state: Feature | undefined): Ref[] =>
  state ? pointsOf(state, (vertex) => vertex.unplaced === true) : [];

/** Whether the record has the ID of a lent feature, though that ID has since gone to a new feature of the sender's. */
function mayBeReassigned({ plan }: Attempt, { ref, as, loan }: LoadedRecord): boolean {
  return plan.checkout !== undefined && !loan && as.id !== ref.id;
}

/** Most records are new features, or just what the hub has from a sender that is up to date. Those need no look-up. */
export function needsLookups(attempt: Attempt, record: LoadedRecord, agrees: boolean): boolean {
  const { newest, replica, loan, held, delivered } = record;
  if (held || mayBeReassigned(attempt, record)) return true;
  const { references } = attempt.partnerView.format.codec.abilities;
  if (!newest)
    return Boolean(replica ?? loan ?? attempt.plan.redelivery) || (references && openPoints(delivered).length > 0);
  const copy = attempt.plan.checkout ? loan : replica;
  const { name, termsVersion } = attempt.session;
  return !agrees || (copy !== undefined && name !== OPERATOR && !holdsOnly(copy, newest.revision, termsVersion));
}

function versionsIn(copy: ReplicaState | undefined): BaseVersion[] {
  return copy ? [...possibleVersions(copy), ...(copy.was ?? NONE)] : [];
}

async function reassignedId(attempt: Attempt, record: LoadedRecord): Promise<string | undefined> {
  const { writer, plan, partnerView } = attempt;
  if (!plan.checkout || !mayBeReassigned(attempt, record)) return undefined;
  const lent = { kind: record.ref.kind, id: record.as.id };
  return (await loansOf(writer, plan.checkout.id, [lent]))[0] && partnerView.toPartner(lent).id;
}

/** Whether any rule of the merge will look at the feature's earlier versions, or at who made them. */
function needsHistory(attempt: Attempt, record: LoadedRecord, bases: readonly LoadedBase[]): boolean {
  if (!record.newest) return false;
  return (
    !record.newest.feature ||
    hasRowNumber(attempt, record) ||
    mayUndo(attempt, record) ||
    mayBeOwnInsert(attempt, record, bases)
  );
}

/** Loads what the merge of one record needs. */
export async function loadFacts(
  attempt: Attempt,
  record: LoadedRecord,
  hub: Feature | undefined,
  agrees: boolean,
): Promise<Facts> {
  const { writer, partnerView, conflictLog } = attempt;
  const { ref, newest, replica, loan, held, delivered, oldStates, lockedBy } = record;
  let reading: Promise<Authored[]> | undefined;
  const history = (): Promise<Authored[]> => {
    reading ??= historyOf(writer, newest, attempt.knownRevisions);
    return reading;
  };
  const revisions: Revisions = async (which) =>
    (await history()).filter(({ feature }) => feature || which !== 'living').map(({ revision }) => revision);

  const { versions } = plainFacts(attempt, record, hub);
  const found = agrees ? undefined : await findBases(attempt, record, revisions);
  const inHeldFiles = [...(held?.values() ?? NONE)].map(({ version }) => version);
  await versions.load(writer, newest, [
    ...(found ?? NONE),
    ...versionsIn(replica),
    ...versionsIn(loan),
    ...inHeldFiles,
  ]);
  const reassignedTo = await reassignedId(attempt, record);
  if (!found) return { versions, reassignedTo, bases: undefined, history: NONE, recorded: NONE };

  // The sender's software does to an old state what it does to any record that nobody has edited.
  const asSent = (state: Feature): Feature =>
    [...found.map((base) => versions.of(base)), hub].reduce<Feature>(
      (one, sent) => (sent ? partnerView.reconcile(one, sent) : one),
      state,
    );
  const oldState = newest && chooseOldState(oldStates?.map(asSent), hub, partnerView.rules);
  const bases = oldState
    ? [{ state: oldState, view: oldState }]
    : found.map((base) => ({ view: versions.of(base), ...base }));
  const open = [delivered, oldState].flatMap(openPoints).map(partnerView.toHub);
  const hubMoved = hub && delivered && bases.some(({ view }) => view && !sameData(view.geometries, hub.geometries));
  return {
    versions,
    bases,
    reassignedTo,
    history: needsHistory(attempt, record, bases) ? await history() : NONE,
    recorded: await conflictLog.recordedFor(ref),
    lockOwner: lockedBy && (await transactions.get(writer, lockedBy))?.partner,
    positions: open.length > 0 ? await storedPositions(writer, [...open, ...(newest?.uses ?? NONE)]) : undefined,
    // It brings a large library with it, which few deliveries need.
    mergeGeometry: hubMoved ? (await import('../../../diff/merge-geometry.js')).mergeGeometry : undefined,
  };
}
