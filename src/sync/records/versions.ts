import type { Feature } from '../../model/feature.js';
import { misuse } from '../../model/problem.js';
import type { Revision, StoreReader, Version } from '../../store/store.js';
import { parseMoment } from '../base/time.js';

export interface Authored extends Version {
  /** Null: the operator. */
  readonly sender: string | null;
  readonly time: string;
}

/** The given version and all before it, oldest first. */
export async function versionsUpTo(reader: StoreReader, newest: Version | undefined): Promise<Version[]> {
  const versions: Version[] = [];
  for (let version = newest; version; ) {
    versions.unshift(version);
    const { kind, id, previous }: Version = version;
    [version] = previous ? await reader.at([{ kind, id, revision: previous }]) : [];
  }
  return versions;
}

/**
 * Like `versionsUpTo`, with the sender and the time of each version. Calls that share a map of `known` revisions look
 * each revision up only once.
 */
export async function historyOf(
  reader: StoreReader,
  newest: Version | undefined,
  known = new Map<number, Revision | undefined>(),
): Promise<Authored[]> {
  const versions = await versionsUpTo(reader, newest);
  const lacking = versions.map(({ revision }) => revision).filter((revision) => !known.has(revision));
  const found = lacking.length > 0 ? await reader.revisions(lacking) : [];
  for (const [i, revision] of lacking.entries()) known.set(revision, found[i]);
  return versions.map((version) => {
    const { sender = null, time = '' } = known.get(version.revision) ?? {};
    return { sender, time, ...version };
  });
}

/** The versions since the feature was last inserted, and its delete if that has come. */
export function lastLife<T extends Version>(history: readonly T[]): T[] {
  return history.slice(history.findLastIndex((version, i) => !version.feature && i < history.length - 1) + 1);
}

export function checkRevision(reader: StoreReader, revision: number): number {
  if (Number.isInteger(revision) && revision >= 0 && revision <= reader.head) return revision;
  throw misuse('unknown-revision.number', { revision, head: reader.head });
}

/** What features were at a revision, given their newest versions. */
export async function statesAt(
  reader: StoreReader,
  newest: readonly Version[],
  revision: number,
): Promise<(Feature | undefined)[]> {
  const isInHistory = (version: Version): boolean => version.revision > revision && version.previous !== undefined;
  const older = await reader.at(newest.filter(isInHistory).map(({ kind, id }) => ({ kind, id, revision })));
  let next = 0;
  return newest.map((version) => {
    if (isInHistory(version)) return older[next++]?.feature;
    return version.revision > revision ? undefined : version.feature;
  });
}

/** A revision, or an ISO 8601 date or time. A date alone is the end of that day, in local time. */
export type When = number | string;

/** The newest revision at the given time. A revision number is only checked. */
export async function revisionAt(reader: StoreReader, when: When): Promise<number> {
  if (typeof when === 'number') return checkRevision(reader, when);
  const moment = parseMoment(when);
  if (!moment) throw misuse('bad-call.revision', { when });
  let [low, high] = [0, reader.head];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    const [revision] = await reader.revisions([middle]);
    if (revision && new Date(revision.time) <= moment) low = middle;
    else high = middle - 1;
  }
  return low;
}
