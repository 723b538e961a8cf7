import type { Codec, Entry, Envelope, Reading, ReadOptions, Source, WriteOptions } from '../../model/codec.js';
import { error, refused } from '../../model/problem.js';
import { completeText } from '../text/complete.js';
import { openText } from '../text/open.js';
import { type ChangeRecord, checkOpening, checkRecord } from './check.js';
import { endsChanges } from './sniff.js';

const VERSION = 1;

interface Row {
  readonly value: unknown;
  readonly line: number;
}

function isDeeperThan(value: unknown, limit: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return limit === 0 || Object.values(value).some((member) => isDeeperThan(member, limit - 1));
}

async function* rowsOf(
  text: Awaited<ReturnType<typeof openText>>,
  file: string,
  { limits }: ReadOptions,
): AsyncGenerator<Row[]> {
  let line = 0;
  let rest = '';
  const parse = (raw: string, last: boolean): Row[] => {
    line++;
    if (raw.trim() === '') return [];
    let value: unknown;
    try {
      value = JSON.parse(text.charset.decode(raw));
    } catch {
      throw last
        ? refused('truncated.inside-line', {}, { file, line })
        : refused('bad-change.not-json', {}, { file, line });
    }
    // Carried XML takes two levels of JSON for each of its own.
    if (isDeeperThan(value, 2 * limits.depth + 20)) throw refused('nesting-too-deep.changes', {}, { file, line });
    return [{ value, line }];
  };
  for await (const chunk of text.chunks()) {
    const [first = '', ...others] = chunk.toString('latin1').split('\n');
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    if (rest.length > limits.recordBytes) {
      throw refused(
        'record-too-large.changes',
        { limit: limits.recordBytes },
        {
          file,
          line: line + lines.length + 1,
        },
      );
    }
    const rows = lines.flatMap((raw) => parse(raw, false));
    if (rows.length > 0) yield rows;
  }
  yield parse(rest, true);
}

async function* entriesOf(
  first: Row[],
  more: AsyncIterable<Row[]>,
  file: string,
  { report }: ReadOptions,
): AsyncIterable<Entry[]> {
  let records = 0;
  let end: Row | undefined;
  let last = 1;
  const entries = (rows: Row[]): Entry[] =>
    rows.flatMap(({ value, line }): Entry[] => {
      last = line;
      if (end) throw refused('bad-change.after-end', {}, { file, line });
      if (typeof (value as { end?: unknown } | null)?.end === 'number') {
        end = { value: (value as { end: number }).end, line };
        return [];
      }
      records++;
      const fault = checkRecord(value);
      if (fault !== undefined) report(error('bad-change.record', { path: fault }, { line }));
      const { op, feature, earlier, auxiliary, partial } = (value ?? {}) as ChangeRecord;
      return fault === undefined
        ? [
            {
              feature,
              mark: op,
              earlier: earlier?.length ? earlier : op === 'delete' ? [feature] : undefined,
              auxiliary,
              partial,
              line,
            },
          ]
        : [];
    });
  yield entries(first);
  for await (const rows of more) yield entries(rows);
  if (!end) throw refused('truncated.last-line', {}, { file, line: last });
  if (end.value !== records)
    throw refused('truncated.count', { records, declared: String(end.value) }, { file, line: end.line });
}

async function read(source: Source, options: ReadOptions): Promise<Reading> {
  const file = source.name;
  const text = await openText(source, { declared: () => undefined, implied: 'utf-8', usual: 'windows-1250' }, options);
  const rows = rowsOf(text, file, options);
  const [opening, ...first] = ((await rows.next()).value ?? []) as Row[];
  const place = { file, line: opening?.line };
  const {
    version,
    format,
    header = [],
    ...envelope
  } = (opening?.value ?? {}) as Partial<Envelope> & { version?: number; format?: string; edition?: number };
  if (version !== VERSION) throw refused('bad-change.version', { version: String(version), readable: VERSION }, place);
  const fault = checkOpening(opening?.value);
  if (fault !== undefined) throw refused('bad-change.opening', { path: fault }, place);
  const { crs, edition, role, transaction } = envelope;
  return {
    header,
    headerFormat: format,
    crs,
    fileVersion: edition,
    role,
    transaction,
    encoding: text.encoding,
    entries: entriesOf(first, rows, file, options),
  };
}

function lineOf({ mark, feature, earlier, auxiliary, partial }: Entry): string {
  // A delete's feature is its last state, so that state is not written twice.
  const implied = !earlier?.length || (mark === 'delete' && earlier.length === 1);
  return `${JSON.stringify({ op: mark, feature, earlier: implied ? undefined : earlier, auxiliary: auxiliary || undefined, partial: partial || undefined })}\n`;
}

async function* write(entries: AsyncIterable<readonly Entry[]>, options: WriteOptions): AsyncIterable<Buffer> {
  const { headerFormat: format, crs, fileVersion: edition, role, transaction, header } = options;
  yield Buffer.from(
    `${JSON.stringify({ geodelta: 'changes', version: VERSION, format, crs, edition, role, transaction, header })}\n`,
  );
  let end = 0;
  for await (const batch of entries) {
    end += batch.length;
    yield Buffer.from(batch.map(lineOf).join(''));
  }
  yield Buffer.from(`${JSON.stringify({ end })}\n`);
}

export const changes: Codec = {
  abilities: {
    marks: true,
    partialRecords: false,
    blankIsAbsent: false,
    oldStates: true,
    references: true,
    lossless: true,
    contentIsIdentity: true,
  },
  read,
  write,
  project: (feature) => feature,
  restore: (edit) => [edit],
  isComplete: completeText(endsChanges),
};
