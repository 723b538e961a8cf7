import type { Feature } from '../../model/feature.js';
import { keyOf, refOf, sameRef } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { LinkNames } from '../config/config.js';
import type { Renumbering } from '../records/renumbering.js';
import type { BaseVersion, ReplicaState, SentVersion } from '../records/replica.js';
import { earlierLoans } from '../records/tables.js';
import type { Aliases } from '../view/aliases.js';
import { relabel } from '../view/links.js';
import { reclaimStates } from './passed-on.js';
import { knownVersions, NOTHING, possibleVersions, revisionOf, versionOnly, withVersions } from './protocol.js';
import type { PartnerSession } from './session.js';
import { replicaKey, replicasOf, updateReplicas } from './table.js';
import { featuresOf } from './versions.js';

/*
 * When a partner's ID passes from one feature of the hub to another, the partner's copy and the files on their way to
 * it do not change: only what their IDs mean does. These functions restate what it may hold in the new meaning.
 */

/** The partner has used the ID of `taken` for a new feature, which the hub will call `fresh`. */
export interface Collision {
  readonly cause: 'collision';
  readonly taken: Ref;
  readonly fresh: Ref;
}

/** A reason why two features of the hub, of one kind, exchange their IDs for one partner. */
export type IdExchange = Collision | Renumbering;

export const isCollision = (exchange: IdExchange): exchange is Collision => exchange.cause === 'collision';
export const isRenumbering = (exchange: IdExchange): exchange is Renumbering => exchange.cause === 'renumbered';

type Restate = (feature: Feature, version: BaseVersion) => BaseVersion;

const foreign: Restate = (state, version) => ({ ...version, state, at: undefined, foreign: true });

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

/**
 * A link in the partner's copy keeps its text, and so now points to another feature. The next feed corrects it.
 * `heirOf` gives the feature that now has the ID which a target had.
 */
