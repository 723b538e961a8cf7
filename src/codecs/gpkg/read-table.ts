import type { Digest, Entry, ReadOptions, RecordFilter, RecordFilters } from '../../model/codec.js';
import { UNKNOWN_KIND } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import type { Json, Named } from '../../model/json.js';
import { error, type Place } from '../../model/problem.js';
import type { ScratchTable } from '../../model/scratch.js';
import { type Members, type Node, Numeral } from '../table/json.js';
import { ID, KIND, STAMP } from '../table/names.js';
import { shapesOfFigure } from '../table/read-figure.js';
import { type Row, readRow, type Table } from '../table/read-row.js';
import type { Drop } from '../table/simple.js';
import { type ColumnType, instantOf } from '../table/types.js';
import { valueOfNode } from '../table/values.js';
import { isAsciiText } from '../text/charset.js';
import { parseBlob } from './blob.js';
import type { StoredColumn, StoredTable } from './catalogue.js';
import type { RowCursor } from './packed-row.js';
import { type ScannedRow, TableScan } from './scan.js';
import type { UntrustedDatabase } from './untrusted.js';
import { windingNotes } from './winding.js';

/** The geometry is parsed on demand, so that a fault in it is reported with the row's ID. */
class StoredRow implements Row {
  multi = false;
  notes: Named<Json> | undefined;

  constructor(
    readonly line: number,
    readonly cells: Members,
    readonly id: string | undefined,
    readonly digest: Digest | undefined,
    private readonly blob: Buffer | undefined,
  ) {}

  geometry(drop: Drop): Geometry {
    const figure = this.blob && parseBlob(this.blob);
    this.multi = figure?.type.startsWith('Multi') ?? false;
    this.notes = windingNotes(figure);
    return shapesOfFigure(figure, drop);
  }
}

/** Turns the rows of one table into entries. Links are still properties in them. */
export class TableReader {
  readonly scan: TableScan;
  private readonly context: Table;
  private readonly filter: RecordFilter | undefined;
  private ordinal = 0;

  constructor(
    private readonly database: UntrustedDatabase,
    private readonly table: StoredTable,
    private readonly options: Pick<ReadOptions, 'report' | 'limits' | 'editedCopy'>,
    twins: ScratchTable,
    filters?: RecordFilters,
  ) {
    const { ours, key, columns } = table;
    const types = new Map(columns.map(({ name, type }) => [name, type]));
    const unknown = options.editedCopy ? UNKNOWN_KIND : undefined;
    const kind = table.kinds.length === 1 ? table.kinds[0] : unknown;
    this.context = { file: database.name, report: options.report, ours, kind, twins, angles: true, types };
    this.scan = new TableScan(database, table, options.limits.recordBytes);
    this.filter = filters?.(JSON.stringify([database.encoding, ours, table.kind, kind, key, columns]));
  }

  /** Takes each row of `scan` in turn. Undefined for a row that is skipped, or has a fault, which is reported. */
  read({ cursor, isTooLarge }: ScannedRow): Entry | undefined {
    const { table, filter } = this;
    this.ordinal++;
    if (isTooLarge) {
      const limit = this.options.limits.recordBytes;
      this.options.report(error('record-too-large.gpkg', { limit }, this.placeOf(cursor)));
      return undefined;
    }
    // In a table of ours the row number means nothing, and a program that exports it each night may count anew.
    const digest = filter?.(cursor.from(table.ours && table.isInKeyOrder ? 1 : 0));
    if (filter && digest === undefined) return undefined;

    for (let cell = 0; cell < table.key.length; cell++)
      if (cursor.type(cell) === 'text' && this.textAt(cursor, cell) === undefined)
        return this.invalid(cursor, table.key[cell] as string);
    const geometry = table.key.length;
    const cells: Members = new Map();
    for (let i = 0; i < table.columns.length; i++) {
      const { name, type } = table.columns[i] as StoredColumn;
      const node = this.nodeAt(cursor, geometry + 1 + i, type);
      if (node === undefined) return this.invalid(cursor, name);
      cells.set(name, node);
    }
    if (table.ours && table.kind !== undefined) settleKind(cells, table.kind);
    const id = table.ours ? undefined : this.keyOf(cursor);
    const blob = cursor.type(geometry) === 'null' ? undefined : cursor.bytes(geometry);
    return readRow(new StoredRow(this.lineOf(cursor), cells, id, digest, blob), this.context);
  }

  /** The primary key of a row, as one text. */
  keyOf(cursor: RowCursor): string | undefined {
    const { key } = this.table;
    if (key.length > 1) return JSON.stringify(key.map((_, cell) => valueOfNode(this.nodeAt(cursor, cell))));
    return key.length === 0 ? undefined : (valueOfNode(this.nodeAt(cursor, 0)) as string | undefined);
  }

  /** The values of `_id`. */
  *ids(): Generator<string> {
    const columns = this.table.columns.filter(({ name }) => name === ID);
    const narrow = { ...this.table, geometry: undefined, columns };
    for (const { cursor } of new TableScan(this.database, narrow, this.options.limits.recordBytes).rows()) {
      const id = valueOfNode(this.nodeAt(cursor, narrow.key.length + 1));
      if (typeof id === 'string') yield id;
    }
  }

  /** A row has no line, so problems name its row number, which QGIS shows as `fid`. */
  private lineOf(cursor: RowCursor): number {
    const number = this.table.rowNumbers && cursor.type(0) === 'integer' ? Number(cursor.raw(0)) : 0;
    return number > 0 ? number : this.ordinal;
  }

  private placeOf(cursor: RowCursor): Place {
    return { file: this.database.name, line: this.lineOf(cursor), kind: this.table.name };
  }

  private invalid(cursor: RowCursor, column: string): undefined {
    this.options.report(error('encoding-invalid.gpkg', { column }, this.placeOf(cursor)));
    return undefined;
  }

  /** Undefined for a text that is not in the file's encoding. */
  private textAt(cursor: RowCursor, cell: number): string | undefined {
    const raw = this.database.encoding === 'utf-8' ? cursor.raw(cell) : undefined;
    return raw !== undefined && isAsciiText(raw) ? raw : this.database.text(cursor.bytes(cell));
  }

  /** Undefined for a text that is not in the file's encoding. */
  private nodeAt(cursor: RowCursor, cell: number, type?: ColumnType): Node | undefined {
    switch (cursor.type(cell)) {
      case 'null':
        return null;
      case 'bytes':
        return cursor.bytes(cell).toString('hex').toUpperCase();
      case 'integer': {
        const digits = cursor.raw(cell);
        return type === 'boolean' && (digits === '0' || digits === '1') ? digits === '1' : new Numeral(digits);
      }
      case 'real': {
        const number = cursor.real(cell);
        return Number.isFinite(number) ? new Numeral(String(number)) : String(number);
      }
      case 'text': {
        const text = this.textAt(cursor, cell);
        return (type === 'datetime' && text && instantOf(text)) || text;
      }
    }
  }
}

/** A row that was pasted from the layer of another kind brings that one's ID and stamp, but is a new feature here. */
function settleKind(cells: Members, kind: string): void {
  const named = cells.get(KIND);
  if (named && named !== kind) for (const column of [ID, STAMP]) cells.delete(column);
  cells.delete(KIND);
}
