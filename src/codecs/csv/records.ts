import { CsvError, Parser } from 'csv-parse';
import { refused } from '../../model/problem.js';
import type { TextRow } from '../table/text-table.js';
import { type Charset, UTF_8 } from '../text/charset.js';
import type { TextFile } from '../text/open.js';
import { RecordCutter } from './cutter.js';

export interface Dialect {
  /** A space stands for any run of spaces and tabs. */
  readonly delimiter: string;
  /** There are spaces around the delimiters, which belong to no cell. */
  readonly isPadded?: boolean;
}

/** So much is read at a time, which keeps a batch to some hundred rows. */
const PIECE_BYTES = 64 * 1024;
const LINE_BREAKS = /\r\n?|\n/g;

export interface RecordFormat {
  readonly file: string;
  readonly charset: Charset;
  readonly dialect: Dialect;
  readonly recordBytes: number;
}

/** Makes a row of the cutter's current record, or passes over it. */
export type RowMaker = (record: RecordCutter) => TextRow | undefined;

export const wholeRow: RowMaker = (record) => ({ line: record.line, cells: record.cells() });

export const parserOptions = ({ delimiter, isPadded }: Dialect) => ({
  delimiter: delimiter === ' ' ? [' ', '\t'] : delimiter,
  record_delimiter: ['\r\n', '\n', '\r'],
  trim: isPadded,
  // A quote inside a cell is an inch mark, as in 3/4".
  relax_quotes: true,
  relax_column_count: true,
});

/** Reads with csv-parse, which takes any dialect and stray quotes. */
export async function* parsedRecords(
  pieces: AsyncIterable<Buffer>,
  { file, charset, dialect, recordBytes }: RecordFormat,
  firstLine = 1,
): AsyncIterable<TextRow[]> {
  const encoding = charset === UTF_8 ? 'utf8' : 'latin1';
  const parser = new Parser({ ...parserOptions(dialect), encoding, max_record_size: recordBytes });
  let line = firstLine;
  let rows: TextRow[] = [];
  const take = (raw: string[]): void => {
    const cells = charset === UTF_8 ? raw : raw.map(charset.decode);
    rows.push({ line: line++, cells: dialect.delimiter === ' ' ? cells.filter(Boolean) : cells });
    for (const cell of cells)
      if (cell.includes('\n') || cell.includes('\r')) line += cell.match(LINE_BREAKS)?.length ?? 0;
  };
  /** Gives the parser some bytes, or the end, and takes the records that are whole by then. */
  const feed = async (bytes: Buffer | undefined): Promise<TextRow[]> => {
    const failure = await new Promise((resolve) => {
      if (bytes) parser.write(bytes, resolve);
      else parser.end(resolve);
      for (let record = parser.read(); record !== null; record = parser.read()) take(record);
    });
    for (let record = parser.read(); record !== null; record = parser.read()) take(record);
    if (failure instanceof CsvError && failure.code === 'CSV_MAX_RECORD_SIZE')
      throw refused('record-too-large.changes', { limit: recordBytes }, { file, line });
    if (failure) throw refused('bad-row.quote', {}, { file, line });
    const batch = rows;
    rows = [];
    return batch;
  };
  // Errors arrive through the callbacks above.
  parser.on('error', () => {});
  try {
    for await (const piece of pieces) yield await feed(piece);
    yield await feed(undefined);
  } finally {
    parser.destroy();
  }
}

async function* piecesOf(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield chunk.subarray(at, at + PIECE_BYTES);
}

/**
 * Reads with the cutter for as long as the file is well-formed.
 * @returns The bytes that it has taken but not read, if it has had to stop.
 */
async function* cutRecords(
  pieces: AsyncIterator<Buffer, void>,
  cutter: RecordCutter,
  recordBytes: number,
  rowOf: RowMaker,
): AsyncGenerator<TextRow[], Buffer | undefined> {
  for (let [rest, isLast]: [Buffer, boolean] = [Buffer.alloc(0), false]; !isLast; rest = cutter.rest) {
    // A record that is not yet whole is tried again with twice the bytes, so that a long one is not cut too often.
    const taken = [rest];
    for (let size = 0; size <= rest.length && !isLast; ) {
      const { value: piece } = await pieces.next();
      if (piece) taken.push(piece);
      size += piece?.length ?? 0;
      isLast = !piece;
    }
    cutter.open(Buffer.concat(taken));
    const rows: TextRow[] = [];
    let cut = cutter.next(isLast);
    for (; cut === 'record' && cutter.size <= recordBytes; cut = cutter.next(isLast)) {
      const row = rowOf(cutter);
      if (row) rows.push(row);
    }
    yield rows;
    if (cut !== 'short' || cutter.rest.length > recordBytes) return cutter.rest;
  }
  return undefined;
}

/**
 * Every record of a file, with the line on which it starts.
 * @param rowOf Is used only for those that the cutter reads. The others are always given whole.
 */
export async function* recordsOf(
  file: string,
  text: TextFile,
  dialect: Dialect,
  recordBytes: number,
  rowOf = wholeRow,
): AsyncIterable<TextRow[]> {
  const format = { file, charset: text.charset, dialect, recordBytes };
  const pieces = piecesOf(text.chunks());
  const cutter = new RecordCutter(dialect.delimiter.charCodeAt(0), text.charset);
  try {
    const canCut = dialect.delimiter !== ' ' && !dialect.isPadded;
    const rest = canCut ? yield* cutRecords(pieces, cutter, recordBytes, rowOf) : Buffer.alloc(0);
    if (!rest) return;
    const remaining = async function* (): AsyncIterable<Buffer> {
      yield* piecesOf([rest]);
      yield* pieces;
    };
    yield* parsedRecords(remaining(), format, cutter.line);
  } finally {
    await pieces.return();
  }
}
