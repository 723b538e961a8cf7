import type { Region } from '../../diff/predicates.js';
import { extentOf } from '../../model/extent.js';
import { type Box, joinBoxes } from '../../model/geometry.js';
import type { StoreReader } from '../../store/store.js';
import type { HubContext } from '../records/context.js';
import { lentForWriting, transactions } from '../records/tables.js';
import type { Transaction, TransactionRecord } from '../records/transaction.js';
import { isFinished } from '../records/transaction.js';
import { regionOf } from '../view/scope.js';

export interface Placed {
  /** A check-out's area, else the extent of what it has on loan. */
  readonly region: Region | null;
}

async function extentOfLoans(reader: StoreReader, id: string): Promise<Box | undefined> {
  let extent: Box | undefined;
  for await (const refs of lentForWriting(reader, id)) {
    for (const version of await reader.newest(refs))
      extent = joinBoxes(extent, version?.feature && extentOf(version.feature));
  }
  return extent;
}

/**
 * Finds the area of each transaction. A loan may cover the whole store, so its extent is cached until it is refreshed.
 */
export class Areas {
  private readonly measured = new Map<string, { issues: number; extent: Box | undefined }>();

  private async regionOf(reader: StoreReader, record: TransactionRecord): Promise<Region | undefined> {
    const { id, type, region, issues } = record;
    if (region || type !== 'checkout' || isFinished(record)) {
      this.measured.delete(id);
      return region;
    }
    if (this.measured.get(id)?.issues !== issues)
      this.measured.set(id, { issues, extent: await extentOfLoans(reader, id) });
    return regionOf(this.measured.get(id)?.extent);
  }

  place<T extends Transaction>(context: HubContext, list: readonly T[]): Promise<(T & Placed)[]> {
    return context.store.read(async (reader) => {
      const records = await transactions.getMany(
        reader,
        list.map(({ id }) => id),
      );
      const placed: (T & Placed)[] = [];
      for (const [i, transaction] of list.entries()) {
        const record = records[i];
        placed.push({ ...transaction, region: (record && (await this.regionOf(reader, record))) ?? null });
      }
      return placed;
    });
  }
}
