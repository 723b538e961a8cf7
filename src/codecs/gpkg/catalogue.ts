/** Finds out which tables a file has, and what their columns mean. */
import type { ReadOptions } from '../../model/codec.js';
import { horizontalCrs } from '../../model/crs.js';
import { crsOfWkt, nameInWkt } from '../../model/crs-wkt.js';
import type { Feature } from '../../model/feature.js';
import { refused, warning } from '../../model/problem.js';
import { CONTEXT_ID, ID, KIND, nameOfColumn } from '../table/names.js';
import type { ColumnType } from '../table/types.js';
import { FILE, inFile, literal } from './connection.js';
import { METADATA_URI, type Metadata, parseMetadata } from './conventions.js';
import type { UntrustedDatabase } from './untrusted.js';

export interface StoredColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** Its values are IDs of this kind. */
  readonly linksTo?: string;
}

export interface StoredTable {
  readonly name: string;
  /** It has `_id` or `_kind`, so its primary key is only a row number. */
  readonly ours: boolean;
  /** The kind of all its rows. Undefined where each row names its own, as in a GeoJSON file that GDAL converted. */
  readonly kind: string | undefined;
  /** The kinds that it is the layer of. */
  readonly kinds: readonly string[];
  /** The columns of its primary key. */
  readonly key: readonly string[];
  /** Set if the key is a row number. Without AUTOINCREMENT, SQLite reuses the number of a deleted last row. */
  readonly rowNumbers: 'unique' | 'reused' | undefined;
  /** The key is SQLite's own row number, by which it sorts and finds the rows. */
  readonly isInKeyOrder: boolean;
  readonly geometry: { readonly column: string; readonly type: string; readonly srsId: string } | undefined;
  /** All but the geometry, and a key of one column. */
  readonly columns: readonly StoredColumn[];
}

export interface Conversion {
  readonly from: string;
  convert(feature: Feature): Feature;
}

export interface Catalogue {
  readonly tables: readonly StoredTable[];
  readonly metadata: Metadata;
  readonly crs?: string;
  readonly unknownCrs?: string;
  /** By table, for the layers that are in another CRS than the file's. */
  readonly conversions: ReadonlyMap<string, Conversion>;
}

type Options = Pick<ReadOptions, 'report' | 'converter'>;

/** Tables of SQLite, of the standard and its extensions, and of QGIS. */
const SYSTEM_TABLE = /^(?:(?:sqlite|gpkg|gpkgext|nga)_.*|layer_styles|qgis_projects|ogr_empty_table)$/is;
const DATA_TYPES = ['features', 'attributes', 'aspatial'];
/** Bounds on the list of a table's kinds. Rows of further kinds are still read. */
const [MOST_KINDS, LONGEST_KIND] = [10_000, 1000];
const TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^BOOL/i, 'boolean'],
  [/^(?:DATETIME|TIMESTAMP)/i, 'datetime'],
  [/^DATE$/i, 'date'],
  [/^(?:TINY|SMALL|MEDIUM|BIG)?INT/i, 'integer'],
  [/^(?:REAL|FLOAT|DOUBLE|NUMERIC|DECIMAL)/i, 'real'],
  [/^BLOB/i, 'blob'],
];

/** SQLite ignores the case of ASCII letters in names, and of no others. */
export const folded = (name: string): string => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

export const isSystemTable = (name: string): boolean => SYSTEM_TABLE.test(name);

/** If a layer of a check-out has been saved into it once more, nothing tells which of the two has the work. */
function checkOneLayerEach(tables: readonly StoredTable[], file: string): void {
  for (const table of tables.filter(({ ours, kind }) => ours && kind !== undefined)) {
    const copy = tables.find((other) => other !== table && other.ours && other.kinds.includes(table.kind as string));
    if (copy) throw refused('bad-gpkg.copied-layer', { table: table.name, copy: copy.name }, { file });
  }
}

class CatalogueReader {
  /** The ordinary tables by folded name. Views and virtual tables would run the file's own code. */
  private readonly ordinary = new Map<string, { name: string; sql: string }>();

