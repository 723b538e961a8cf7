import { error, type Problem } from '../model/problem.js';
import type { Scratch } from '../model/scratch.js';
import { withScratch } from '../store/scratch.js';
import type { Store, StoreReader, StoreWriter } from '../store/store.js';
import type { Config } from './config/config.js';
import { asGeodeltaError, isUnavailable } from './errors.js';
import type { Home } from './home.js';
import type { Notice } from './notify.js';
import { publish } from './outbox.js';
import { origin } from './tables.js';
import { expireOverdue } from './transactions/expire.js';

/** All that an operation works with. */
export interface Site {
  readonly home: Home;
  readonly config: Config;
  readonly store: Store;
  /** Whoever keeps a log. */
  readonly observer?: { noticed(notice: Notice): void; trouble(cause: unknown, about: object): void };
  now(): Date;
}

export function reading<T>(site: Site, work: (reader: StoreReader, scratch: Scratch) => Promise<T>): Promise<T> {
  return withScratch(site.home.scratch, (scratch) => site.store.read((reader) => work(reader, scratch)));
}

/** One atomic change of the store. Deadlines fall before it, and the files that it staged appear after it. */
export async function changing<T>(site: Site, work: (writer: StoreWriter, scratch: Scratch) => Promise<T>): Promise<T> {
  await expireOverdue(site);
  const result = await withScratch(site.home.scratch, (scratch) => site.store.write((writer) => work(writer, scratch)));
  await publish(site).catch((cause: unknown) => {
    // The change is made, and the next operation publishes its files.
    if (!isUnavailable(cause)) throw cause;
  });
  await upkeep(site);
  return result;
}

/** Views and indexes that cannot be brought up to date fail no operation. `status` and the daemon report why. */
export async function upkeep({ store, config }: Site): Promise<readonly Problem[]> {
  if (!store.sharing) return [];
  try {
    const crs = config.crs ?? (await store.read((reader) => origin.get(reader, '')))?.crs;
    return await store.sharing.upkeep(crs);
  } catch (cause) {
    return isUnavailable(cause)
      ? []
      : [error('view-failed', `the views are not up to date. ${asGeodeltaError(cause).message}`)];
  }
}
