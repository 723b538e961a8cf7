import type { BaseVersion, Loan, RecordBase, ReplicaState, SentVersion } from '../records/replica.js';

/*
 * The states that a partner may hold of one feature, and how each event changes them. Nothing here reads the store.
 *
 * We assume only this of a partner:
 *   1. It applies feed files in order, each once. A record replaces its feature, and a full copy replaces everything.
 *   2. It confirms a file only after it has applied it.
 *   3. Its deliveries and confirmations reach us in the order in which it made them.
 *   4. Its snapshots come from its main copy, and not from the file of a loan.
 * It may apply a file late, overwrite its own edit with it, and confirm late or never.
 *
 * So a state is dropped only on proof: a confirmation, a stamp, or a delivery that replaces what the partner last
 * delivered. An equal value proves nothing, since the partner may have typed it in itself.
 *
 *   event                              known states        sent
 *   the partner has A=a B=b            (a,b)
 *   file 2 is sent with A=fix          (a,b)               2:(fix,b)
 *   it delivers A=fix B=x              (fix,x)             2:(fix,b) crossed
 *   it confirms file 2                 (fix,x) (fix,b)                      it may have applied the file after its edit
 *   so file 3 is sent with B=x         (fix,x) (fix,b)     3:(fix,x)
 *   it confirms file 3                 (fix,x)
 */

export const NOTHING: ReplicaState = { state: null };

/** Longer lists are cut down to a range of versions, so that a partner which never confirms costs no more and more. */
const MOST_SENT = 8;
const MOST_KNOWN = 4;

const NONE: readonly never[] = [];
const unlessEmpty = <T>(list: readonly T[] | undefined): readonly T[] | undefined => (list?.length ? list : undefined);

export function versionOnly({ state, terms, file, received, unstamped, at, foreign }: BaseVersion): BaseVersion {
  return { state, terms, file, received, unstamped, at, foreign };
}

/** How new a state is. Another feature's state is never older than anything. */
export function revisionOf({ state, at }: BaseVersion): number {
  return typeof state === 'number' ? state : (at ?? Infinity);
}

/** What the partner may hold if it has applied no unconfirmed file, the likeliest first. */
export function knownVersions(replica: ReplicaState): BaseVersion[] {
  return replica.also ? [versionOnly(replica), ...replica.also] : [versionOnly(replica)];
}

/** What the partner may hold now, apart from the range in `older`. */
export function possibleVersions(replica: ReplicaState): BaseVersion[] {
  return [...knownVersions(replica), ...(replica.sent ?? NONE)];
}

/** What the partner may hold once it has applied every file. A feed has the feature if any of these is not its view. */
export function finalVersions(replica: ReplicaState): BaseVersion[] {
  return [...knownVersions(confirmed(replica, Infinity)), ...(replica.strays ?? NONE)];
}

/** Whether the partner holds this one version whatever it does with its files, so that nothing need be looked up. */
export function holdsOnly(replica: ReplicaState, revision: number, terms: number): boolean {
  const isIt = (version: BaseVersion): boolean => version.state === revision && (version.terms ?? 0) === terms;
  const { also, sent = NONE, older, strays, was } = replica;
  return !(also || older || strays || was) && isIt(replica) && sent.every(isIt);
}

function widened(older: ReplicaState['older'], dropped: readonly BaseVersion[]): ReplicaState['older'] {
  return dropped.reduce((range, version) => {
    const from = Math.min(revisionOf(version), Number.MAX_SAFE_INTEGER);
    const start = range && range.state <= from ? range : { state: from, terms: version.terms };
    return { ...start, lacking: range?.lacking || version.state === null || undefined };
  }, older);
}

/** The members of a replica beside its lists of states. */
type Annotations = Pick<ReplicaState, 'older' | 'strays' | 'seen' | 'was' | 'firstFile'>;

/** The replica with these lists, cut to their limits, and without entries of `seen` that no longer tell anything. */
export function withVersions<T extends ReplicaState>(
  replica: T,
  known: readonly BaseVersion[],
  sent: readonly SentVersion[] = NONE,
  { older: range, strays, seen: allSeen, was, firstFile }: Annotations = replica,
): T {
  const excess = Math.max(0, sent.length - MOST_SENT);
  const isLong = excess > 0 || known.length > MOST_KNOWN;
  const older = isLong ? widened(range, [...known.slice(MOST_KNOWN), ...sent.slice(0, excess)]) : range;
  const { state, terms, file, received, unstamped, at, foreign } = known[0] as BaseVersion;
  const also = known.length > 1 ? known.slice(1, MOST_KNOWN) : undefined;
  const seen = allSeen?.filter(
    ([, revision]) => older || [...(also ?? NONE), ...sent].some((version) => revisionOf(version) < revision),
  );
  // This runs for every record of every file, and a spread here would double the time of a first import.
  const next: Loan = {
    state,
    terms,
    file,
    received,
    unstamped,
    at,
    foreign,
    also,
    sent: sent.length > 0 ? sent.slice(excess) : undefined,
    older,
    strays,
    seen: unlessEmpty(seen),
    was,
    firstFile,
    delivered: replica.delivered,
    writable: (replica as Loan).writable,
  };
  return next as T;
}

