import { FORMATS } from '../../codecs/registry.js';
import { headText } from '../../codecs/text/head.js';
import { DEFAULT_LIMITS, type Entry, type Header, type Limits, type Reading, type Source } from '../../model/codec.js';
import { keyOf } from '../../model/feature.js';
import { error, type Report, refused } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import { type Dialect, FORMAT_NAMES, loadFormat } from '../formats.js';
import type { Problems } from '../problems.js';

const HEAD_BYTES = 64 * 1024;

export interface InputOptions {
  readonly problems: Problems;
  readonly scratch: Scratch;
  readonly encoding?: string;
  readonly limits?: Limits;
  /** Makes an error of each value that does not fit its declared type. */
  readonly strictTypes?: boolean;
  /** The header that the hub has for a format. */
  headerOf?(format: string): Promise<Header>;
}

export interface Input extends Reading {
  readonly name: string;
  readonly dialect: Dialect;
  /** The key of each entry read so far, with its line. */
  readonly seen: ScratchTable;
  /** Lets go of the file, where the entries were not read to their end. */
  close(): Promise<void>;
}

export async function detectFormat(source: Source): Promise<Dialect> {
  let head = Buffer.alloc(0);
  for await (const chunk of source.chunks()) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= HEAD_BYTES) break;
  }
  if (head.length === 0) throw refused('empty-file', 'the file is empty', { file: source.name });
  const text = headText(head.subarray(0, HEAD_BYTES));
  const format = FORMATS.find((candidate) => candidate.sniff(text));
  if (format) return loadFormat(format.name);
  const message = `the content is in none of the formats that geodelta reads (${FORMAT_NAMES.join(', ')})`;
  throw refused('unknown-content', message, { file: source.name, line: 1 });
}

/** Opens a file of any format. Its entries have distinct keys. Every refusal carries all problems so far. */
export async function openInput(source: Source, options: InputOptions): Promise<Input> {
  const { problems, scratch, encoding, limits = DEFAULT_LIMITS } = options;
  const inFile = problems.in(source.name);
  const report: Report = (problem) =>
    inFile(options.strictTypes && problem.code === 'type-mismatch' ? { ...problem, severity: 'error' } : problem);
  const seen = scratch.table();

  const isFirst = ({ feature, line }: Entry): boolean => {
    const key = keyOf(feature);
    const earlier = seen.get(key);
    if (earlier === undefined) seen.set(key, String(line ?? ''));
    else {
      const message = `this key already stands at line ${earlier}. Give each feature one record`;
      report(error('duplicate-key', message, { line, kind: feature.kind, id: feature.id }));
    }
    return earlier === undefined;
  };

  const fail = (cause: unknown): never => {
    problems.absorb(cause, source.name);
    problems.throwIfFailed();
    throw cause;
  };

  async function* distinct(entries: Reading['entries']): Reading['entries'] {
    try {
      for await (const batch of entries) {
        yield batch.filter(isFirst);
        await scratch.settle();
      }
    } catch (cause) {
      fail(cause);
    }
  }

  const passes: AsyncIterator<Buffer>[] = [];
  const chunks = (): AsyncIterable<Buffer> => {
    const pass = source.chunks()[Symbol.asyncIterator]();
    passes.push(pass);
    return { [Symbol.asyncIterator]: () => pass };
  };
  const close = async (): Promise<void> => {
    for (const pass of passes.splice(0)) await pass.return?.();
  };

  const dialect = await detectFormat(source).catch(fail);
  const header = await options.headerOf?.(dialect.name);
  const reading = await dialect.codec
    .read({ name: source.name, chunks }, { report, scratch, limits, encoding, header })
    .catch(fail);
  return { ...reading, name: source.name, dialect, seen, close, entries: distinct(reading.entries) };
}
