/** The columns that geodelta adds to a table, and the names that properties get beside them. */

export const KIND = '_kind';
export const ID = '_id';
export const CHANGE = '_change';
export const SPELLING = '_spelling';
export const STAMP = '_stamp';
export const TEXT = '_text';
export const OWN_COLUMNS: readonly string[] = [KIND, ID, CHANGE, SPELLING, STAMP, TEXT];
/** The angle of a label or a point, in degrees anticlockwise from east. GeoJSON does not have this column. */
export const ANGLE = '_angle';

/** Stands for `_id` in the read-only layers of a check-out. Readers pass over the rows that have it. */
export const CONTEXT_ID = '_context_id';

/** The row number of a GeoPackage, which QGIS exports as a column. */
export const ROW_NUMBER = 'fid';
/** Undefined for an ID that cannot be a row number. */
export const rowNumberOf = (id: string): number | undefined => (/^[1-9]\d{0,8}$/.test(id) ? Number(id) : undefined);
export const GEOMETRY = 'geom';

/** Stores hold these names. Those that start with `geojson:` are used by every tabular format. */
export const NOTES = {
  /** The names of the properties that were not strings. */
  typed: 'geojson:typed',
  /** The names of those that were lists of one string. */
  listed: 'geojson:listed',
  /** The geometry was of a Multi type, though it may have had one part. */
  multi: 'geojson:multi',
  /** Pairs of a property and its column's type, where the value does not show it, as with 2 in a column of reals. */
  types: 'table:types',
  /** Only in a projection: it has curves that were cut into straight steps. */
  flattened: 'table:flattened',
};

const SUFFIX = /~\d+$/;

/**
 * Gives each property of one table a column. A name that is taken gets a number, as in `_id~2`. Case does not tell
 * columns apart in GDAL, and a GeoPackage has two columns of its own.
 */
export class Columns {
  private readonly columns = new Map<string, string>();
  private readonly counts: Map<string, number>;

  /** @param reserved Further names that the format uses itself. */
  constructor(reserved: readonly string[] = []) {
    this.counts = new Map([...OWN_COLUMNS, ROW_NUMBER, GEOMETRY, ...reserved].map((name) => [name.toLowerCase(), 1]));
  }

  of(name: string): string {
    let column = this.columns.get(name);
    if (column === undefined) {
      const count = (this.counts.get(name.toLowerCase()) ?? 0) + 1;
      this.counts.set(name.toLowerCase(), count);
      column = count > 1 || SUFFIX.test(name) ? `${name}~${count}` : name;
      this.columns.set(name, column);
    }
    return column;
  }
}

export function nameOfColumn(column: string): string {
  return column.includes('~') ? column.replace(SUFFIX, '') : column;
}
