import type { Feature } from '../../model/feature.js';
import { refOf, sameRef } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { LinkNames } from '../config/config.js';
import type { BaseVersion, ReplicaState, SentVersion } from '../records/replica.js';
import { earlierLoans } from '../records/tables.js';
import { relabel } from '../view/links.js';
import { knownVersions, possibleVersions, revisionOf, withVersions } from './protocol.js';
import type { PartnerSession } from './session.js';
import { replicaKey, replicasOf, updateReplicas } from './table.js';
import { featuresOf } from './versions.js';

/*
 * When a partner's ID passes from one feature of the hub to another, the partner's copy and the files on their way to
 * it do not change: only what their IDs mean does. These functions restate what it may hold in the new meaning.
 */

/** Two features of the hub, of one kind, whose IDs for one partner are exchanged. */
export interface IdExchange {
  /** `collision`: the partner has used the ID of `taken` for a new feature, which the hub will call `fresh`. */
  readonly cause: 'collision';
  readonly taken: Ref;
  readonly fresh: Ref;
}

type Restate = (feature: Feature, version: BaseVersion) => BaseVersion;

/** The replica with each of its states spelled out and restated. */
async function restated(reader: StoreReader, ref: Ref, replica: ReplicaState, restate: Restate): Promise<ReplicaState> {
  const versions = possibleVersions(replica);
  const features = await featuresOf(
    reader,
    versions.map((version) => ({ ref, version, newest: undefined })),
  );
  const all = versions.map((version, i) => {
    const feature = features[i];
    return feature ? restate(feature, version) : version;
  });
  const known = knownVersions(replica).length;
  return withVersions({ ...replica, was: undefined }, all.slice(0, known), all.slice(known) as SentVersion[]);
}

/** A link in the partner's copy keeps its text, and so now points to the other feature. The next feed corrects it. */
async function restateLinks(
  writer: StoreWriter,
  session: PartnerSession,
  { taken, fresh }: IdExchange,
  links: LinkNames,
): Promise<void> {
  const users = (await writer.users([taken, fresh])).flat();
  const exchange = (ref: Ref): Ref => (sameRef(ref, taken) ? fresh : sameRef(ref, fresh) ? taken : refOf(ref));
  const restate: Restate = (feature, version) => ({
    ...version,
    state: { ...relabel(feature, links, exchange), id: feature.id },
    at: revisionOf(version),
  });
  for (const [i, replica] of (await replicasOf(writer, session, users)).entries()) {
    const user = users[i] as Ref;
    if (replica) await updateReplicas(writer, session, [[user, await restated(writer, user, replica, restate)]]);
  }
}

/**
 * The partner holds nothing yet under the other feature's new ID. And a file that has that feature under the old ID
 * will overwrite the partner's own when it is applied, so its states pass to the partner's own feature.
 */
async function passStatesOn(writer: StoreWriter, session: PartnerSession, { taken, fresh }: IdExchange): Promise<void> {
  const [replica] = await replicasOf(writer, session, [taken]);
  const foreign: Restate = (state, version) => ({ ...version, state, at: undefined, foreign: true });
  const moved = replica && (await restated(writer, taken, { ...replica, older: undefined }, foreign));
  await updateReplicas(writer, session, [
    [taken, null],
    [fresh, moved ? { ...moved, seen: undefined, delivered: undefined } : null],
  ]);
  await earlierLoans.set(writer, replicaKey(session, taken), undefined);
}

/** Restates a partner's replicas for an exchange of IDs that its session already has. */
export async function exchangeIds(
  writer: StoreWriter,
  session: PartnerSession,
  exchange: IdExchange,
  links: LinkNames,
): Promise<void> {
  await passStatesOn(writer, session, exchange);
  await restateLinks(writer, session, exchange, links);
}
