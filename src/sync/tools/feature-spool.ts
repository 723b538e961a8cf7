import type { Feature } from '../../model/feature.js';
import type { Spool } from '../../model/spool.js';
import { readFeature, writeFeature } from '../../store/feature-row.js';
import { packedRowOf } from '../../store/packed-features.js';
import { RowReader, RowWriter } from '../../store/row-bytes.js';

const row = new RowWriter();

/** Features by number. They are kept as the store's rows, which are smaller and quicker to read than JSON. */
export class FeatureSpool {
  constructor(private readonly spool: Spool) {}

  get size(): number {
    return this.spool.size;
  }

  add(feature: Feature): number {
    row.rewind(0);
    row.value(feature.kind);
    row.value(feature.id);
    const packed = packedRowOf(feature);
    if (packed) row.copy(packed.bytes, packed.start, packed.end);
    else writeFeature(row, feature);
    return this.spool.add(row.take());
  }

  /** `id` replaces the feature's own. */
  get(number: number, id?: string): Feature {
    const from = new RowReader(this.spool.text(number));
    const [kind, own] = [from.value() as string, from.value() as string];
    return readFeature(from, { kind, id: id ?? own });
  }
}
