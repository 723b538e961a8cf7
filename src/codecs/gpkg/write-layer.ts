import { extentOf } from '../../model/extent.js';
import type { Box } from '../../model/geometry.js';
import { figureOf } from '../table/figure.js';
import type { Column, Layer } from '../table/layers.js';
import { CONTEXT_ID, GEOMETRY, ID, KIND, ROW_NUMBER, rowNumberOf } from '../table/names.js';
import type { ColumnType } from '../table/types.js';
import { blobOf } from './blob.js';
import { type Connection, inFile, literal, quoted } from './connection.js';
import { type Bound, Inserter } from './inserter.js';
import { curveTypesIn, familyOf, type LayerType, widened } from './layer-type.js';
import { extensionUrl, indexName, indexTriggers, readOnlyTriggers, STYLES } from './standard-tables.js';
import { type Purpose, styleOf } from './style.js';
import { isClockwise } from './winding.js';

/** A layer with the table that it becomes. */
export interface TablePlan {
  readonly layer: Layer;
  readonly name: string;
  /** Undefined for a table without geometry. */
  readonly type: LayerType | undefined;
  readonly purpose: Purpose;
  /** It only accompanies the file's data, and readers pass over it. */
  readonly embedded: boolean;
}

/** For each type, its name in SQL and the value that is stored for a cell. */
const STORED: Record<ColumnType, readonly [string, (cell: string) => Bound]> = {
  text: ['TEXT', (cell) => cell],
  integer: ['INTEGER', BigInt],
  real: ['REAL', Number],
  boolean: ['BOOLEAN', (cell) => (cell === 'true' ? 1n : 0n)],
  date: ['DATE', (cell) => cell],
  datetime: ['DATETIME', (cell) => cell.replace(/(:\d\d)Z$/, '$1.000Z')],
  blob: ['BLOB', (cell) => Buffer.from(cell, 'hex')],
};

/** The standard's codes for heights and measures: prohibited, mandatory, optional. */
const PRESENCE = { none: 0, all: 1, some: 2 };

export function insert(connection: Connection, table: string, row: Record<string, Bound | undefined>): void {
  const columns = Object.keys(row);
  const sql = `INSERT INTO ${inFile(table)} (${columns.join()}) VALUES (${columns.map(() => '?').join()})`;
  connection.prepare(sql).run(Object.values(row).map((value) => value ?? null));
}

/** An embedded layer has none of the columns that identify a row, so a copy of one of its features is a new feature. */
function columnsOf({ layer, embedded }: TablePlan): (Column & { readonly place: number })[] {
  const all = layer.columns.map((column, place) => ({ ...column, place }));
  if (!embedded) return all;
  return all
    .filter(({ name }) => name !== KIND)
    .map((column) => (column.name === ID ? { ...column, name: CONTEXT_ID } : column));
}

function createTable(connection: Connection, plan: TablePlan): void {
  const { name, type, layer } = plan;
  const definitions = [
    `${quoted(ROW_NUMBER)} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL`,
    ...(type ? [`${quoted(GEOMETRY)} ${type.toUpperCase()}`] : []),
    ...columnsOf(plan).map(
      (column) =>
        `${quoted(column.name)} ${STORED[column.type][0]}${column.name === KIND ? ` DEFAULT ${literal(layer.kind)}` : ''}`,
    ),
  ];
  connection.exec(`CREATE TABLE ${inFile(name)} (${definitions.join(', ')})`);
  if (type) connection.exec(`CREATE VIRTUAL TABLE ${inFile(indexName(name))} USING rtree(id, minx, maxx, miny, maxy)`);
}

async function fillTable(connection: Connection, plan: TablePlan, srsId: number): Promise<void> {
  const { name, type, layer } = plan;
  const columns = columnsOf(plan);
  const table = new Inserter(connection, name, columns.length + (type ? 2 : 1));
  const index = new Inserter(connection, indexName(name), 5);
  let highest = layer.highestNumber;
  for await (const rows of layer.rows()) {
    for (const { feature, cells } of rows) {
      // IDs that were row numbers stay so, since the user's own joins may rely on them.
      const number = rowNumberOf(feature.id) ?? ++highest;
      const values: Bound[] = [number];
      const figure = figureOf(feature, isClockwise(feature));
      if (type && figure) {
        const box = extentOf(feature) as Box;
        values.push(blobOf(widened(figure, type), box, srsId));
        index.add([number, box[0], box[2], box[1], box[3]]);
      } else if (type) values.push(null);
      for (const column of columns) {
        const cell = cells[column.place];
        values.push(cell === undefined ? null : STORED[column.type][1](cell));
      }
      table.add(values);
    }
    // Rows may be large, so none waits for the next batch.
    table.flush();
    index.flush();
  }
}

function register(connection: Connection, { name, type, layer }: TablePlan, srsId: number): void {
  const [min_x, min_y, max_x, max_y] = layer.extent ?? [];
  const contents = type
    ? { data_type: 'features', min_x, min_y, max_x, max_y, srs_id: srsId }
    : { data_type: 'attributes' };
  insert(connection, 'gpkg_contents', { table_name: name, identifier: name, ...contents });
  if (!type) return;
  const column = { table_name: name, column_name: GEOMETRY };
  insert(connection, 'gpkg_geometry_columns', {
    ...column,
    geometry_type_name: type.toUpperCase(),
    srs_id: srsId,
    z: PRESENCE[layer.heights],
    m: PRESENCE[layer.measures],
  });
  const extend = (extension_name: string, section: string, scope: string): void =>
    insert(connection, 'gpkg_extensions', { ...column, extension_name, definition: extensionUrl(section), scope });
  extend('gpkg_rtree_index', 'rtree', 'write-only');
  for (const curve of curveTypesIn(type, [...layer.geometryTypes])) {
    extend(`gpkg_geom_${curve.toUpperCase()}`, 'geometry_types', 'read-write');
  }
}

/** Allowed values become field domains. They restrict nothing in the file: programs make drop-down lists of them. */
function addDomains(connection: Connection, { name: table, layer }: TablePlan): void {
  for (const { name, values } of layer.columns) {
    if (!values?.length) continue;
    const constraint_name = `${table.replaceAll('.', '..')}.${name}`;
    insert(connection, 'gpkg_data_columns', { table_name: table, column_name: name, constraint_name });
    for (const value of new Set(values)) {
      insert(connection, 'gpkg_data_column_constraints', {
        constraint_name,
        constraint_type: 'enum',
        value,
        description: value,
      });
    }
  }
}

/** @param index The layer's place in the file. */
export async function writeLayer(connection: Connection, plan: TablePlan, index: number, srsId: number): Promise<void> {
  const { name, type, purpose, embedded } = plan;
  createTable(connection, plan);
  await fillTable(connection, plan, srsId);
  // The triggers come last: they would refuse our rows, or call functions that libsql lacks.
  if (type) connection.exec(indexTriggers(name));
  if (embedded) connection.exec(readOnlyTriggers(name));
  register(connection, plan, srsId);
  if (!embedded) addDomains(connection, plan);
  insert(connection, STYLES, {
    f_table_catalog: '',
    f_table_schema: '',
    f_table_name: name,
    f_geometry_column: type ? GEOMETRY : '',
    styleName: name,
    styleQML: styleOf({ purpose, family: familyOf(type), columns: columnsOf(plan), index }),
    useAsDefault: 1n,
  });
}
