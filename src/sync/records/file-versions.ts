import type { StoreReader, StoreWriter } from '../../store/store.js';
import { kindFileVersions } from './tables.js';

/** Notes the highest edition delivered of each kind, and the revision that it made. */
export async function noteFileVersion(writer: StoreWriter, kinds: Iterable<string>, number: number): Promise<void> {
  // Corrections may already have taken exports past this number, and must not be given it a second time.
  const reached = await fileVersionsAt(writer, writer.head);
  for (const kind of kinds) {
    if ((reached.get(kind) ?? -Infinity) <= number)
      await kindFileVersions.set(writer, kind, { number, revision: writer.head });
  }
}

/** By kind, the edition that a file has at a revision: the highest delivered, and one more for each correction since. */
export async function fileVersionsAt(reader: StoreReader, at: number): Promise<Map<string, number>> {
  const known = (await kindFileVersions.list(reader)).filter(([, { revision }]) => revision <= at);
  const fileVersions = new Map(known.map(([kind, { number }]) => [kind, number]));
  for (
    let revision = Math.min(at, ...known.map(([, fileVersion]) => fileVersion.revision)) + 1;
    revision <= at;
    revision++
  ) {
    const touched = new Set<string>();
    for await (const refs of reader.touched(revision, revision)) for (const { kind } of refs) touched.add(kind);
    for (const [kind, fileVersion] of known) {
      if (touched.has(kind) && revision > fileVersion.revision)
        fileVersions.set(kind, (fileVersions.get(kind) ?? 0) + 1);
    }
  }
  return fileVersions;
}
