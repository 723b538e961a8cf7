export const KIND = '_kind';
export const ID = '_id';
export const CHANGE = '_change';
export const SPELLING = '_spelling';
export const STAMP = '_stamp';
export const TEXT = '_text';
export const OWN_COLUMNS: readonly string[] = [KIND, ID, CHANGE, SPELLING, STAMP, TEXT];

/** The row number of a GeoPackage, which QGIS exports as a column. */
export const ROW_NUMBER = 'fid';

/** The foreign member with the role and the transaction. */
export const HINT = 'geodelta';

/** Members that are neither kept nor taken from a header: we write them ourselves, or they are derived. */
export const COLLECTION_MEMBERS = new Set(['type', 'features', 'bbox', 'crs', HINT]);
export const FEATURE_MEMBERS = new Set([...COLLECTION_MEMBERS, 'id', 'properties', 'geometry']);

export const NOTES = {
  /** The names of the properties that were not strings. */
  typed: 'geojson:typed',
  /** The names of those that were lists of one string. */
  listed: 'geojson:listed',
  /** Foreign members, as pairs of a name and a JSON text. */
  members: 'geojson:members',
  /** The geometry was of a Multi type, though it had one part. */
  multi: 'geojson:multi',
};

const SUFFIX = /~\d+$/;

/**
 * Gives each property of one file a column. A name that is taken gets a number, as in `_id~2`. Case does not tell
 * columns apart in GDAL, and a GeoPackage has two columns of its own.
 */
export class Columns {
  private readonly columns = new Map<string, string>();
  private readonly counts = new Map([...OWN_COLUMNS, ROW_NUMBER, 'geom'].map((name) => [name, 1]));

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
  return column.replace(SUFFIX, '');
}
