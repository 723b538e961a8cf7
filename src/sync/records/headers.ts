import type { Envelope, Header, WriteOptions } from '../../model/codec.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { FORMAT_NAMES, type Format } from '../base/formats.js';
import { fileVersionsAt } from './file-versions.js';
import { lastChangesAt } from './last-changes.js';
import { sourceFormat } from './origin.js';
import { headers, ordinal } from './tables.js';

/** A change file may carry only part of a header, so items are added or replaced, never removed. */
export function mergeHeaders(old: Header, fresh: Header, replace: boolean): Header {
  const items = new Map(old);
  for (const [name, text] of fresh) if (replace || !items.has(name)) items.set(name, text);
  return [...items];
}

export async function headerAt(reader: StoreReader, format: string, revision = reader.head): Promise<Header> {
  for await (const batch of headers.scan(reader, { prefix: `${format}\0`, reverse: true })) {
    const found = batch.find(([, record]) => record.revision <= revision);
    if (found) return found[1].header;
  }
  return [];
}

export async function keepHeader(writer: StoreWriter, format: string, fresh: Header, replace: boolean): Promise<void> {
  if (fresh.length === 0) return;
  const old = await headerAt(writer, format);
  const header = mergeHeaders(old, fresh, replace);
  if (JSON.stringify(header) === JSON.stringify(old)) return;
  await headers.set(writer, `${format}\0${ordinal(writer.head)}`, { revision: writer.head, header });
}

/**
 * The header and file versions for a file that is written from the store. A lossless format gets the header of the
 * format that the data first came in, so that converting back loses nothing.
 */
export async function envelopeAt(
  reader: StoreReader,
  { name, codec }: Format,
  revision = reader.head,
): Promise<Omit<Envelope, 'crs'> & Pick<WriteOptions, 'lastChanges'> & { fileVersions: Map<string, number> }> {
  const format = codec.abilities.lossless ? await sourceFormat(reader) : name;
  return {
    header: await headerAt(reader, format, revision),
    headerFormat: format,
    lastChanges: (refs) => lastChangesAt(reader, refs, revision),
    fileVersions: await fileVersionsAt(reader, revision),
  };
}

/**
 * Restores the header that a reverted revision replaced, unless a later revision has changed it again. Call it after
 * the revert is sealed.
 */
export async function revertHeaders(writer: StoreWriter, revision: number): Promise<void> {
  for (const format of FORMAT_NAMES) {
    const [newest] = await headers.list(writer, { prefix: `${format}\0`, reverse: true, limit: 1 });
    if (newest?.[1].revision !== revision) continue;
    await headers.set(writer, `${format}\0${ordinal(writer.head)}`, {
      revision: writer.head,
      header: await headerAt(writer, format, revision - 1),
    });
  }
}
