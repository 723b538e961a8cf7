import { error, type Problem, type Report } from '../../model/problem.js';
import { systemFault } from '../../store/level/system-faults.js';
import type { StoreReader } from '../../store/store.js';
import { Problems } from '../base/problems.js';
import type { HubContext } from '../records/context.js';
import { active, locks, transactions } from '../records/tables.js';

export interface Verification {
  readonly sound: boolean;
  readonly revision: number;
  readonly features: number;
  readonly versions: number;
  readonly problems: readonly Problem[];
}

async function checkHistory(reader: StoreReader, report: Report): Promise<number> {
  let versions = 0;
  for (let revision = 1; revision <= reader.head; revision++) {
    const [info] = await reader.revisions([revision]).catch(() => []);
    let edits = 0;
    for await (const refs of reader.touched(revision, revision)) {
      for (const [i, version] of (await reader.at(refs.map((ref) => ({ ...ref, revision })))).entries()) {
        if (version?.revision !== revision) report(error('store-damaged.version-missing', { revision }, refs[i]));
        if (!version?.derived) edits++;
      }
      versions += refs.length;
    }
    if (!info) report(error('store-damaged.revision-record', { revision }));
    else if (edits !== info.inserted + info.updated + info.deleted)
      report(
        error('store-damaged.revision-changes', {
          revision,
          found: edits,
          expected: info.inserted + info.updated + info.deleted,
        }),
      );
  }
  return versions;
}

async function checkLocks(reader: StoreReader, report: Report): Promise<void> {
  const open = (await active.list(reader)).map(([id]) => id);
  for (const [i, record] of (await transactions.getMany(reader, open)).entries())
    if (!record) report(error('store-damaged.transaction', { id: open[i] as string }));
  for await (const batch of locks.scan(reader)) {
    for (const [, id] of batch) if (!open.includes(id)) report(error('store-damaged.lock', { id }));
  }
}

/** Reads the whole store, and checks it against the counts, digests and indexes that it keeps. */
export function verify(context: HubContext): Promise<Verification> {
  return context.store.read(async (reader) => {
    const problems = new Problems();
    const { report } = problems;
    const unreadable = (cause: Error): number => {
      const fault = systemFault(cause);
      if (fault) throw fault;
      report(error('store-damaged.part', { cause: cause.message }));
      return 0;
    };
    await reader.audit(report).catch(unreadable);
    const versions = await checkHistory(reader, report).catch(unreadable);
    await checkLocks(reader, report).catch(unreadable);
    return {
      sound: !problems.failed,
      revision: reader.head,
      features: reader.size,
      versions,
      problems: problems.list(),
    };
  });
}
