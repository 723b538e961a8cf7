import type { Feature } from '../../model/feature.js';
import { byBytes } from './rows.js';
import type { Session } from './session.js';

/** A view may have 1,600 columns. */
const MOST_COLUMNS = 1500;

/** PostgreSQL's text has neither NUL nor half a surrogate pair. */
function storable(text: string): string {
  return /[\0\ud800-\udfff]/.test(text) ? Buffer.from(text.replaceAll('\0', '\ufffd')).toString() : text;
}

/** A kind, and what its view must show. Both only ever grow. */
export class Kind {
  changed = false;
  private readonly columns: Map<string, number>;

  constructor(
    readonly number: number,
    readonly name: string,
    properties: readonly string[],
    private heights: boolean,
  ) {
    this.columns = new Map(properties.map((property, i) => [property, i]));
  }

  /** The values of a feature, each in the place of its column. */
  valuesOf({ properties }: Feature): (string | undefined)[] {
    const values: (string | undefined)[] = [];
    for (const pair of properties) {
      const name = pair[0];
      const value = pair[1];
      const column = this.columns.get(name) ?? this.addColumn(storable(name));
      if (column !== undefined) values[column] = typeof value === 'string' ? storable(value) : JSON.stringify(value);
    }
    return values;
  }

  private addColumn(name: string): number | undefined {
    if (!this.columns.has(name) && this.columns.size < MOST_COLUMNS) {
      this.columns.set(name, this.columns.size);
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
      [this.number, this.name, [...this.columns.keys()], this.heights],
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
    const rows = await session.rows<[number, string, string[], boolean]>(
      'SELECT kind, name, properties, heights FROM kinds ORDER BY kind',
    );
    return new Kinds(rows.map((row) => new Kind(...row)));
  }

  find(name: string): Kind | undefined {
    return this.byName.get(name) ?? this.byName.get(storable(name));
  }

  nameOf(number: number): string {
    return (this.all[number - 1] as Kind).name;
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