async function restateLinks(
  writer: StoreWriter,
  session: PartnerSession,
  targets: readonly Ref[],
  heirOf: (ref: Ref) => Ref,
  links: LinkNames,
): Promise<void> {
  const users = (await writer.users(targets)).flat();
  const restate: Restate = (feature, version) => ({
    ...version,
    state: { ...relabel(feature, links, heirOf), id: feature.id },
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
async function passStatesOn(writer: StoreWriter, session: PartnerSession, { taken, fresh }: Collision): Promise<void> {
  const [replica] = await replicasOf(writer, session, [taken]);
  const moved = replica && (await restated(writer, taken, { ...replica, older: undefined }, foreign));
  await updateReplicas(writer, session, [
    [taken, null],
    [fresh, moved ? { ...moved, seen: undefined, delivered: undefined } : null],
  ]);
  await earlierLoans.set(writer, replicaKey(session, taken), undefined);
}

/** Restates a partner's replicas for a collision, whose IDs its session has already exchanged. */
export async function exchangeIds(
  writer: StoreWriter,
  session: PartnerSession,
  collision: Collision,
  links: LinkNames,
): Promise<void> {
  const { taken, fresh } = collision;
  const heirOf = (ref: Ref): Ref => (sameRef(ref, taken) ? fresh : sameRef(ref, fresh) ? taken : refOf(ref));
  await passStatesOn(writer, session, collision);
  await restateLinks(writer, session, [taken, fresh], heirOf, links);
}

/** The exchanges that, made one after the other, give each feature its new ID. One may take an ID that another gives up. */
function exchangesFor(aliases: Aliases, renumberings: readonly Renumbering[]): [Ref, Ref][] {
  const [holders, ids] = [new Map<string, Ref>(), new Map<string, string>()];
  return renumberings.map(({ taken, as }) => {
    const { kind } = taken;
    const wanted = { kind, id: as.id };
    const holder = holders.get(keyOf(wanted)) ?? { kind, id: aliases.hubId(wanted) };
    const old = ids.get(keyOf(taken)) ?? aliases.partnerId(taken);
    holders.set(keyOf({ kind, id: old }), holder).set(keyOf(wanted), taken);
    ids.set(keyOf(holder), old).set(keyOf(taken), as.id);
    return [taken, holder];
  });
}

/** The states that the partner may have got of the feature itself, the earliest file first. */
export function ownVersions(replica: ReplicaState): BaseVersion[] {
  const { older } = replica;
  const oldest: BaseVersion[] = older ? [{ state: older.state, terms: older.terms }] : [];
  return [...knownVersions(replica), ...oldest, ...(replica.sent ?? [])].filter(
    (version) => version.state !== null && !version.foreign,
  );
}

/** A partner that has renumbered a feature holds it, and has applied the files up to this one. */
export function asRenumbered(replica: ReplicaState, file: number): ReplicaState {
  const own = ownVersions(replica);
  const later = (replica.sent ?? []).filter((version) => version.file > file && !version.foreign);
  const known = own.filter((version) => (version.file ?? file) >= file && !later.includes(version as SentVersion));
  const older = replica.older && { ...replica.older, lacking: undefined };
  return withVersions({ ...replica, older }, known.length > 0 ? known.map(versionOnly) : [NOTHING], later);
}

/** What the files after this one bring under a feature's old ID. It will be another feature's state from now on. */
async function broughtAfter(reader: StoreReader, ref: Ref, replica: ReplicaState, file: number): Promise<ReplicaState> {
  const isLater = (version: BaseVersion): boolean => (version.file ?? 0) > file;
  const known = [NOTHING, ...knownVersions(replica).filter(isLater)];
  return restated(reader, ref, withVersions(NOTHING, known, replica.sent?.filter(isLater)), foreign);
}

/** A renumbered feature, which a file that was written for the former holder of its new ID may yet overwrite. */
function overwritableBy(own: ReplicaState, brought: ReplicaState): ReplicaState {
  const [, ...applied] = knownVersions(brought);
  if (brought.sent) return withVersions(own, [...possibleVersions(own).map(versionOnly), ...applied], brought.sent);
  return withVersions(own, [...knownVersions(own), ...applied], own.sent);
}

/**
 * Gives a session in which the partner knows each feature by the ID that it has given it, and restates its replicas.
 *
 * Say that it was fed `tmp1` in file 1, and now calls that `107`. The hub keeps `tmp1`, and whatever the hub may come
 * to call `107` is `tmp1` to this partner. If file 2 has an update of `tmp1`, applying it makes a second copy at the
 * partner. So file 2's state also passes to the hub's `107`, and the next feed deletes that copy.
 */
export async function renumber(
  writer: StoreWriter,
  old: PartnerSession,
  renumberings: readonly Renumbering[],
  links: LinkNames,
): Promise<PartnerSession> {
  if (renumberings.length === 0) return old;
  for (const { taken } of renumberings) await reclaimStates(writer, old, taken);
  const pairs = exchangesFor(old.aliases, renumberings);
  const session = old.withExchangedIds(pairs);
  const refs = [...new Map(pairs.flat().map((ref) => [keyOf(ref), ref])).values()];
  const heirOf = ({ kind, id }: Ref): Ref => ({
    kind,
    id: session.aliases.hubId({ kind, id: old.aliases.partnerId({ kind, id }) }),
  });
  await restateLinks(writer, session, refs, heirOf, links);

  const applied = new Map(renumberings.map(({ taken, file }) => [keyOf(taken), file]));
  const found = await replicasOf(writer, session, refs);
  const before = new Map(refs.map((ref, i) => [keyOf(ref), found[i] ?? NOTHING]));
  const rows: [Ref, ReplicaState | null][] = [];
  for (const [i, ref] of refs.entries()) {
    const heir = heirOf(ref);
    const file = applied.get(keyOf(heir));
    const brought = await broughtAfter(writer, ref, found[i] ?? NOTHING, applied.get(keyOf(ref)) ?? file ?? 0);
    if (file !== undefined)
      rows.push([heir, overwritableBy(asRenumbered(before.get(keyOf(heir)) ?? NOTHING, file), brought)]);
    else rows.push([heir, possibleVersions(brought).some(({ state }) => state !== null) ? brought : null]);
  }
  await updateReplicas(writer, session, rows);
  await session.aliases.save(writer, session.name, refs);
  return session;
}
