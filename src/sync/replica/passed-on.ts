import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { BaseVersion, ReplicaState, SentVersion } from '../records/replica.js';
import { knownVersions, NOTHING, possibleVersions, withVersions } from './protocol.js';
import type { PartnerSession } from './session.js';
import { replicasOf, updateReplicas } from './table.js';

/*
 * Say that feed file 1 has feature X as `100`, and that the partner delivers a new `100` of its own before it applies
 * that file. The file would overwrite the partner's feature, so X's state is passed on to that feature's replica. But a
 * partner that gives its own IDs may bring X back as `107`. To recognise that, the state must be X's again.
 */

/** The feature that the partner now knows under this one's hub ID. */
const heirOf = ({ aliases }: PartnerSession, ref: Ref): Ref => ({ kind: ref.kind, id: aliases.hubId(ref) });

const isStateOf = (ref: Ref, { foreign, state }: BaseVersion): boolean =>
  foreign === true && typeof state === 'object' && state?.id === ref.id;

/** The states of a feature that a collision has passed on to another. */
export async function passedOn(reader: StoreReader, session: PartnerSession, ref: Ref): Promise<SentVersion[]> {
  if (!session.aliases.involves(ref)) return [];
  const [replica = NOTHING] = await replicasOf(reader, session, [heirOf(session, ref)]);
  return possibleVersions(replica)
    .filter((version) => isStateOf(ref, version))
    .map(({ state, terms, file = 0 }) => ({ state, terms, file }));
}

/** A replica with the states that were passed on. Their files are older than any that it lists itself. */
export function withPassedOn(replica: ReplicaState, states: readonly SentVersion[]): ReplicaState {
  if (states.length === 0) return replica;
  return withVersions(replica, knownVersions(replica), [...states, ...(replica.sent ?? [])]);
}

/**
 * Gives a feature its states back, since the partner has moved it to another ID. If it had overwritten the partner's own
 * feature before that, the partner now lacks its own.
 */
export async function reclaimStates(writer: StoreWriter, session: PartnerSession, ref: Ref): Promise<void> {
  const states = await passedOn(writer, session, ref);
  if (states.length === 0) return;
  const heir = heirOf(session, ref);
  const [own = NOTHING, other = NOTHING] = await replicasOf(writer, session, [ref, heir]);
  const emptied = <T extends BaseVersion>(version: T): T =>
    isStateOf(ref, version) ? { ...version, state: null, foreign: undefined } : version;
  await updateReplicas(writer, session, [
    [ref, withPassedOn(own, states)],
    [heir, withVersions(other, knownVersions(other).map(emptied), other.sent?.map(emptied))],
  ]);
}
