import { misuse } from '../../model/problem.js';
import { fold } from '../../model/search-text.js';
import type { StoreReader } from '../../store/store.js';
import { LIST_LIMIT } from '../base/problems.js';
import { parseMoment } from '../base/time.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { counters, deliveries, ordinal } from '../records/tables.js';

export interface DeliveryQuery {
  /** Empty: the operator. */
  readonly partner?: string;
  /** What has become of it: its fate if it has one, and else its outcome. */
  readonly outcome?: string;
  /** A part of the file's name, whatever the case and accents. */
  readonly file?: string;
  /** ISO 8601 dates or times. Both days are included. */
  readonly since?: string;
  readonly until?: string;
  /** Only deliveries with a lower number. */
  readonly before?: number;
  readonly limit?: number;
}

const BATCH = 100;

/** The receipts with a number below `before`, newest first. */
export async function* receiptsBefore(reader: StoreReader, before = Infinity): AsyncIterable<Receipt> {
  const newest = Math.min((await counters.get(reader, 'deliveries')) ?? 0, before - 1);
  for (let top = newest; top > 0; top -= BATCH) {
    const keys = Array.from({ length: Math.min(BATCH, top) }, (_, i) => ordinal(top - i));
    for (const receipt of await deliveries.getMany(reader, keys)) if (receipt) yield receipt;
  }
}

function momentOf(text: string | undefined, clock: string): number | undefined {
  if (text === undefined) return undefined;
  const moment = parseMoment(/^[\d-]{10}$/.test(text) ? `${text}T${clock}` : text);
  if (!moment) throw misuse('bad-call.request', { cause: `"${text}" is no date or time such as 2027-03-31` });
  return moment.getTime();
}

/** Receipts, newest first. */
export async function listDeliveries(context: HubContext, query: DeliveryQuery): Promise<{ deliveries: Receipt[] }> {
  const { partner, outcome, before, limit = LIST_LIMIT } = query;
  const since = momentOf(query.since, '00:00') ?? -Infinity;
  const until = momentOf(query.until, '23:59:59.999') ?? Infinity;
  const file = fold(query.file ?? '');
  const passes = (receipt: Receipt): boolean =>
    (partner === undefined || (receipt.from ?? '') === partner) &&
    (outcome === undefined || (receipt.fate ?? receipt.outcome) === outcome) &&
    Date.parse(receipt.time) >= since &&
    Date.parse(receipt.time) <= until &&
    fold(receipt.file).includes(file);
  return context.store.read(async (reader) => {
    const found: Receipt[] = [];
    for await (const receipt of receiptsBefore(reader, before)) {
      if (found.length >= limit) break;
      if (passes(receipt)) found.push(receipt);
    }
    return { deliveries: found };
  });
}

export async function showDelivery(context: HubContext, number: number): Promise<Receipt> {
  const receipt = await context.store.read((reader) => deliveries.get(reader, ordinal(number)));
  if (receipt) return receipt;
  throw misuse('unknown-delivery', { number });
}
