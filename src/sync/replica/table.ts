import { keyOf, type Ref } from '../../model/feature.js';
import type { StoreReader, Version } from '../../store/store.js';
import { OPERATOR } from '../records/partner.js';
import type { ReplicaState } from '../records/replica.js';
import { listedIn, replicas, within } from '../records/tables.js';
import type { PartnerSession } from './session.js';

/*
 * The sender of revision 1 holds every feature of it. That is noted once, in its own record, and stands for each
 * feature until the table of holdings says otherwise.
 */

/** The holding of a feature that the party has inserted, and that was stored as it came. */
export function asDelivered({ name, termsVersion }: PartnerSession, revision: number): ReplicaState {
  return { state: name === OPERATOR ? null : revision, terms: termsVersion || undefined, delivered: true };
}

async function wereFirst(reader: StoreReader, versions: readonly (Version | undefined)[]): Promise<boolean[]> {
  const older = versions.filter((version) => (version?.previous ?? 0) > 1) as Version[];
  const firsts = older.length > 0 ? await reader.at(older.map(({ kind, id }) => ({ kind, id, revision: 1 }))) : [];
  let next = 0;
  return versions.map((version) =>
    (version?.previous ?? 0) > 1 ? firsts[next++] !== undefined : (version?.previous ?? version?.revision) === 1,
  );
}

/** What a party may hold of each feature. `newest` saves looking their versions up. */
export async function replicasOf(
  reader: StoreReader,
  { name, record: { founded } }: PartnerSession,
  refs: readonly Ref[],
  newest?: Promise<readonly (Version | undefined)[]> | readonly (Version | undefined)[],
): Promise<(ReplicaState | undefined)[]> {
  const [stored, versions] = await Promise.all([
    replicas.getMany(
      reader,
      refs.map((ref) => within(name, keyOf(ref))),
    ),
    founded && (newest ?? reader.newest(refs)),
  ]);
  const first = versions
    ? await wereFirst(
        reader,
        stored.map((held, i) => (held === undefined ? versions[i] : undefined)),
      )
    : [];
  return stored.map((held, i) => (first[i] ? founded : (held ?? undefined)));
}

/** Every feature that a party may hold, some of them twice. */
export async function* featuresInReplica(reader: StoreReader, session: PartnerSession): AsyncIterable<Ref[]> {
  yield* listedIn(reader, replicas, session.name);
  if (session.record.founded) yield* reader.touched(1, 1);
}

/** The features that a party has delivered, apart from those that `skip` takes. */
export async function* deliveredBy(
  reader: StoreReader,
  session: PartnerSession,
  skip: (ref: Ref) => boolean,
): AsyncIterable<Ref[]> {
  for await (const refs of listedIn(reader, replicas, session.name, (held) => held?.delivered))
    yield refs.filter((ref) => !skip(ref));
  if (!session.record.founded) return;
  for await (const all of reader.touched(1, 1)) {
    const refs = all.filter((ref) => !skip(ref));
    const stored = await replicas.getMany(
      reader,
      refs.map((ref) => within(session.name, keyOf(ref))),
    );
    yield refs.filter((_, i) => stored[i] === undefined);
  }
}
