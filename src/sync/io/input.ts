import { FORMATS } from '../../codecs/registry.js';
import { firstBytes } from '../../codecs/text/bytes.js';
import { headText } from '../../codecs/text/head.js';
import type { Entry, Envelope, Header, Reading, RecordFilters, Source } from '../../model/codec.js';
import { isAnonymous, keyOf } from '../../model/feature.js';
import { error, GeodeltaError, type Report, refused, warning } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { FORMAT_NAMES, type Format, loadFormat } from '../base/formats.js';
import type { Problems } from '../base/problems.js';
import { FILE_LIMITS, type FileLimits } from '../config/config.js';
import type { SizedSource } from './source.js';
import { unpack } from './unpack.js';

const LEAST_BATCH = 128;
const HEAD_BYTES = 64 * 1024;

export interface InputOptions {
  readonly problems: Problems;
  readonly scratch: Scratch;
  readonly encoding?: string;
  readonly limits?: FileLimits;
  readonly filters?: RecordFilters;
  /** Makes an error of each value that does not fit its declared type. */
  readonly strictTypes?: boolean;
  /** The header that the hub has for a format. */
  headerOf?(format: string): Promise<Header>;
}

export interface Input extends Reading {
  readonly name: string;
  readonly format: Format;
  /** The key of each entry read so far, with its place. */
  readonly seen: ScratchTable;
  /** Lets go of the file, where the entries were not read to their end. */
  close(): Promise<void>;
}

export async function detectFormat(source: Source): Promise<Format> {
  const head = await firstBytes(source, HEAD_BYTES);
  if (head.length === 0) throw refused('empty-file.file', {}, { file: source.name });
  const text = headText(head.subarray(0, HEAD_BYTES));
  const entry = FORMATS.find((candidate) => candidate.sniff(text));
  if (entry) return loadFormat(entry.name);
  throw refused('unknown-content', { formats: FORMAT_NAMES.join(', ') }, { file: source.name, line: 1 });
}

export function checkSize({ name, size }: SizedSource, { fileBytes }: FileLimits): void {
  if (size <= fileBytes) return;
  throw refused(
    'file-too-large',
    { fileBytes },
    {
      file: name,
    },
  );
}

/** The data files of a delivery, which share one format. An archive may also have others, such as a covering note. */
async function dataFiles(
  source: SizedSource,
  limits: FileLimits,
  report: Report,
): Promise<{ format: Format; files: Source[] }> {
  checkSize(source, limits);
  const all = await unpack(source, limits);
  const files: Source[] = [];
  let format: Format | undefined;
  for (const file of all) {
    const its = await detectFormat(file).catch((cause: unknown) => {
      // A data file that is empty or unreadable must not pass for a note, or a snapshot would delete its features.
      const isNote = cause instanceof GeodeltaError && cause.problems[0]?.code === 'unknown-content';
      const namedAsData = FORMATS.some(({ extensions }) =>
        extensions.some((end) => file.name.toLowerCase().endsWith(end)),
      );
      if (all.length === 1 || !isNote || namedAsData || /\.(zip|gz)$/i.test(file.name)) throw cause;
      report(warning('member-skipped', {}, { file: file.name }));
    });
    if (!its) continue;
    if (format && its.name !== format.name)
      throw refused(
        'bad-archive.formats',
        { format: format.name, other: its.name },
        {
          file: source.name,
        },
      );
    format = its;
    files.push(file);
  }
  if (!format) throw refused('empty-file.archive', {}, { file: source.name });
  return { format, files };
}

/** What several files say about themselves, as one. */
function joinEnvelopes(first: Envelope, next: Envelope, file: string): Envelope {
  if (first.crs !== next.crs || first.fileVersion !== next.fileVersion) {
    throw refused(
      'bad-archive.crs-or-version',
      {},
      {
        file,
      },
    );
  }
  const role = first.role === 'context' ? next.role : first.role;
  return {
    ...first,
    header: [...new Map([...next.header, ...first.header])],
    role,
    transaction: first.transaction ?? next.transaction,
  };
}

/**
 * Opens a file of any format, packed or not. The files of an archive are one delivery. The entries have distinct
 * keys, and every refusal carries all problems so far.
 */
export async function openInput(source: SizedSource, options: InputOptions): Promise<Input> {
  const { problems, scratch, encoding, limits = FILE_LIMITS } = options;
  const seen = scratch.table();
  const passes: AsyncIterator<Buffer>[] = [];
  const close = async (): Promise<void> => {
    for (const pass of passes.splice(0)) await pass.return?.();
  };
  const fail = async (cause: unknown): Promise<never> => {
    await close();
    problems.absorb(cause, source.name);
    problems.throwIfFailed();
    throw cause;
  };

  const { format, files } = await dataFiles(source, limits, problems.report).catch(fail);
  const header = await options.headerOf?.(format.name);
  const read = (file: Source, report: Report): Promise<Reading> => {
    const chunks: Source['chunks'] = (borrowed) => {
      const pass = file.chunks(borrowed)[Symbol.asyncIterator]();
      passes.push(pass);
      return { [Symbol.asyncIterator]: () => pass };
    };
    const strict: Report = (problem) =>
      report(options.strictTypes && problem.code === 'type-mismatch' ? { ...problem, severity: 'error' } : problem);
    return format.codec.read(
      { name: file.name, chunks, findings: file.findings },
      { report: strict, scratch, limits, encoding, header, filters: options.filters },
    );
  };

  const isFirst = (file: Source, { feature, line }: Entry): boolean => {
    const earlier = seen.add(keyOf(feature), files.length > 1 ? `${line} of ${file.name}` : String(line ?? ''));
    // Two files of an archive may both have a record without an ID. Its ID is its content, so it is one feature.
    if (earlier !== undefined && (files.length === 1 || !isAnonymous(feature))) {
      problems.report(
        error(
          'duplicate-key.repeated',
          { line: earlier },
          { file: file.name, line, kind: feature.kind, id: feature.id },
        ),
      );
    }
    return earlier === undefined;
  };

  async function* entries(first: Reading): Reading['entries'] {
    try {
      // A sieve leaves few records in each batch, and the store is quicker asked about many at once.
      let gathered: Entry[] = [];
      let batches = 0;
      for (const [i, file] of files.entries()) {
        for await (const batch of (i === 0 ? first : await read(file, problems.in(file.name))).entries) {
          for (const entry of batch) if (isFirst(file, entry)) gathered.push(entry);
          if (gathered.length < LEAST_BATCH && ++batches < LEAST_BATCH && options.filters) continue;
          yield gathered;
          [gathered, batches] = [[], 0];
          await scratch.settle();
        }
      }
      if (gathered.length > 0) yield gathered;
    } catch (cause) {
      await fail(cause);
    } finally {
      await close();
    }
  }

  const open = async (): Promise<Input> => {
    const [head, ...rest] = files as [Source, ...Source[]];
    const others: [Envelope, string][] = [];
    for (const file of rest) {
      const { entries: _, ...envelope } = await read(file, () => {});
      others.push([envelope, file.name]);
      await close();
    }
    const first = await read(head, problems.in(head.name));
    const envelope = others.reduce((all, [next, name]) => joinEnvelopes(all, next, name), first as Envelope);
    return { ...envelope, encoding: first.encoding, name: source.name, format, seen, close, entries: entries(first) };
  };
  return open().catch(fail);
}
