import { open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Entry, Envelope } from '../../model/codec.js';
import { keyOf } from '../../model/feature.js';
import { misuse, warning } from '../../model/problem.js';
import type { Scratch } from '../../model/scratch.js';
import type { Problems } from '../problems.js';
import type { Lens } from '../view/lens.js';
import { sharedKey } from '../view/regroup.js';

const WRITE_BYTES = 512 * 1024;

export type Entries = AsyncIterable<readonly Entry[]>;

export interface Encoding extends Omit<Envelope, 'crs'> {
  readonly lens: Lens;
  readonly problems: Problems;
  readonly scratch: Scratch;
  readonly editions?: ReadonlyMap<string, number>;
  /** The output's own, where the user has named it. */
  readonly extension?: string;
}

/** A key that is a property need not be unique in the store, but must be in a file. */
async function* withDistinctKeys(entries: Entries, { scratch, problems }: Encoding): Entries {
  const seen = scratch.table();
  for await (const batch of entries) {
    for (const { feature } of batch) {
      if (seen.get(keyOf(feature)) !== undefined) problems.report(sharedKey(feature));
      seen.set(keyOf(feature), '');
    }
    yield batch;
    await scratch.settle();
  }
}

/** The bytes of a file of views. Ends by throwing if anything could not be written. */
export async function* encode(entries: Entries, encoding: Encoding): AsyncIterable<Buffer> {
  const { lens, problems, ...options } = encoding;
  const { unconverted, crs } = lens.frame;
  if (unconverted) {
    const why = crs ? `${crs} is not built in` : 'their CRS is not known';
    problems.report(
      warning(
        'crs-unknown',
        `the coordinates are written as they are, because ${why}. Set crs in geodelta.yaml, or use "convert --crs"`,
      ),
    );
  }
  yield* lens.dialect.codec.write(lens.isKeyed ? withDistinctKeys(entries, encoding) : entries, {
    ...options,
    crs,
    report: problems.report,
  });
  problems.throwIfFailed();
}

/** Entries as a lens shows them. What its format cannot hold is reported. */
export async function* project(entries: Entries, lens: Lens, problems: Problems): Entries {
  const { name, codec } = lens.dialect;
  for await (const batch of entries) {
    yield batch.flatMap((entry) => {
      const lose = problems.losing(entry.feature, name);
      const feature = lens.view(entry.feature, lose);
      if (!codec.abilities.oldStates && (entry.earlier?.length ?? 0) > 1) lose('earlier versions');
      const earlier = entry.earlier?.flatMap((state) => lens.view(state) ?? []);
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
  // One buffer is filled while the other is written.
  let writing: Promise<void> = Promise.resolve();
  let [filling, spare] = [Buffer.allocUnsafeSlow(WRITE_BYTES), Buffer.allocUnsafeSlow(WRITE_BYTES)];
  let bytes = 0;
  const write = async (): Promise<void> => {
    await writing;
    writing = file.writeFile(filling.subarray(0, bytes));
    writing.catch(() => {});
    [filling, spare, bytes] = [spare, filling, 0];
  };
  try {
    for await (const chunk of chunks) {
      for (let done = 0; done < chunk.length; ) {
        const copied = chunk.copy(filling, bytes, done);
        done += copied;
        bytes += copied;
        if (bytes === WRITE_BYTES) await write();
      }
    }
    await write();
    await writing;
    await file.sync();
    await file.close();
  } catch (cause) {
    await writing.catch(() => {});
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
