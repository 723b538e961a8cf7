import { error, type Problem } from '../model/problem.js';
import type { StoreReader } from '../store/store.js';
import type { Receipt } from './intake/receipt.js';
import { nextInSequence } from './intake/sequence.js';
import { crsOf, Party } from './partners.js';
import { type Site, upkeep } from './site.js';
import { deliveries, feeds, ordinal, within } from './tables.js';
import { expireOverdue } from './transactions/expire.js';
import { activeTransactions } from './transactions/record.js';
import { summarise, type Transaction } from './transactions/summary.js';

export interface PartnerStatus {
  readonly name: string;
  readonly lastDelivery: Pick<Receipt, 'delivery' | 'file' | 'time' | 'outcome'> | null;
  /** The number of its last feed file. */
  readonly sent: number;
  /** The number of the last feed file that it has confirmed. */
  readonly confirmed: number;
  /** The revision that its feed has reached. Null before the first `send`. */
  readonly cursor: number | null;
  /** The feed files that it has not confirmed, and the revisions since the last state that it is known to hold. */
  readonly behind: { readonly files: number; readonly revisions: number } | null;
  /** The number that its next file must have, where it numbers them. */
  readonly expected: number | null;
}

export interface Status {
  readonly revision: number;
  readonly features: number;
  readonly crs: string | null;
  readonly partners: readonly PartnerStatus[];
  /** Those that are open, expired or held. */
  readonly transactions: readonly Transaction[];
  /** What needs an administrator. */
  readonly problems: readonly Problem[];
}

async function partnerStatus(site: Site, reader: StoreReader, name: string): Promise<PartnerStatus> {
  const party = await Party.load(site, reader, name);
  await party.noticeTakenFiles(reader);
  const { sent, confirmed, cursor, founded, lastDelivery } = party.record;
  const last = lastDelivery ? await deliveries.get(reader, ordinal(lastDelivery)) : undefined;
  const held = confirmed === sent ? cursor : await feeds.get(reader, within(name, ordinal(confirmed)));
  return {
    name,
    behind: cursor ? { files: sent - confirmed, revisions: reader.head - (held?.revision ?? (founded ? 1 : 0)) } : null,
    expected: nextInSequence(party) ?? null,
    lastDelivery: last ? { delivery: last.delivery, file: last.file, time: last.time, outcome: last.outcome } : null,
    sent,
    confirmed,
    cursor: cursor?.revision ?? null,
  };
}

export function missingFolders({ home }: Site, partner: string): Problem[] {
  return home
    .missingBoxes(partner)
    .map((file) => error('folder-missing', 'this folder is missing. Mount its share, or make it again', { file }));
}

export async function status(site: Site): Promise<Status> {
  await expireOverdue(site);
  const views = await upkeep(site);
  return site.store.read(async (reader) => ({
    revision: reader.head,
    features: reader.size,
    crs: (await crsOf(site, reader)) ?? null,
    partners: await Promise.all([...site.config.partners.keys()].map((name) => partnerStatus(site, reader, name))),
    transactions: (await activeTransactions(reader)).map(summarise),
    problems: [...[...site.config.partners.keys()].flatMap((name) => missingFolders(site, name)), ...views],
  }));
}
