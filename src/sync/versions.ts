import type { StoreReader, Version } from '../store/store.js';

export interface Authored extends Version {
  /** Null: the operator. */
  readonly sender: string | null;
  readonly time: string;
}

/** The given version and all before it, oldest first. */
export async function historyOf(reader: StoreReader, newest: Version | undefined): Promise<Authored[]> {
  const versions: Version[] = [];
  for (let version = newest; version; ) {
    versions.unshift(version);
    const { kind, id, previous }: Version = version;
    [version] = previous ? await reader.at([{ kind, id, revision: previous }]) : [];
  }
  const revisions = await reader.revisions(versions.map(({ revision }) => revision));
  return versions.map((version, i) => ({
    ...version,
    sender: revisions[i]?.sender ?? null,
    time: revisions[i]?.time ?? '',
  }));
}

/** The versions since the feature was last inserted, and its delete if that has come. */
export function lastLife<T extends Version>(history: readonly T[]): T[] {
  return history.slice(history.findLastIndex((version, i) => !version.feature && i < history.length - 1) + 1);
}
