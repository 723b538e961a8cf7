import { misuse } from '../../model/problem.js';
import type { StoreReader } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import type { Receipt } from '../records/receipt.js';
import { counters, deliveries, ordinal } from '../records/tables.js';

const BATCH = 200;

/**
 * Finds one partner's deliveries in the log of everyone's. An open portal asks every few seconds, and the sender of a
 * delivery never changes, so the log is read only once, and only the numbers are kept.
 */
export class OwnDeliveries {
  private readonly numbers = new Map<string | null, number[]>();
  private indexed = 0;

  private async catchUp(reader: StoreReader): Promise<void> {
    const newest = (await counters.get(reader, 'deliveries')) ?? 0;
    while (this.indexed < newest) {
      const start = this.indexed;
      const keys = Array.from({ length: Math.min(BATCH, newest - start) }, (_, i) => ordinal(start + i + 1));
      const receipts = await deliveries.getMany(reader, keys);
      // Another request has indexed these meanwhile.
      if (this.indexed !== start) continue;
      for (const [i, receipt] of receipts.entries()) {
        if (!receipt) continue;
        if (!this.numbers.has(receipt.from)) this.numbers.set(receipt.from, []);
        this.numbers.get(receipt.from)?.push(start + i + 1);
      }
      this.indexed += keys.length;
    }
  }

  /** One page of the partner's receipts as they stand now, newest first, and how many it has in all. */
  list(
    context: HubContext,
    { partner, offset, limit }: { partner: string; offset: number; limit: number },
  ): Promise<{ deliveries: Receipt[]; total: number }> {
    return context.store.read(async (reader) => {
      await this.catchUp(reader);
      const all = this.numbers.get(partner) ?? [];
      const end = Math.max(0, all.length - offset);
      const page = all.slice(Math.max(0, end - limit), end).reverse();
      const receipts = await deliveries.getMany(reader, page.map(ordinal));
      return { deliveries: receipts.filter((receipt) => receipt !== undefined), total: all.length };
    });
  }
}

/** Another sender's delivery gets the same answer as one that does not exist. */
export async function ownDelivery(context: HubContext, partner: string, number: number): Promise<Receipt> {
  const receipt = await context.store.read((reader) => deliveries.get(reader, ordinal(number)));
  if (receipt?.from === partner) return receipt;
  throw misuse('unknown-delivery', { number });
}
