import { isAnonymous, keyOf, refOfKey } from '../../model/feature.js';
import type { Ref } from '../../model/ref.js';
import type { StoreReader, StoreWriter, Version } from '../../store/store.js';
import { dictionaryFor } from '../config/terms.js';
import { OPERATOR } from '../records/partner.js';
import type { ReplicaState } from '../records/replica.js';
import { listedIn, pendingFeed, replicas, within } from '../records/tables.js';
import type { HeldRecord } from '../records/transaction.js';
import { confirmed, NOTHING, possibleVersions, strayed } from './protocol.js';
import type { PartnerSession } from './session.js';

/*
 * Reads and writes the table of replicas.
 *
 * The sender of revision 1 holds every feature of it. Writing that down for each would double the cost of a first
 * import, so it is noted once, as `founded` in the partner's record. It stands for each feature of revision 1 that has
 * no row here. Always read through this file, which fills that in.
 */

/** The replica of a feature that its sender has inserted, and that was stored as it came. */
export function asDelivered({ name, termsVersion }: PartnerSession, revision: number): ReplicaState {
  return { state: name === OPERATOR ? null : revision, terms: termsVersion || undefined, delivered: true };
}

/** Store format 1 listed, with each sent state, the fields that a later delivery had left behind. */
export function upgraded<T extends ReplicaState>(replica: T): T {
  if (!replica.sent?.some(({ passed }) => passed)) return replica;
  const seen = replica.sent.flatMap(({ state, passed = [] }) =>
    typeof state === 'number' ? passed.map((field) => [field, state + 1] as const) : [],
  );
  const sent = replica.sent.map(({ passed, ...version }) => ({ ...version, crossed: passed && (true as const) }));
  return { ...replica, sent, seen: [...new Map(seen)] };
}

async function areOfRevisionOne(reader: StoreReader, versions: readonly (Version | undefined)[]): Promise<boolean[]> {
  const older = versions.filter((version) => (version?.previous ?? 0) > 1) as Version[];
  const firsts = older.length > 0 ? await reader.at(older.map(({ kind, id }) => ({ kind, id, revision: 1 }))) : [];
  let next = 0;
  return versions.map((version) =>
    (version?.previous ?? 0) > 1 ? firsts[next++] !== undefined : (version?.previous ?? version?.revision) === 1,
  );
}

export const replicaKey = ({ name }: PartnerSession, ref: Ref): string => within(name, keyOf(ref));

/**
 * What a partner's fed copy may hold of each feature, with its confirmations so far taken into account.
 * `newest` saves looking the features' versions up.
 */
export async function replicasOf(
  reader: StoreReader,
  session: PartnerSession,
  refs: readonly Ref[],
  newest?: Promise<readonly (Version | undefined)[]> | readonly (Version | undefined)[],
): Promise<(ReplicaState | undefined)[]> {
  const { founded, confirmed: file } = session.record;
  const [rows, versions] = await Promise.all([
    replicas.getMany(
      reader,
      refs.map((ref) => replicaKey(session, ref)),
    ),
    founded && (newest ?? reader.newest(refs)),
  ]);
  const implied = versions
    ? await areOfRevisionOne(
        reader,
        rows.map((row, i) => (row === undefined ? versions[i] : undefined)),
      )
    : [];
  return rows.map((row, i) => (row ? confirmed(upgraded(row), file) : implied[i] ? founded : undefined));
}

/** Every feature that a partner may hold, some of them twice. */
export async function* featuresInReplica(reader: StoreReader, session: PartnerSession): AsyncIterable<Ref[]> {
  yield* listedIn(reader, replicas, session.name);
  if (session.record.founded) yield* reader.touched(1, 1);
}

/** The features that a partner has delivered, apart from those that `skip` takes. */
export async function* deliveredBy(
  reader: StoreReader,
  session: PartnerSession,
  skip: (ref: Ref) => boolean,
): AsyncIterable<Ref[]> {
  for await (const refs of listedIn(reader, replicas, session.name, (replica) => replica?.delivered))
    yield refs.filter((ref) => !skip(ref));
  if (!session.record.founded) return;
  for await (const all of reader.touched(1, 1)) {
    const refs = all.filter((ref) => !skip(ref));
    const rows = await replicas.getMany(
      reader,
      refs.map((ref) => replicaKey(session, ref)),
    );
    yield refs.filter((_, i) => rows[i] === undefined);
  }
}

/** The features that a partner may have got from its feed, and has not delivered itself. */
export function onlyFedTo(reader: StoreReader, session: PartnerSession): AsyncIterable<Ref[]> {
  const isOnlyFed = (replica: ReplicaState | null): boolean =>
    !!replica && !replica.delivered && possibleVersions(replica).some(({ state }) => state !== null);
  return listedIn(reader, replicas, session.name, isOnlyFed);
}

/** Changes the replicas of some features, and has the next feed look at them. Null: the partner holds nothing. */
export async function updateReplicas(
  writer: StoreWriter,
  session: PartnerSession,
  rows: readonly (readonly [ref: Ref, replica: ReplicaState | null])[],
): Promise<void> {
  const keyed = rows.map(([ref, replica]) => [replicaKey(session, ref), replica] as const);
  await replicas.setMany(writer, keyed);
  if (!session.record.cursor) return;
  await pendingFeed.setMany(
    writer,
    keyed.map(([key]) => [key, true]),
  );
}

/** Notes the records of a file that is not applied as states that its sender may hold, so that its feed corrects them. */
export async function addStrays(
  writer: StoreWriter,
  session: PartnerSession,
  records: readonly (readonly [key: string, record: HeldRecord])[],
): Promise<void> {
  const refs = records.map(([key, { as }]) => {
    const ref = refOfKey(key);
    // The file's own exchanges of IDs are void, so a new feature stands for whatever has its ID in the sender's copy.
    const isKeyed = dictionaryFor(session.agreement.terms.translate, ref.kind).key !== undefined;
    return isKeyed || isAnonymous(ref)
      ? ref
      : { kind: ref.kind, id: session.aliases.hubId({ kind: ref.kind, id: as.id }) };
  });
  const found = await replicasOf(writer, session, refs);
  await updateReplicas(
    writer,
    session,
    records.map(([, { version }], i) => [refs[i] as Ref, strayed(found[i] ?? NOTHING, version)]),
  );
}
