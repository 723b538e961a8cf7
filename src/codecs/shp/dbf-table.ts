import type { Source } from '../../model/codec.js';
import type { TextRow } from '../table/text-table.js';
import type { ColumnType } from '../table/types.js';
import { type Charset, UTF_8 } from '../text/charset.js';
import { textOfCell, typeOfField } from './cells.js';
import { type DbfBatch, type DbfField, type DbfHeader, dbfBatches } from './dbf.js';
import { withoutCutCharacter } from './encoding.js';

/** A dBASE table whose encoding is known. It gives its cells as texts in the spelling of the model. */
export class DbfTable {
  readonly fieldTypes: readonly (ColumnType | undefined)[];

  constructor(
    readonly source: Source,
    readonly header: DbfHeader,
    readonly charset: Charset,
  ) {
    this.fieldTypes = header.fields.map(typeOfField);
  }

  /** @param width The bytes of the field that the text was in. */
  decode(raw: string, width: number): string {
    return this.charset.decode(this.charset === UTF_8 ? withoutCutCharacter(raw, width) : raw);
  }

  batches(): AsyncIterable<DbfBatch> {
    return dbfBatches(this.source, this.header);
  }

  cell(batch: DbfBatch, record: number, field: number): string {
    const { width } = this.header.fields[field] as DbfField;
    return textOfCell(this.fieldTypes[field], this.decode(batch.cell(record, field), width));
  }

  /** A row's line is the number of its record. */
  rows(): AsyncIterable<TextRow[]> {
    return this.map((batch, record) => ({
      line: batch.first + record,
      cells: this.fieldTypes.map((_, field) => this.cell(batch, record, field)),
    }));
  }

  column(field: number): AsyncIterable<string[]> {
    return this.map((batch, record) => this.cell(batch, record, field));
  }

  /** Deleted records are left out. */
  private async *map<T>(read: (batch: DbfBatch, record: number) => T): AsyncIterable<T[]> {
    for await (const batch of this.batches()) {
      const items: T[] = [];
      for (let record = 0; record < batch.count; record++)
        if (!batch.isDeleted(record)) items.push(read(batch, record));
      yield items;
    }
  }
}
