import type { StoreReader, StoreWriter } from '../store/store.js';
import { kindEditions } from './tables.js';

/** Notes the highest edition delivered of each kind, and the revision that it made. */
export async function noteEdition(writer: StoreWriter, kinds: Iterable<string>, number: number): Promise<void> {
  // Corrections may already have taken exports past this number, and must not be given it a second time.
  const reached = await editionsAt(writer, writer.head);
  for (const kind of kinds) {
    if ((reached.get(kind) ?? -Infinity) <= number)
      await kindEditions.set(writer, kind, { number, revision: writer.head });
  }
}

/** By kind, the edition that a file has at a revision: the highest delivered, and one more for each correction since. */
export async function editionsAt(reader: StoreReader, at: number): Promise<Map<string, number>> {
  const known = (await kindEditions.list(reader)).filter(([, { revision }]) => revision <= at);
  const editions = new Map(known.map(([kind, { number }]) => [kind, number]));
  for (let revision = Math.min(at, ...known.map(([, edition]) => edition.revision)) + 1; revision <= at; revision++) {
    const touched = new Set<string>();
    for await (const refs of reader.touched(revision, revision)) for (const { kind } of refs) touched.add(kind);
    for (const [kind, edition] of known) {
      if (touched.has(kind) && revision > edition.revision) editions.set(kind, (editions.get(kind) ?? 0) + 1);
    }
  }
  return editions;
}
