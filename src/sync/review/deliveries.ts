import { misuse } from '../../model/problem.js';
import type { Receipt } from '../intake/receipt.js';
import { LIST_LIMIT } from '../problems.js';
import type { Site } from '../site.js';
import { counters, deliveries, ordinal } from '../tables.js';

export interface DeliveryQuery {
  readonly partner?: string;
  /** Only deliveries with a lower number. */
  readonly before?: number;
  readonly limit?: number;
}

const BATCH = 100;

/** Receipts, newest first. */
export function listDeliveries(
  site: Site,
  { partner, before = Infinity, limit = LIST_LIMIT }: DeliveryQuery,
): Promise<{ deliveries: Receipt[] }> {
  return site.store.read(async (reader) => {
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

export async function showDelivery(site: Site, number: number): Promise<Receipt> {
  const receipt = await site.store.read((reader) => deliveries.get(reader, ordinal(number)));
  if (receipt) return receipt;
  throw misuse('unknown-delivery', `there is no delivery ${number}`);
}
