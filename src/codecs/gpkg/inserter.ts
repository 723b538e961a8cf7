import { type Connection, inFile } from './connection.js';

export type Bound = string | number | bigint | Buffer | null;

const VALUES_IN_STATEMENT = 200;

/** Inserts many rows with each statement, since a call into libsql costs more than a row does. */
export class Inserter {
  private values: Bound[] = [];
  private readonly rowsInStatement: number;
  /** By the number of rows that they insert. */
  private readonly statements = new Map<number, ReturnType<Connection['prepare']>>();

  /** @param width The number of the table's columns. */
  constructor(
    private readonly connection: Connection,
    private readonly table: string,
    private readonly width: number,
  ) {
    this.rowsInStatement = Math.ceil(VALUES_IN_STATEMENT / width);
  }

  add(row: readonly Bound[]): void {
    if (this.values.push(...row) < this.rowsInStatement * this.width) return;
    this.run(this.values);
    this.values = [];
  }

  /** Inserts the rows that do not fill a statement. */
  flush(): void {
    const { values, width } = this;
    for (let at = 0; at < values.length; at += width) this.run(values.slice(at, at + width));
    this.values = [];
  }

  private run(values: Bound[]): void {
    const rows = values.length / this.width;
    let statement = this.statements.get(rows);
    if (!statement) {
      const tuples = new Array<string>(rows).fill(`(?${',?'.repeat(this.width - 1)})`);
      statement = this.connection.prepare(`INSERT INTO ${inFile(this.table)} VALUES ${tuples.join()}`);
      this.statements.set(rows, statement);
    }
    statement.run(values);
  }
}
