import type { Scratch } from '../model/scratch.js';
import { withScratch } from '../store/scratch.js';
import type { Store, StoreReader, StoreWriter } from '../store/store.js';
import type { Config } from './config/config.js';
import type { Home } from './home.js';
import type { Notice } from './notify.js';
import { publish } from './outbox.js';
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
  await publish(site);
  return result;
}
