import type { LastChange } from '../../model/codec.js';
import type { Ref } from '../../model/ref.js';
import { objectVersion } from '../../model/version.js';
import type { StoreReader } from '../../store/store.js';

/** When each feature had last changed as of a revision, and to which version. Undefined for one not known by then. */
export async function lastChangesAt(
  reader: StoreReader,
  refs: readonly Ref[],
  revision: number,
): Promise<(LastChange | undefined)[]> {
  const versions = await reader.at(refs.map(({ kind, id }) => ({ kind, id, revision })));
  const numbers = [...new Set(versions.flatMap((version) => version?.revision ?? []))];
  const times = new Map((await reader.revisions(numbers)).map((one, i) => [numbers[i], one?.time]));
  return versions.map((version) => {
    const time = times.get(version?.revision);
    return time === undefined ? undefined : { time, version: objectVersion(version?.feature) };
  });
}
