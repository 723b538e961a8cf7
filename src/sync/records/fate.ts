import type { StoreWriter } from '../../store/store.js';
import type { Receipt } from './receipt.js';
import type { Review } from './review.js';
import { deliveries, ordinal } from './tables.js';

/** A held delivery's receipt once its file has been dropped. Nothing of it is pending or in dispute any more. */
function dropped(held: Receipt, fate: Receipt['fate'], review?: Review): Receipt {
  const { pending, awaitsApproval, ...rest } = held;
  return {
    ...rest,
    outcome: 'refused',
    keptOpen: held.returns && fate === 'rejected',
    conflicts: 0,
    disputes: [],
    fate,
    review,
  };
}

/** Notes in the log of deliveries that a held file has been dropped, and gives its new receipt. */
export async function logDropped(
  writer: StoreWriter,
  delivery: number,
  fate: Receipt['fate'],
  review?: Review,
): Promise<Receipt> {
  const receipt = dropped((await deliveries.get(writer, ordinal(delivery))) as Receipt, fate, review);
  await deliveries.set(writer, ordinal(delivery), receipt);
  return receipt;
}
