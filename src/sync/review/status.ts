import { error, type Problem } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import { nextInSequence } from '../delivery/sequence.js';
import { expireOverdue } from '../lifecycle/expire.js';
import { activeTransactions } from '../lifecycle/transactions.js';
import { upkeep } from '../lifecycle/with-write.js';
import type { HubContext } from '../records/context.js';
import { crsOf } from '../records/origin.js';
import type { Receipt } from '../records/receipt.js';
import { deliveries, feeds, ordinal, within } from '../records/tables.js';
import { summarise, type Transaction } from '../records/transaction.js';
import { PartnerSession } from '../replica/session.js';
import { type AwaitedAnswers, awaitedAnswers } from './awaited-answers.js';
import { configWarnings } from './config-check/warnings.js';
import { type WaitingFile, waitingFiles } from './waiting-files.js';

export interface PartnerStatus {
  readonly name: string;
  readonly lastDelivery: Pick<Receipt, 'delivery' | 'file' | 'time' | 'outcome' | 'fate'> | null;
  /** The number of its last feed file. */
  readonly sent: number;
  /** The number of the last feed file that it has confirmed. */
  readonly confirmed: number;
  /** The revision that its feed has reached. Null before the first `send`. */
  readonly cursor: number | null;
  /** How many feed files it has not confirmed, and how many revisions have been made since the last one that it has. */
  readonly behind: { readonly files: number; readonly revisions: number } | null;
  /** The number that its next file must have, where it numbers them. */
  readonly expected: number | null;
  /** Only while it has not told its own IDs for some features that it was sent. */
  readonly answers?: AwaitedAnswers;
}

export interface Status {
  readonly revision: number;
  readonly features: number;
  readonly crs: string | null;
  readonly partners: readonly PartnerStatus[];
  /** Those that are open, expired or held. */
  readonly transactions: readonly Transaction[];
  /** Every file that lies in an inbox, and why. */
  readonly waiting: readonly WaitingFile[];
  /** What needs an administrator. */
  readonly problems: readonly Problem[];
}

async function partnerStatus(reader: StoreReader, session: PartnerSession): Promise<PartnerStatus> {
  const { name } = session;
  await session.noticePickups(reader);
  const { sent, confirmed, cursor, founded, lastDelivery } = session.record;
  const last = lastDelivery ? await deliveries.get(reader, ordinal(lastDelivery)) : undefined;
  const reached = confirmed === sent ? cursor : await feeds.get(reader, within(name, ordinal(confirmed)));
  return {
    name,
    behind: cursor
      ? { files: sent - confirmed, revisions: reader.head - (reached?.revision ?? (founded ? 1 : 0)) }
      : null,
    expected: nextInSequence(session) ?? null,
    lastDelivery: last
      ? { delivery: last.delivery, file: last.file, time: last.time, outcome: last.outcome, fate: last.fate }
      : null,
    sent,
    confirmed,
    cursor: cursor?.revision ?? null,
    answers: await awaitedAnswers(reader, session),
  };
}

export function missingFolders({ home }: HubContext, partner: string): Problem[] {
  return home.missingBoxes(partner).map((file) => error('folder-missing', {}, { file }));
}

export async function status(context: HubContext): Promise<Status> {
  await expireOverdue(context);
  const views = await upkeep(context);
  const names = [...context.config.partners.keys()];
  return context.store.read(async (reader) => {
    const sessions = await Promise.all(names.map((name) => PartnerSession.load(context, reader, name)));
    return {
      revision: reader.head,
      features: reader.size,
      crs: (await crsOf(context, reader)) ?? null,
      partners: await Promise.all(sessions.map((session) => partnerStatus(reader, session))),
      transactions: (await activeTransactions(reader)).map(summarise),
      waiting: (await Promise.all(sessions.map((session) => waitingFiles(context, reader, session)))).flat(),
      problems: [
        ...names.flatMap((name) => missingFolders(context, name)),
        ...views,
        ...(await configWarnings(context, reader)).map(({ problem }) => problem),
      ],
    };
  });
}
