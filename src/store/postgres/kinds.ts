import type { Feature } from '../../model/feature.js';
import { byBytes } from '../by-bytes.js';
import type { Session } from './session.js';
import { storable } from './text.js';

/** A view may have 1,600 columns. */
const MOST_COLUMNS = 1500;

/** True for a kind whose view was made by format 1. Since format 2, views.ts ends `kinds.shown` with "packed". */
const OLD_VIEW = "coalesce(shown NOT LIKE '% packed', false)";

/** A kind of feature, with the columns of its view. Columns are only ever added. */
export class Kind {
  changed = false;
  private readonly columns: Map<string, number>;
  private readonly names: string[];

  constructor(
    readonly number: number,
    readonly name: string,
    properties: readonly string[],
    private heights: boolean,
    /** Its view is from format 1, and shows nothing of `packed`. */
    readonly oldView = false,
  ) {
    this.columns = new Map(properties.map((property, i) => [property, i]));
    this.names = [...properties];
  }

  /** The index of the column with this name, which is added if need be. `guess` is tried first, to save a look-up. */
  columnNamed(name: string, guess: number): number | undefined {
    if (this.names[guess] === name) return guess;
    return this.columns.get(name) ?? (storable(name) === name ? this.addColumn(name) : undefined);
  }

  nameOfColumn(column: number): string {
    const name = this.names[column];
    if (name === undefined) throw new RangeError('a stored value has no column');
    return name;
  }

  /** The values of a feature, each in the place of its column. */
  valuesOf({ properties }: Feature): (string | undefined)[] {
    const values: (string | undefined)[] = [];
    for (const [name, value] of properties) {
      const column = this.columns.get(name) ?? this.addColumn(storable(name));
      if (column !== undefined) values[column] = typeof value === 'string' ? value : JSON.stringify(value);
    }
    return values;
  }

  private addColumn(name: string): number | undefined {
    if (!this.columns.has(name) && this.columns.size < MOST_COLUMNS) {
      this.columns.set(name, this.names.push(name) - 1);
      this.changed = true;
    }
    return this.columns.get(name);
  }

  noteHeights(): void {
    this.changed ||= !this.heights;
    this.heights = true;
  }

  save(session: Session): void {
    session.send(
      `INSERT INTO kinds (kind, name, properties, heights) VALUES ($1, $2, $3, $4)
      ON CONFLICT (kind) DO UPDATE SET properties = excluded.properties, heights = excluded.heights`,
      [this.number, this.name, [...this.names], this.heights],
    );
  }
}

/** The table of kinds, for the length of one transaction. Kinds are numbered from 1. */
export class Kinds {
  private readonly byName: Map<string, Kind>;

  private constructor(readonly all: Kind[]) {
    this.byName = new Map(all.map((kind) => [kind.name, kind]));
  }

  static async load(session: Session): Promise<Kinds> {
    const rows = await session.rows<[number, string, string[], boolean, boolean]>(
      `SELECT kind, name, properties, heights, ${OLD_VIEW} FROM kinds ORDER BY kind`,
    );
    return new Kinds(rows.map((row) => new Kind(...row)));
  }

  find(name: string): Kind | undefined {
    return this.byName.get(name) ?? this.byName.get(storable(name));
  }

  numbered(number: number): Kind {
    return this.all[number - 1] as Kind;
  }

  nameOf(number: number): string {
    return this.numbered(number).name;
  }

  names(): string[] {
    return [...this.byName.keys()].sort(byBytes);
  }

  add(name: string): Kind {
    const kind = new Kind(this.all.length + 1, storable(name), [], false);
    kind.changed = true;
    this.all.push(kind);
    this.byName.set(kind.name, kind);
    return kind;
  }
}
