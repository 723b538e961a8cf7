/**
 * Skips the unchanged rows of a table whose reading also depends on what the hub has. A reader learns from the hub that
 * a column holds numbers, say, and then reads 2,5 as 2.5. What it learns changes, above all after the first import. Most
 * rows have no cell that this could affect, so only the others get a digest that covers it.
 */
import type { Digest, RecordFilters } from '../../model/codec.js';

export interface RowDigests {
  /** For a row that reads the same whatever the reader has learned. */
  readonly plain: Digest;
  /** For any other row. */
  readonly learned: Digest;
}

/** Undefined for a row that is skipped. */
export type RowFilter = (raw: Uint8Array) => RowDigests | undefined;

/**
 * @param layout All else that the meaning of each row depends on, as JSON data.
 * @param learned What the reader has learned from the hub, as JSON data. Undefined if it uses nothing of the kind.
 */
export function rowFilter(filters: RecordFilters, layout: unknown, learned: unknown): RowFilter {
  const plainFilter = filters(JSON.stringify([layout]));
  const learnedFilter = learned === undefined ? undefined : filters(JSON.stringify([layout, learned]));
  return (raw) => {
    const plain = plainFilter(raw);
    const other = plain !== undefined && learnedFilter ? learnedFilter(raw) : plain;
    return plain === undefined || other === undefined ? undefined : { plain, learned: other };
  };
}
