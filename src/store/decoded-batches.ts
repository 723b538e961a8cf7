/** A decoded feature is some thirty objects, and each garbage collection copies those of the batch that is in use. */
const DECODED_AT_ONCE = 250;

/** Decodes the rows that a scan has fetched, a few at a time. */
export function* decodedBatches<Row, T>(rows: readonly Row[], decode: (row: Row) => T): Iterable<T[]> {
  for (let from = 0; from < rows.length; from += DECODED_AT_ONCE)
    yield rows.slice(from, from + DECODED_AT_ONCE).map(decode);
}
