import type { RevisionInfo, StoreWriter } from '../../store/store.js';
import { indexFileVersions } from './file-versions.js';

/** Seals a new revision, and updates the indexes that the hub keeps by revision. Use it in place of `writer.seal`. */
export async function sealRevision(writer: StoreWriter, info: RevisionInfo): Promise<number> {
  const revision = await writer.seal(info);
  await indexFileVersions(writer);
  return revision;
}
