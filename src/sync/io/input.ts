import { tmpdir } from 'node:os';
import type { Entry, Header, KnownFeatures, Reading, ReadOptions, RecordFilters, Source } from '../../model/codec.js';
import { absurdArc } from '../../model/curves.js';
import { digestOf } from '../../model/digest.js';
import { isAnonymous, keyOf } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { error, type Report, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { type Format, type FormatSettings, withSettings } from '../base/formats.js';
import type { Problems } from '../base/problems.js';
import { FILE_LIMITS, type FileLimits } from '../config/config.js';
import { converter } from '../crs/converter.js';
import type { FileSet } from './companions.js';
import { dataFiles } from './data-files.js';
import { type DigestFilter, filtersOf } from './digest-set.js';
import { type Heading, joinHeadings } from './headings.js';
import { isLarge } from './lent-source.js';
import { LocalFiles } from './local-files.js';
import { type OpenReading, openReading } from './open-reading.js';
import { readInThread } from './read-in-thread.js';
import type { SizedSource } from './source.js';

const LEAST_BATCH = 128;

export interface InputOptions {
  readonly problems: Problems;
  readonly scratch: Scratch;
  /** Where a file is copied to for a codec that needs a local path. Usually the system's temporary folder. */
  readonly copyFolder?: string;
  readonly encoding?: string;
  readonly ignoreChecksums?: boolean;
  readonly hasKeys?: boolean;
  /** See `ReadOptions`. A record that repeats an ID of its own file is then handed on, with `repeatsLine`. */
  readonly editedCopy?: boolean;
  readonly settings?: FormatSettings;
  /** See `ReadOptions`. It does not apply to an archive of several layers. */
  readonly kind?: string;
  /** The property whose value replaces a record's own ID. */
  readonly idProperty?: string;
  readonly limits?: FileLimits;
  /** With filters that are functions, the file is read in the calling thread. */
  readonly filters?: RecordFilters | DigestFilter;
  /**
   * A large file is read in the worker thread, which pays where the caller has other work meanwhile. A format that
   * `parsesInPlace` is read there only with `few-records`, which says that the filters will skip nearly all.
   */
  readonly inThread?: boolean | 'few-records';
  readonly takeIds?: ReadOptions['takeIds'];
  /** Makes an error of each value that does not fit its declared type. */
  readonly strictTypes?: boolean;
  /** The header that the hub has for a format. */
  headerOf?(format: string): Promise<Header>;
  knownIn?(format: Format): KnownFeatures;
}

export interface Input extends Reading {
  readonly name: string;
  readonly format: Format;
  /** The key of each entry read so far, with its line, for finding duplicates. */
  readonly seen: ScratchTable;
  /** Set for a delivery: how many of its sender's own IDs the hub has noted from it so far. */
  readonly answer?: { readonly count: number };
  /** Closes the file and removes any temporary copy. Needed only if the entries were not read to their end. */
  close(): Promise<void>;
}

function withIdFrom(property: string, entry: Entry): Entry {
  const id = lookup(entry.feature.properties, property);
  return typeof id === 'string' && id.trim() !== '' ? { ...entry, feature: { ...entry.feature, id } } : entry;
}

function checkArcs({ name }: Source, { feature, line }: Entry, report: Report): void {
  for (const pair of feature.geometries) {
    const arc = absurdArc(pair[1]);
    if (!arc) continue;
    const [radius, chord] = [Number(arc.radius.toPrecision(4)), Number(arc.chord.toPrecision(4))];
    report(warning('absurd-arc', { radius, chord }, { file: name, line, kind: feature.kind, id: feature.id }));
  }
}

function withStrictTypes(report: Report): Report {
  return (problem) => report(problem.code === 'type-mismatch' ? { ...problem, severity: 'error' } : problem);
}

/** Equal for two records that say the same. */
function contentOf({ feature, mark, earlier = [] }: Entry): string {
  return [mark, ...[feature, ...earlier].map((state) => digestOf(state, ({ id }) => id))].join();
}

/**
 * Opens a file of any format, packed or not. The files of an archive are one delivery. The entries have distinct
 * keys, and every refusal carries all problems so far.
 */
export async function openInput(source: SizedSource, options: InputOptions): Promise<Input> {
  const { problems, scratch, filters, settings, copyFolder = tmpdir(), limits = FILE_LIMITS } = options;
  const seen = scratch.table();
  const local = new LocalFiles(copyFolder);
  let reading: OpenReading | undefined;
  const close = async (): Promise<void> => {
    // Let the codec close its files first, since Windows cannot remove one that is open.
    await reading?.close();
    await local.removeCopies();
  };
  const fail = async (cause: unknown): Promise<never> => {
    await close();
    problems.absorb(cause, source.name);
    problems.throwIfFailed();
    throw cause;
  };

  const { format: found, sets } = await dataFiles(source, limits, problems.report, settings).catch(fail);
  const format = withSettings(found, settings);
  const header = await options.headerOf?.(format.name);
  const known = options.knownIn?.(format);
  const mayUseWorker = format.codec.abilities.parsesInPlace ? options.inThread === 'few-records' : options.inThread;
  /** Starts to read a set of files, in place of the one before. */
  const read = async (set: FileSet, report: Report): Promise<Reading> => {
    await reading?.close();
    const { encoding, takeIds, ignoreChecksums, hasKeys, editedCopy } = options;
    const common = {
      ...{ limits, encoding, header, known, takeIds, ignoreChecksums, hasKeys, editedCopy },
      kind: sets.length === 1 ? options.kind : undefined,
      report: options.strictTypes ? withStrictTypes(report) : report,
    };
    const localPath = (): Promise<string> => local.pathOf(set, format.extension);
    if (mayUseWorker && typeof filters !== 'function' && isLarge([set.main, ...set.companions.values()])) {
      const inWorker = { ...common, settings, digests: filters, scratchFolder: copyFolder };
      reading = await readInThread(format, set, localPath, inWorker);
    } else {
      const own = typeof filters === 'object' ? await filtersOf(filters) : filters;
      reading = await openReading(format.codec, set, localPath, { ...common, scratch, converter, filters: own });
    }
    return reading;
  };

  const contents = sets.length > 1 ? scratch.table() : undefined;
  /** The entry to hand on, or undefined for one that repeats another. */
  const admit = (file: Source, entry: Entry): Entry | undefined => {
    const { feature, line } = entry;
    const earlier = seen.add(keyOf(feature), contents ? `${line} of ${file.name}` : String(line ?? ''));
    const isInSameFile = earlier !== undefined && (!contents || earlier.endsWith(` of ${file.name}`));
    if (isInSameFile && options.editedCopy) return { ...entry, repeatsLine: earlier };
    // A feature that crosses the edge between two tiles is in both files. Without an ID, its ID is its content.
    const content = contents && (isAnonymous(feature) ? '' : contentOf(entry));
    const isRepeat = contents && contents.add(keyOf(feature), content ?? '') === content;
    if (earlier !== undefined && (isInSameFile || !isRepeat)) {
      problems.report(
        error(
          'duplicate-key.repeated',
          { line: earlier },
          { file: file.name, line, kind: feature.kind, id: feature.id },
        ),
      );
    }
    return earlier === undefined ? entry : undefined;
  };

  async function* entries(first: Reading): Reading['entries'] {
    try {
      // A record filter leaves few records in each batch. Combine such batches, since the store is faster with large
      // ones.
      let gathered: Entry[] = [];
      let waited = 0;
      for (const [i, set] of sets.entries()) {
        const file = set.main;
        const { entries } = i === 0 ? first : await read(set, problems.in(file.name));
        for await (const batch of entries) {
          for (const read of batch) {
            const entry = admit(file, options.idProperty === undefined ? read : withIdFrom(options.idProperty, read));
            if (!entry) continue;
            checkArcs(file, entry, problems.report);
            gathered.push(entry);
          }
          if (gathered.length < LEAST_BATCH && ++waited < LEAST_BATCH && filters) continue;
          yield gathered;
          [gathered, waited] = [[], 0];
          await scratch.settle();
        }
      }
      await local.checkUnchanged();
      if (gathered.length > 0) yield gathered;
    } catch (cause) {
      await fail(cause);
    } finally {
      await close();
    }
  }

  const open = async (): Promise<Input> => {
    const [head, ...rest] = sets as [FileSet, ...FileSet[]];
    const others: [Heading, string][] = [];
    for (const set of rest) {
      const { entries: _, ...envelope } = await read(set, () => {});
      others.push([envelope, set.main.name]);
    }
    const first = await read(head, problems.in(head.main.name));
    const envelope = joinHeadings(first, others, format.codec.abilities);
    const compared = envelope.codec ? { ...format, codec: envelope.codec } : format;
    return {
      ...envelope,
      encoding: first.encoding,
      name: source.name,
      format: compared,
      seen,
      close,
      entries: entries(first),
    };
  };
  return open().catch(fail);
}