/** A feed file, a full copy or an issue of a loan has gone out with this state. */
export function fileSent<T extends ReplicaState>(replica: T, version: SentVersion): T {
  const earlier = replica.sent?.filter(({ file }) => file !== version.file) ?? NONE;
  const { older, seen, was, firstFile } = replica;
  return withVersions(replica, knownVersions(replica), [...earlier, version], { older, seen, was, firstFile });
}

/** The partner has confirmed its files up to this number. */
export function confirmed<T extends ReplicaState>(replica: T, file: number): T {
  const count = replica.sent ? replica.sent.findLastIndex((version) => version.file <= file) + 1 : 0;
  const last = replica.sent?.[count - 1];
  if (!replica.sent || !last) return replica;
  const { state, terms, at, foreign } = last;
  const applied: BaseVersion = { state, terms, file: last.file, received: true, at, foreign };
  const later = replica.sent.slice(count);
  const before = count > 1 ? confirmed({ ...replica, sent: replica.sent.slice(0, count - 1) }, file) : replica;
  const states = knownVersions(before).filter((version) => version.state !== null);
  // A file that only repeats the feature, as a full copy does, leaves the news of the file before it standing.
  const isRepeat = !before.also && before.state === state && before.terms === terms;
  const was = isRepeat ? before.was : unlessEmpty(states);
  const firstFile = isRepeat && before.received ? (before.firstFile ?? before.file) : undefined;
  const { older, strays, seen } = replica;
  if (!last.crossed) return withVersions(replica, [applied], later, { strays, seen, was, firstFile });
  // The file may have been applied before the partner's last delivery, which would then still stand.
  const known = [...knownVersions(replica).filter(({ received }) => !received), applied];
  return withVersions(replica, known, later, { older, strays, seen, was, firstFile });
}

/** A stamp or a file's own word has shown that the partner's copy descends from this file. */
export function builtOn<T extends ReplicaState>(replica: T, file: number): T {
  const applied = confirmed(replica, file);
  const known = knownVersions(applied);
  if (known.length === 1 || !known.some((version) => version.file === file)) return applied;
  return withVersions(
    applied,
    known.filter((version) => version.unstamped || (version.file ?? 0) >= file),
    applied.sent,
  );
}

/** Whether the partner had moved past this file, so that its states have been dropped here. */
export function isOutdated(replica: ReplicaState, file: number): boolean {
  return knownVersions(replica).every((version) => (version.file ?? 0) > file);
}

/** Whether the partner has a copy from a later file, about which a record from this one says nothing. */
export function hasLaterCopy(replica: ReplicaState, file: number): boolean {
  return knownVersions(replica).some((version) => (version.file ?? 0) > file);
}

/** The partner may hold this state, though the file that had it was never applied. */
export function strayed<T extends ReplicaState>(replica: T, version: BaseVersion): T {
  return { ...replica, strays: [version, ...(replica.strays ?? NONE)].slice(0, MOST_KNOWN) };
}

/** Every state that an edit may have started from. `revisions` are those of the feature's versions, for `older`. */
export function basesOf(replica: ReplicaState, revisions: readonly number[], terms: number): RecordBase[] {
  const { older, seen } = replica;
  const [likeliest, ...others] = possibleVersions(replica).map(versionOnly) as [BaseVersion, ...BaseVersion[]];
  if (older) others.push(...versionsFrom(revisions, older, terms), ...(older.lacking ? [NOTHING] : NONE));
  const passedIn = (version: BaseVersion): readonly string[] | undefined =>
    unlessEmpty(seen?.filter(([, revision]) => revision > revisionOf(version)).map(([field]) => field));
  return [likeliest, ...others.map((version) => ({ ...version, passed: passedIn(version) }))];
}

/** The version that was the newest at `start`, and all later ones, under the terms of then and of now. */
export function versionsFrom(revisions: readonly number[], start: BaseVersion, terms: number): BaseVersion[] {
  const first = revisions.findLastIndex((revision) => revision <= revisionOf(start));
  return [...new Set([start.terms ?? 0, terms])].flatMap((its) =>
    revisions.slice(Math.max(0, first)).map((state) => ({ state, terms: its })),
  );
}
