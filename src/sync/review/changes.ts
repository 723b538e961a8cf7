import type { Op } from '../../model/change.js';
import type { Feature } from '../../model/feature.js';
import type { HubContext } from '../records/context.js';
import { checkRevision } from '../records/versions.js';

export interface RevisionChanges {
  readonly changes: readonly { readonly op: Op; readonly before?: Feature; readonly after?: Feature }[];
  /**
   * Includes features that changed only because a point that they refer to was moved. A revision's counts omit those.
   */
  readonly total: number;
}

/** The changes that a revision made. Those beyond `limit` are only counted. */
export function revisionChanges(context: HubContext, revision: number, limit: number): Promise<RevisionChanges> {
  return context.store.read(async (reader) => {
    checkRevision(reader, revision);
    const changes: RevisionChanges['changes'][number][] = [];
    let total = 0;
    for await (const touched of reader.touched(revision, revision)) {
      total += touched.length;
      const refs = touched.slice(0, limit - changes.length);
      if (refs.length === 0) continue;
      const old = await reader.at(refs.map((ref) => ({ ...ref, revision: revision - 1 })));
      for (const [i, version] of (await reader.at(refs.map((ref) => ({ ...ref, revision })))).entries()) {
        const [before, after] = [old[i]?.feature, version?.feature];
        if (before || after) changes.push({ op: !after ? 'delete' : before ? 'update' : 'insert', before, after });
        else total--;
      }
    }
    return { changes, total };
  });
}