  constructor(private readonly database: UntrustedDatabase) {
    const all = database.texts(['name', 'sql'], `${FILE}.sqlite_master WHERE type = 'table'`);
    const virtual = all.filter(([, sql = '']) => !/^CREATE TABLE\s/i.test(sql)).map(([name = '']) => folded(name));
    const isPartOfVirtual = (name: string): boolean =>
      virtual.includes(name) ||
      virtual.includes(
        name.replace(/_(?:node|parent|rowid|data|idx|content|docsize|config|segments|segdir|stat)$/, ''),
      );
    for (const [name = '', sql = ''] of all)
      if (!isPartOfVirtual(folded(name))) this.ordinary.set(folded(name), { name, sql });
  }

  read(options: Options): Catalogue {
    const { report } = options;
    const file = this.database.name;
    if (!this.ordinary.has('gpkg_contents') && ['geometry_columns', 'tiles'].some((name) => this.ordinary.has(name))) {
      throw refused('bad-gpkg.other', {}, { file });
    }
    const skipped = new Set<string>();
    for (const [table = '', type = ''] of this.select('gpkg_contents', ['table_name', 'data_type'])) {
      if (this.ordinary.has(folded(table)) && DATA_TYPES.includes(folded(type))) continue;
      skipped.add(folded(table));
      report(warning('layer-skipped', { table }, { file }));
    }
    const [, json = '{}'] =
      this.select('gpkg_metadata', ['md_standard_uri', 'metadata']).find(([uri]) => uri === METADATA_URI) ?? [];
    const metadata = parseMetadata(json) ?? {};
    const geometries = new Map(
      this.select('gpkg_geometry_columns', ['table_name', 'column_name', 'geometry_type_name', 'srs_id']).map(
        ([table = '', column = '', type = '', srsId = '']) => [
          folded(table),
          { column, type: type.toUpperCase(), srsId },
        ],
      ),
    );
    const plain = [...this.ordinary]
      .filter(([name]) => !isSystemTable(name) && !skipped.has(name))
      .map(([key, { name, sql }]) => this.table(name, sql, geometries.get(key)))
      .filter(({ columns }) => !columns.some(({ name }) => name === CONTEXT_ID));
    const byName = new Map(plain.map((table) => [folded(table.name), table]));
    const tables = plain.map((table) => this.withLinks(table, byName, metadata));
    if (metadata.transaction) checkOneLayerEach(tables, file);
    return { tables, metadata, ...this.crsOf(tables, options) };
  }

  /** `table_info` leaves out generated columns, whose expressions come from the file. */
  private columnsOf(table: string): { name: string; type: string; initial: string; keyPlace: number }[] {
    return this.database
      .texts(['name', 'type', 'dflt_value', 'pk'], `main.pragma_table_info(${literal(table)}, '${FILE}')`)
      .map(([name = '', type = '', initial = '', key]) => ({ name, type, initial, keyPlace: Number(key) }));
  }

  /** Reads a table of the standard. Empty where the file does not have it. */
  private select(table: string, columns: readonly string[]): string[][] {
    if (!this.ordinary.has(table)) return [];
    const stored = this.columnsOf(table).map(({ name }) => folded(name));
    const column = columns.find((name) => !stored.includes(name));
    if (column) throw refused('bad-gpkg.column', { table, column }, { file: this.database.name });
    return this.database.texts(columns, `${inFile(table)} NOT INDEXED`);
  }

  private table(name: string, sql: string, declared: StoredTable['geometry']): StoredTable {
    const all = this.columnsOf(name);
    const geometry = declared && all.find((column) => folded(column.name) === folded(declared.column));
    if (declared && !geometry) {
      throw refused('bad-gpkg.column', { table: name, column: declared.column }, { file: this.database.name });
    }
    const key = all.filter(({ keyPlace }) => keyPlace > 0).sort((a, b) => a.keyPlace - b.keyPlace);
    const rest = all.filter((column) => column !== geometry && (key.length > 1 || column !== key[0]));
    const kindColumn = rest.find((column) => column.name === KIND);
    // Our own layers have their kind as the default of `_kind`, which survives renaming the layer.
    const ownKind = /^'(.*)'$/s.exec(kindColumn?.initial ?? '')?.[1]?.replaceAll("''", "'");
    const kind = kindColumn ? ownKind : name;
    const isNumbered = key.length === 1 && folded(key[0]?.type ?? '') === 'integer';
    return {
      name,
      ours: kindColumn !== undefined || rest.some((column) => column.name === ID),
      kind,
      kinds: kind === undefined ? this.kindsIn(name) : [kind],
      key: key.map((column) => column.name),
      rowNumbers: isNumbered ? (/\bAUTOINCREMENT\b/i.test(sql) ? 'unique' : 'reused') : undefined,
      isInKeyOrder: isNumbered && !this.hasKeyIndex(name),
      geometry: declared,
      columns: rest.map((column) => ({
        name: column.name,
        type: TYPES.find(([pattern]) => pattern.test(column.type))?.[1] ?? 'text',
      })),
    };
  }

