import { error, type Problem } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import { withScratch } from '../../store/scratch.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { asGeodeltaError, isUnavailable } from '../base/errors.js';
import { publish } from '../mailbox/outbox.js';
import type { HubContext } from '../records/context.js';
import { origin } from '../records/tables.js';
import { upgradePartners } from '../replica/upgrade.js';
import { expireOverdue } from './expire.js';

export function withRead<T>(
  context: HubContext,
  work: (reader: StoreReader, scratch: Scratch) => Promise<T>,
): Promise<T> {
  return withScratch(context.home.scratch, (scratch) => context.store.read((reader) => work(reader, scratch)));
}

/**
 * Runs `work` as one atomic change of the store. Overdue check-outs are expired first, and the files that `work` staged
 * are published after the commit.
 */
export async function withWrite<T>(
  context: HubContext,
  work: (writer: StoreWriter, scratch: Scratch) => Promise<T>,
): Promise<T> {
  await upgradePartners(context);
  await expireOverdue(context);
  const result = await withScratch(context.home.scratch, (scratch) =>
    context.store.write((writer) => work(writer, scratch)),
  );
  await publish(context).catch((cause: unknown) => {
    // The change is already committed, so do not fail. The next operation will publish its files.
    if (!isUnavailable(cause)) throw cause;
  });
  await upkeep(context);
  return result;
}

/**
 * Updates the SQL views and indexes of a shared store. A failure is returned, not thrown, so that it does not fail the
 * operation. `status` and the daemon report it.
 */
export async function upkeep({ store, config }: HubContext): Promise<readonly Problem[]> {
  if (!store.sharing) return [];
  try {
    const crs = config.crs ?? (await store.read((reader) => origin.get(reader, '')))?.crs;
    return await store.sharing.upkeep(crs);
  } catch (cause) {
    return isUnavailable(cause) ? [] : [error('view-failed.all', { cause: asGeodeltaError(cause).message })];
  }
}
