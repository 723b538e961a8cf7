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

/** One atomic change of the store. Deadlines fall before it, and the files that it staged appear after it. */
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
    // The change is made, and the next operation publishes its files.
    if (!isUnavailable(cause)) throw cause;
  });
  await upkeep(context);
  return result;
}

/** Views and indexes that cannot be brought up to date fail no operation. `status` and the daemon report why. */
export async function upkeep({ store, config }: HubContext): Promise<readonly Problem[]> {
  if (!store.sharing) return [];
  try {
    const crs = config.crs ?? (await store.read((reader) => origin.get(reader, '')))?.crs;
    return await store.sharing.upkeep(crs);
  } catch (cause) {
    return isUnavailable(cause) ? [] : [error('view-failed.all', { cause: asGeodeltaError(cause).message })];
  }
}
