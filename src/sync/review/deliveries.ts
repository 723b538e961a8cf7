import { misuse } from '../../model/problem.js';
import { LIST_LIMIT } from '../base/problems.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { counters, deliveries, ordinal } from '../records/tables.js';

export interface DeliveryQuery {
  readonly partner?: string;
  /** Only deliveries with a lower number. */
  readonly before?: number;
  readonly limit?: number;
}

const BATCH = 100;

/** Receipts, newest first. */
export function listDeliveries(
  context: HubContext,
  { partner, before = Infinity, limit = LIST_LIMIT }: DeliveryQuery,
): Promise<{ deliveries: Receipt[] }> {
  return context.store.read(async (reader) => {
    const found: Receipt[] = [];
    const newest = Math.min((await counters.get(reader, 'deliveries')) ?? 0, before - 1);
    for (let top = newest; top > 0 && found.length < limit; top -= BATCH) {
      const keys = Array.from({ length: Math.min(BATCH, top) }, (_, i) => ordinal(top - i));
      for (const receipt of await deliveries.getMany(reader, keys)) {
        if (receipt && (partner === undefined || receipt.from === partner)) found.push(receipt);
      }
    }
    return { deliveries: found.slice(0, limit) };
  });
}

export async function showDelivery(context: HubContext, number: number): Promise<Receipt> {
  const receipt = await context.store.read((reader) => deliveries.get(reader, ordinal(number)));
  if (receipt) return receipt;
  throw misuse('unknown-delivery', { number });
}
