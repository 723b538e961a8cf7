import type { Entry, ReadOptions } from '../../model/codec.js';
import { UNKNOWN_KIND } from '../../model/feature.js';
import { error } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { type Members, type Node, Numeral } from '../table/json.js';
import { ID, KIND, STAMP } from '../table/names.js';
import { shapesOfFigure } from '../table/read-figure.js';
import { type Row, readRow, type Table } from '../table/read-row.js';
import { type ColumnType, instantOf } from '../table/types.js';
import { valueOfNode } from '../table/values.js';
import { parseBlob } from './blob.js';
import type { StoredTable } from './catalogue.js';
import { inFile, quoted } from './connection.js';
import { type Fetched, fetched, type UntrustedDatabase } from './untrusted.js';
import { windingNotes } from './winding.js';

export interface ReadRow {
  readonly entry: Entry;
  /** Its primary key, as a text. */
  readonly key: string | undefined;
}

/** Turns the rows of one table into entries. Links are still properties in them. */
export class TableReader {
  private readonly context: Table;

  constructor(
    private readonly database: UntrustedDatabase,
    private readonly table: StoredTable,
    private readonly options: Pick<ReadOptions, 'report' | 'limits' | 'editedCopy'>,
    twins: ScratchTable,
  ) {
    const { ours, columns } = table;
    const types = new Map(columns.map(({ name, type }) => [name, type]));
    const unknown = options.editedCopy ? UNKNOWN_KIND : undefined;
    const kind = table.kinds.length === 1 ? table.kinds[0] : unknown;
    this.context = { file: database.name, report: options.report, ours, kind, twins, angles: true, types };
  }

  /** Each comes with the bytes of its geometry, as a measure of its size. Undefined stands for a faulty row. */
  *rows(where = ''): Generator<[row: ReadRow | undefined, bytes: number]> {
    const { database, table, options } = this;
    const [key, columns] = [table.key.map(quoted), table.columns.map(({ name }) => quoted(name))];
    const geometry = table.geometry ? quoted(table.geometry.column) : 'NULL';
    const limit = options.limits.recordBytes;
    // SQLite knows the length of a value without loading it. In a small file, no row can be too large.
    const size = database.bytes > limit ? sumOfLengths([geometry, ...key, ...columns]) : '0';
    const guarded = (column: string, expression: string): string =>
      database.bytes > limit ? `iif(octet_length(${column}) > ${limit}, NULL, ${expression})` : expression;
    const expressions = [
      size,
      guarded(geometry, `CAST(${geometry} AS BLOB)`),
      ...[...key, ...columns].map((column) => guarded(column, fetched(column))),
    ];
    let ordinal = 0;
    for (const [bytes, blob, ...values] of database.rows(expressions, `${inFile(table.name)} NOT INDEXED ${where}`)) {
      ordinal++;
      // A row has no line, so problems name its row number, which QGIS shows as `fid`.
      const line = table.rowNumbers && typeof values[0] === 'bigint' && values[0] > 0n ? Number(values[0]) : ordinal;
      if (Number(bytes) <= limit)
        yield [this.read(values, blob as Buffer | null, line), (blob as Buffer | null)?.length ?? 0];
      else options.report(error('record-too-large.gpkg', { limit }, { file: database.name, line, kind: table.name }));
    }
  }

  /** The values of `_id`. */
  *ids(): Generator<string> {
    for (const [value] of this.database.rows([fetched(ID)], `${inFile(this.table.name)} NOT INDEXED`)) {
      const id = valueOfNode(this.nodeOf(value as Fetched, 'text'));
      if (typeof id === 'string') yield id;
    }
  }

  private read(values: readonly Fetched[], blob: Buffer | null, line: number): ReadRow | undefined {
    const { table, database } = this;
    const nodes: Node[] = [];
    for (let i = 0; i < values.length; i++) {
      const column = table.columns[i - table.key.length];
      const node = this.nodeOf(values[i] as Fetched, column?.type);
      if (node === undefined) {
        const name = column?.name ?? (table.key[i] as string);
        this.options.report(
          error('encoding-invalid.gpkg', { column: name }, { file: database.name, line, kind: table.name }),
        );
        return undefined;
      }
      nodes.push(node);
    }
    const parts = nodes.slice(0, table.key.length).map((node) => valueOfNode(node) as string | undefined);
    const key = parts.length > 1 ? JSON.stringify(parts) : parts[0];
    const cells: Members = new Map(table.columns.map(({ name }, i) => [name, nodes[table.key.length + i] as Node]));
    if (table.ours && table.kind !== undefined) settleKind(cells, table.kind);
    // The geometry is parsed on demand, so that a fault in it is reported with the row's ID.
    const row: { -readonly [K in keyof Row]: Row[K] } = {
      line,
      cells,
      id: table.ours ? undefined : key,
      geometry: (drop) => {
        const figure = blob ? parseBlob(blob) : undefined;
        row.multi = figure?.type.startsWith('Multi') ?? false;
        row.notes = windingNotes(figure);
        return shapesOfFigure(figure, drop);
      },
    };
    const entry = readRow(row, this.context);
    return entry && { entry, key };
  }

  /** Undefined for a text that is not in the file's encoding. */
  private nodeOf(value: Fetched, type: ColumnType | undefined): Node | undefined {
    if (value === null || typeof value === 'string') return value;
    if (typeof value === 'bigint')
      return type === 'boolean' && value >> 1n === 0n ? value === 1n : new Numeral(String(value));
    if (typeof value === 'number') return Number.isFinite(value) ? new Numeral(String(value)) : String(value);
    const text = this.database.text(value);
    return (type === 'datetime' && text && instantOf(text)) || text;
  }
}

/** Halved again and again, because SQLite limits how deeply an expression may be nested. */
function sumOfLengths(columns: readonly string[]): string {
  if (columns.length === 1) return `ifnull(octet_length(${columns[0]}), 0)`;
  const half = columns.length >> 1;
  return `(${sumOfLengths(columns.slice(0, half))} + ${sumOfLengths(columns.slice(half))})`;
}

/** A row that was pasted from the layer of another kind brings that one's ID and stamp, but is a new feature here. */
function settleKind(cells: Members, kind: string): void {
  const named = cells.get(KIND);
  if (named && named !== kind) for (const column of [ID, STAMP]) cells.delete(column);
  cells.delete(KIND);
}
