import { skipBytes } from '../../codecs/text/bytes.js';
import type { Source } from '../../model/codec.js';
import { JsonText } from '../../store/json-text.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { SizedSource } from '../io/source.js';
import { heldFiles, ordinal, within } from '../records/tables.js';
import type { HeldDelivery } from '../records/transaction.js';

/**
 * A piece makes 64 KB of base64. V8 and the C library treat much larger blocks specially, and are slow to give their
 * memory back. Older releases wrote pieces of up to 512 KB.
 */
const PIECE_BYTES = 48 * 1024;
/** About how much is read from the store at once. */
const CHUNK_BYTES = 256 * 1024;

/**
 * A held file lives in the store, so that it commits with its transaction and travels with a backup. Pass `isNew` if
 * the transaction has never had one.
 */
export async function keepHeldFile(writer: StoreWriter, id: string, source: Source, isNew: boolean): Promise<void> {
  let piece = 0;
  for await (const chunk of source.chunks(true)) {
    const records: [string, JsonText][] = [];
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      // Base64 has nothing that JSON would escape.
      const text = `"${chunk.toString('base64', start, start + PIECE_BYTES)}"`;
      records.push([within(id, ordinal(piece++)), new JsonText(text)]);
    }
    await writer.setRecords(heldFiles.name, records, isNew);
  }
}

export function heldFile(reader: StoreReader, id: string, { file: name, size }: HeldDelivery): SizedSource {
  async function* all(): AsyncIterable<Buffer> {
    for (let first = 0, count = 1; ; ) {
      const keys = Array.from({ length: count }, (_, i) => within(id, ordinal(first + i)));
      const texts = (await heldFiles.getMany(reader, keys)).filter((text) => text !== undefined);
      if (texts.length === 0) return;
      const chunk = Buffer.allocUnsafe(texts.reduce((sum, text) => sum + Buffer.byteLength(text, 'base64'), 0));
      let length = 0;
      for (const text of texts) length += chunk.write(text, length, 'base64');
      yield chunk.subarray(0, length);
      if (texts.length < count) return;
      first += count;
      count = length > count * PIECE_BYTES ? 1 : Math.floor(CHUNK_BYTES / PIECE_BYTES);
    }
  }
  return { name, size, findings: new Map(), chunks: (_borrowed, start = 0) => skipBytes(all(), start) };
}