  /** SQLite makes an index for each primary key but its own row number. */
  private hasKeyIndex(table: string): boolean {
    const indexes = `main.pragma_index_list(${literal(table)}, '${FILE}')`;
    return this.database.texts(['origin'], indexes).some(([origin]) => origin === 'pk');
  }

  /** The kinds that the rows of a table name, or else the table's own name. */
  private kindsIn(table: string): string[] {
    const rows = `SELECT ${KIND} FROM ${inFile(table)} NOT INDEXED LIMIT ${this.database.mostRows}`;
    const distinct = `SELECT DISTINCT ${KIND} FROM (${rows}) WHERE trim(${KIND}) <> '' AND octet_length(${KIND}) < ${LONGEST_KIND}`;
    const kinds = this.database.texts([KIND], `(${distinct} LIMIT ${MOST_KINDS})`).flat();
    return kinds.length > 0 ? kinds : [table];
  }

  /** A link is a foreign key of one column to another table's ID, or a column that our metadata lists. */
  private withLinks(
    table: StoredTable,
    tables: ReadonlyMap<string, StoredTable>,
    { links = [] }: Metadata,
  ): StoredTable {
    const targets = new Map<string, string>();
    const keys = this.database.texts(
      ['id', '"table"', '"from"', '"to"'],
      `main.pragma_foreign_key_list(${literal(table.name)}, '${FILE}')`,
    );
    for (const [id, parent = '', from = '', to] of keys) {
      const target = tables.get(folded(parent));
      if (!target || target.ours || target.key.length !== 1 || keys.filter(([other]) => other === id).length > 1)
        continue;
      if (!to || folded(to) === folded(target.key[0] as string)) targets.set(folded(from), target.name);
    }
    const listed = new Map(links.filter(([kind]) => kind === table.kind).map(([, name, target]) => [name, target]));
    const columns = table.columns.map((column) => ({
      ...column,
      linksTo: targets.get(folded(column.name)) ?? listed.get(nameOfColumn(column.name)),
    }));
    return { ...table, columns };
  }

  /** The file's CRS is that of its first layer with rows. */
  private crsOf(
    tables: readonly StoredTable[],
    { report, converter }: Options,
  ): Omit<Catalogue, 'tables' | 'metadata'> {
    const systems = this.select('gpkg_spatial_ref_sys', [
      'srs_id',
      'organization',
      'organization_coordsys_id',
      'definition',
    ]);
    const named = tables.flatMap(({ name: table, geometry }) => {
      // The standard reserves 0 and -1 for coordinates in no stated system.
      const system = Number(geometry?.srsId) > 0 && systems.find(([id]) => id === geometry?.srsId);
      if (!system) return [];
      const [, organization, code, wkt = ''] = system;
      const crs = horizontalCrs(`${organization}:${code}`) ?? crsOfWkt(wkt);
      const name = crs ?? nameInWkt(wkt);
      return name === undefined ? [] : [{ table, crs, name }];
    });
    const filled = named.filter(
      ({ table }) => this.database.texts(['1'], `${inFile(table)} NOT INDEXED LIMIT 1`).length > 0,
    );
    const first = filled[0] ?? named[0];
    const conversions = new Map<string, Conversion>();
    if (!first) return { conversions };
    const place = { file: this.database.name };
    for (const other of filled.filter(({ name }) => name !== first.name)) {
      const params = { table: first.table, crs: first.name, otherTable: other.table, otherCrs: other.name };
      const convert = first.crs && other.crs && converter?.(other.crs, first.crs);
      if (!convert) throw refused('bad-crs.layers', params, place);
      conversions.set(other.table, { from: other.name, convert });
      report(warning('layer-converted', { table: other.table, from: other.name, to: first.name }, place));
    }
    return { conversions, ...(first.crs ? { crs: first.crs } : { unknownCrs: first.name }) };
  }
}

export function catalogueOf(database: UntrustedDatabase, options: Options): Catalogue {
  return new CatalogueReader(database).read(options);
}
