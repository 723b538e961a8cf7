import type { Language } from '../../language/languages.js';
import type { Counts } from '../../model/change.js';
import type { Geometry } from '../../model/geometry.js';
import type { StoreReader } from '../../store/store.js';
import { expireOverdue } from '../lifecycle/expire.js';
import { activeTransactions } from '../lifecycle/transactions.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { deliveries, feeds, ordinal, within } from '../records/tables.js';
import type { TransactionRecord, TransactionState } from '../records/transaction.js';
import { PartnerSession } from '../replica/session.js';
import type { PartnerView } from '../view/partner-view.js';
import { areaOf, formatsOf } from './downloads.js';

/** An unfinished check-out, as its borrower sees it. */
export interface OwnLoan {
  readonly id: string;
  readonly state: TransactionState;
  readonly opened: string;
  readonly deadline: string | null;
  /** From the owner. */
  readonly note: string | null;
  /** How many features are lent for writing. */
  readonly features: number;
  /** How often its files have been written: 1, and one more for each refresh. */
  readonly issues: number;
  /** In the partner's coordinates. Null if its features were chosen otherwise. */
  readonly area: Geometry | null;
  /** The receipt of the last file that was returned for it, unless that failed the checks. */
  readonly receipt: Receipt | null;
}

/** A feed file that waits in the outbox. */
export interface WaitingFeed extends Counts {
  readonly number: number;
  readonly file: string;
  readonly time: string;
}

export interface PartnerOverview {
  readonly partner: string;
  readonly language: Language;
  /** The formats in which it may download. It is sent the first. */
  readonly formats: readonly string[];
  /** The CRS of its coordinates in that first format. */
  readonly crs: string | null;
  readonly loans: readonly OwnLoan[];
  /** The numbers of its last feed file and of the last one that it has confirmed, and the files that wait. */
  readonly feed: { readonly sent: number; readonly confirmed: number; readonly files: readonly WaitingFeed[] };
}

async function describeLoan(reader: StoreReader, record: TransactionRecord, view: PartnerView): Promise<OwnLoan> {
  const { id, state, opened, deadline = null, note = null, features, issues, region, delivery } = record;
  const receipt = (delivery && (await deliveries.get(reader, ordinal(delivery)))) || null;
  return { id, state, opened, deadline, note, features, issues, area: areaOf(region, view) ?? null, receipt };
}

/** The feed files among the names in a partner's outbox, oldest first. */
export async function feedsAmong(
  reader: StoreReader,
  partner: string,
  names: readonly string[],
): Promise<WaitingFeed[]> {
  const numbers = new Set(names.flatMap((name) => /^feed-(\d{1,9})\b/.exec(name)?.[1] ?? []).map(Number));
  const keys = [...numbers].sort((a, b) => a - b).map((number) => within(partner, ordinal(number)));
  const present = new Set(names);
  return (await feeds.getMany(reader, keys)).flatMap((feed) => {
    if (!feed || !present.has(feed.file)) return [];
    const { number, file, time, inserted, updated, deleted } = feed;
    return [{ number, file, time, inserted, updated, deleted }];
  });
}

/** What a partner has to work on. `outbox` has the names of the files in its outbox. */
export async function partnerOverview(
  context: HubContext,
  partner: string,
  outbox: readonly string[],
): Promise<PartnerOverview> {
  await expireOverdue(context);
  return context.store.read(async (reader) => {
    const session = await PartnerSession.load(context, reader, partner);
    await session.noticePickups(reader);
    const view = session.partnerView(await session.format(reader));
    const loans: OwnLoan[] = [];
    for (const record of await activeTransactions(reader))
      if (record.type === 'checkout' && record.partner === partner)
        loans.push(await describeLoan(reader, record, view));
    const { sent, confirmed } = session.record;
    return {
      partner,
      language: session.agreement.language,
      formats: await formatsOf(reader, session),
      crs: view.frame.crs ?? null,
      loans,
      feed: { sent, confirmed, files: await feedsAmong(reader, partner, outbox) },
    };
  });
}
