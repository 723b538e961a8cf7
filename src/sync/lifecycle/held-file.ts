import { skipBytes } from '../../codecs/text/bytes.js';
import type { Source } from '../../model/codec.js';
import { JsonText } from '../../store/json-text.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import type { SizedSource } from '../io/source.js';
import { heldFiles, ordinal, within } from '../records/tables.js';
import type { HeldDelivery } from '../records/transaction.js';

/**
 * A held file lives in the store, so that it commits with its transaction and travels with a backup. Pass `isNew` if
 * the transaction has never had one.
 */
export async function keepHeldFile(writer: StoreWriter, id: string, source: Source, isNew: boolean): Promise<void> {
  let piece = 0;
  for await (const chunk of source.chunks(true)) {
    // Base64 has nothing that JSON would escape.
    const value = new JsonText(`"${chunk.toString('base64')}"`);
    await writer.setRecords(heldFiles.name, [[within(id, ordinal(piece++)), value]], isNew);
  }
}

export function heldFile(reader: StoreReader, id: string, { file: name, size }: HeldDelivery): SizedSource {
  async function* all(): AsyncIterable<Buffer> {
    for (let piece = 0; ; piece++) {
      const text = await heldFiles.get(reader, within(id, ordinal(piece)));
      if (text === undefined) return;
      yield Buffer.from(text, 'base64');
    }
  }
  return { name, size, findings: new Map(), chunks: (_borrowed, start = 0) => skipBytes(all(), start) };
}
