import { error, type Problem } from '../../model/problem.js';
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

async function checkHistory(reader: StoreReader, damage: (message: string, place?: object) => void): Promise<number> {
  let versions = 0;
  for (let revision = 1; revision <= reader.head; revision++) {
    const [info] = await reader.revisions([revision]).catch(() => []);
    let edits = 0;
    for await (const refs of reader.touched(revision, revision)) {
      for (const [i, version] of (await reader.at(refs.map((ref) => ({ ...ref, revision })))).entries()) {
        if (version?.revision !== revision) damage(`its version of revision ${revision} is missing`, refs[i]);
        if (!version?.derived) edits++;
      }
      versions += refs.length;
    }
    if (!info) damage(`the record of revision ${revision} is missing`);
    else if (edits !== info.inserted + info.updated + info.deleted)
      damage(`revision ${revision} has ${edits} of its ${info.inserted + info.updated + info.deleted} changes`);
  }
  return versions;
}

async function checkLocks(reader: StoreReader, damage: (message: string) => void): Promise<void> {
  const open = (await active.list(reader)).map(([id]) => id);
  for (const [i, record] of (await transactions.getMany(reader, open)).entries())
    if (!record) damage(`transaction ${open[i]} is missing`);
  for await (const batch of locks.scan(reader)) {
    for (const [, id] of batch) if (!open.includes(id)) damage(`a lock belongs to ${id}, which is not open`);
  }
}

/** Reads the whole store, and holds it against its own account of itself. */
export function verify(context: HubContext): Promise<Verification> {
  return context.store.read(async (reader) => {
    const problems = new Problems();
    const damage = (message: string, place?: object): void => problems.report(error('store-damaged', message, place));
    const unreadable = (cause: Error): number => {
      damage(`a part of the store cannot be read: ${cause.message}`);
      return 0;
    };
    await reader.audit(damage).catch(unreadable);
    const versions = await checkHistory(reader, damage).catch(unreadable);
    await checkLocks(reader, damage).catch(unreadable);
    return {
      sound: !problems.failed,
      revision: reader.head,
      features: reader.size,
      versions,
      problems: problems.list(),
    };
  });
}
