import { extentOf } from '../../model/extent.js';
import { type Feature, keyOf, type Ref, refOfKey } from '../../model/feature.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { placeKey } from './neighbours.js';

/** Features to look at, sorted by place so that each batch has few neighbours. It does not stay in memory. */
export class Worklist {
  private readonly table: ScratchTable;

  constructor(scratch: Scratch) {
    this.table = scratch.table();
  }

  /** Passes over a feature without geometry. If one is added twice, the first `cause` stays. */
  add(feature: Feature, cause?: Ref): void {
    const extent = extentOf(feature);
    if (extent) this.table.add(`${placeKey(extent)} ${keyOf(feature)}`, cause ? keyOf(cause) : '');
  }

  async *batches(): AsyncIterable<{ ref: Ref; cause?: Ref }[]> {
    for await (const batch of this.table.entries()) {
      yield batch.map(([key, cause]) => ({
        ref: refOfKey(key.slice(key.indexOf(' ') + 1)),
        cause: cause ? refOfKey(cause) : undefined,
      }));
    }
  }
}
