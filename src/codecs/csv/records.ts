import { CsvError, Parser } from 'csv-parse';
import { refused } from '../../model/problem.js';
import type { TextRow } from '../table/loose-table.js';
import { UTF_8 } from '../text/charset.js';
import type { TextFile } from '../text/open.js';

export interface Dialect {
  /** A space stands for any run of spaces and tabs. */
  readonly delimiter: string;
  /** There are spaces around the delimiters, which belong to no cell. */
  readonly isPadded?: boolean;
}

/** The parser is fed so much at a time, which keeps a batch to some hundred rows. */
const PIECE_BYTES = 64 * 1024;
const LINE_BREAKS = /\r\n?|\n/g;

export const parserOptions = ({ delimiter, isPadded }: Dialect) => ({
  delimiter: delimiter === ' ' ? [' ', '\t'] : delimiter,
  record_delimiter: ['\r\n', '\n', '\r'],
  trim: isPadded,
  // A quote inside a cell is an inch mark, as in 3/4".
  relax_quotes: true,
  relax_column_count: true,
});

/** Every record of a file, with the line on which it starts. */
export async function* recordsOf(
  file: string,
  text: TextFile,
  dialect: Dialect,
  recordBytes: number,
): AsyncIterable<TextRow[]> {
  const { charset } = text;
  const encoding = charset === UTF_8 ? 'utf8' : 'latin1';
  const parser = new Parser({ ...parserOptions(dialect), encoding, max_record_size: recordBytes });
  let line = 1;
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
    for await (const chunk of text.chunks()) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield await feed(chunk.subarray(at, at + PIECE_BYTES));
    }
    yield await feed(undefined);
  } finally {
    parser.destroy();
  }
}
