/*
 * Some formats number their files, and a corrected file must have a higher number than the one it corrects. So the
 * version of a kind's file is the highest one delivered, plus one for each later revision that touched that kind. If
 * version 3 came in revision 10, and revisions 12 and 15 touched the kind, an export has version 4 at revision 14, and
 * 5 from revision 15 on.
 *
 * Those counts are indexed by revision. A store of an older release has no index until its next revision is sealed,
 * and until then they are counted from the history.
 */
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { kindCorrections, kindFileVersions, ordinal } from './tables.js';

type Delivered = readonly (readonly [kind: string, version: { readonly revision: number }])[];
/** By kind, how many revisions have touched it since its highest version was delivered. */
type Corrections = ReadonlyMap<string, number>;

/** The latest revision up to `at` whose corrections are known without reading the history. */
async function lastKnown(reader: StoreReader, delivered: Delivered, at: number): Promise<[number, Corrections]> {
  const earliest = delivered.reduce((least, [, { revision }]) => Math.min(least, revision), at);
  if (earliest === at) return [at, new Map()];
  const indexed = await kindCorrections.get(reader, ordinal(at));
  if (indexed) return [at, new Map(indexed)];
  const [last] = await kindCorrections.list(reader, { reverse: true, limit: 1 });
  return last && Number(last[0]) > earliest ? [Number(last[0]), new Map(last[1])] : [earliest, new Map()];
}

/** The corrections at a revision, from those at the one before it. */
async function countRevision(
  reader: StoreReader,
  delivered: Delivered,
  revision: number,
  before: Corrections,
): Promise<Corrections> {
  const touched = new Set<string>();
  for await (const refs of reader.touched(revision, revision)) for (const { kind } of refs) touched.add(kind);
  const corrections = new Map<string, number>();
  for (const [kind, version] of delivered) {
    if (version.revision >= revision) continue;
    const count = correctionsOf(kind, version, revision - 1, before) + (touched.has(kind) ? 1 : 0);
    if (count > 0) corrections.set(kind, count);
  }
  return corrections;
}

/**
 * A kind's count at revision `at`. It is 0 if the version was delivered in that very revision: the revision is indexed
 * before the version is recorded, so the stored count still belongs to the previous version.
 */
function correctionsOf(kind: string, version: { revision: number }, at: number, corrections: Corrections): number {
  return version.revision === at ? 0 : (corrections.get(kind) ?? 0);
}

/** Brings the index up to the head. A store that has never had a numbered file has no index. */
export async function indexFileVersions(writer: StoreWriter): Promise<void> {
  const delivered = await kindFileVersions.list(writer);
  let [revision, corrections] = await lastKnown(writer, delivered, writer.head);
  while (revision < writer.head) {
    corrections = await countRevision(writer, delivered, ++revision, corrections);
    await kindCorrections.set(writer, ordinal(revision), [...corrections]);
  }
}

/** By kind, the version that a file has at a revision. A kind whose highest version came later is left out. */
export async function fileVersionsAt(reader: StoreReader, at: number): Promise<Map<string, number>> {
  const delivered = (await kindFileVersions.list(reader)).filter(([, { revision }]) => revision <= at);
  let [revision, corrections] = await lastKnown(reader, delivered, at);
  while (revision < at) corrections = await countRevision(reader, delivered, ++revision, corrections);
  return new Map(
    delivered.map(([kind, version]) => [kind, version.number + correctionsOf(kind, version, at, corrections)]),
  );
}

/** Notes that a file of this version has been delivered for these kinds, as of the head. */
export async function noteFileVersion(writer: StoreWriter, kinds: Iterable<string>, number: number): Promise<void> {
  // Corrections may already have taken exports past this number, and no later export may go back to it.
  const reached = await fileVersionsAt(writer, writer.head);
  for (const kind of kinds) {
    if ((reached.get(kind) ?? -Infinity) <= number)
      await kindFileVersions.set(writer, kind, { number, revision: writer.head });
  }
}
