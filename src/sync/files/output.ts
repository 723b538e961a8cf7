import { open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Entry, Envelope, Lose } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { misuse } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { Dialect } from '../formats.js';
import type { Problems } from '../problems.js';
import { transliterated } from '../view/texts.js';

export type Entries = AsyncIterable<readonly Entry[]>;

export interface Encoding extends Envelope {
  readonly dialect: Dialect;
  readonly problems: Problems;
  readonly scratch: Scratch;
}

/** The bytes of a file of projected entries. Ends by throwing if anything could not be written. */
export async function* encode(entries: Entries, { dialect, problems, ...options }: Encoding): AsyncIterable<Buffer> {
  yield* dialect.codec.write(entries, { ...options, report: problems.report });
  problems.throwIfFailed();
}

/** Entries as a format holds them. What it cannot hold is reported. */
export async function* project(
  entries: Entries,
  { codec, name }: Dialect,
  problems: Problems,
  transliterate = false,
): Entries {
  const view = (feature: Feature, lose: Lose): Feature | undefined => {
    const projected = codec.project(feature, lose);
    return projected && transliterate ? transliterated(projected, codec, lose) : projected;
  };
  for await (const batch of entries) {
    yield batch.flatMap((entry) => {
      const lose = problems.losing(entry.feature, name);
      const feature = view(entry.feature, lose);
      if (!codec.abilities.oldStates && (entry.earlier?.length ?? 0) > 1) lose('earlier versions');
      const earlier = entry.earlier?.flatMap((state) => view(state, () => {}) ?? []);
      return feature ? [{ ...entry, feature, earlier }] : [];
    });
  }
}

/** Hidden, and of no format's extension, so that a partner's software passes it over. */
export function temporaryPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.tmp`);
}

/** Writes and syncs a new file, or leaves none. It never writes through a link that stands in its place. */
export async function writeSynced(path: string, chunks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
  await rm(path, { force: true });
  const file = await open(path, 'wx');
  try {
    for await (const chunk of chunks) await file.writeFile(chunk);
    await file.sync();
    await file.close();
  } catch (cause) {
    await file.close().catch(() => {});
    await rm(path, { force: true });
    throw cause;
  }
}

/** Makes renames in a folder durable. Windows and some shares cannot sync a folder, and need not. */
export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** The file appears whole or not at all. */
export async function writeAtomically(path: string, chunks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
  const temporary = temporaryPath(path);
  try {
    await writeSynced(temporary, chunks);
    await rename(temporary, path);
  } catch (cause) {
    const { code, path: failed } = cause as NodeJS.ErrnoException;
    if (failed !== temporary) throw cause;
    await rm(temporary, { force: true }).catch(() => {});
    if (code === 'ENOENT') throw misuse('bad-output', 'its folder does not exist', { file: path });
    if (code === 'EISDIR') throw misuse('bad-output', 'this is a folder. Name a file', { file: path });
    throw cause;
  }
}
