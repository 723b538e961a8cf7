/** The tables and triggers that OGC GeoPackage 1.3 prescribes, and the table in which QGIS keeps styles. */
import { GEOMETRY, ROW_NUMBER } from '../table/names.js';
import { FILE, inFile, quoted } from './connection.js';

/** "GPKG". */
const APPLICATION_ID = 0x47504b47;
const VERSION = 10300;
const NOW = "DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now'))";

export const STYLES = 'layer_styles';
export const extensionUrl = (name: string): string => `http://www.geopackage.org/spec130/#extension_${name}`;

export const STANDARD_TABLES = `
PRAGMA ${FILE}.application_id = ${APPLICATION_ID};
PRAGMA ${FILE}.user_version = ${VERSION};
CREATE TABLE ${FILE}.gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE ${FILE}.gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
  last_change ${NOW}, min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
  srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE ${FILE}.gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
CREATE TABLE ${FILE}.gpkg_extensions (
  table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
  UNIQUE (table_name, column_name, extension_name));
CREATE TABLE ${FILE}.gpkg_metadata (
  id INTEGER PRIMARY KEY NOT NULL, md_scope TEXT NOT NULL DEFAULT 'dataset', md_standard_uri TEXT NOT NULL,
  mime_type TEXT NOT NULL DEFAULT 'text/xml', metadata TEXT NOT NULL DEFAULT '');
CREATE TABLE ${FILE}.gpkg_metadata_reference (
  reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT, row_id_value INTEGER, timestamp ${NOW},
  md_file_id INTEGER NOT NULL REFERENCES gpkg_metadata (id), md_parent_id INTEGER REFERENCES gpkg_metadata (id));
CREATE TABLE ${FILE}.gpkg_data_columns (
  table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, description TEXT, mime_type TEXT,
  constraint_name TEXT, PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name));
CREATE TABLE ${FILE}.gpkg_data_column_constraints (
  constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC, min_is_inclusive BOOLEAN,
  max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, UNIQUE (constraint_name, constraint_type, value));
CREATE TABLE ${FILE}.${STYLES} (
  id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT,
  f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
  owner TEXT, ui TEXT, update_time ${NOW});
INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES ('${STYLES}', 'attributes', '${STYLES}');
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
INSERT INTO gpkg_extensions VALUES
  ('gpkg_metadata', NULL, 'gpkg_metadata', '${extensionUrl('metadata')}', 'read-write'),
  ('gpkg_metadata_reference', NULL, 'gpkg_metadata', '${extensionUrl('metadata')}', 'read-write'),
  ('gpkg_data_columns', NULL, 'gpkg_schema', '${extensionUrl('schema')}', 'read-write'),
  ('gpkg_data_column_constraints', NULL, 'gpkg_schema', '${extensionUrl('schema')}', 'read-write');
`;

export const indexName = (table: string): string => `rtree_${table}_${GEOMETRY}`;

/** They keep the spatial index up to date while the file is edited. They call functions that only a GIS has. */
export function indexTriggers(table: string): string {
  const index = quoted(indexName(table));
  const [old, fresh, shape] = [`OLD.${ROW_NUMBER}`, `NEW.${ROW_NUMBER}`, `NEW.${GEOMETRY}`];
  const drawn = `(${shape} NOTNULL AND NOT ST_IsEmpty(${shape}))`;
  const blank = `(${shape} ISNULL OR ST_IsEmpty(${shape}))`;
  const box = ['MinX', 'MaxX', 'MinY', 'MaxY'].map((edge) => `ST_${edge}(${shape})`).join(', ');
  const add = `INSERT OR REPLACE INTO ${index} VALUES (${fresh}, ${box});`;
  const remove = `DELETE FROM ${index} WHERE id = ${old};`;
  const triggers = [
    ['insert', 'INSERT', drawn, add],
    ['update1', `UPDATE OF ${GEOMETRY}`, `${old} = ${fresh} AND ${drawn}`, add],
    ['update2', `UPDATE OF ${GEOMETRY}`, `${old} = ${fresh} AND ${blank}`, remove],
    ['update3', 'UPDATE', `${old} != ${fresh} AND ${drawn}`, `${remove} ${add}`],
    ['update4', 'UPDATE', `${old} != ${fresh} AND ${blank}`, `DELETE FROM ${index} WHERE id IN (${old}, ${fresh});`],
    ['delete', 'DELETE', `OLD.${GEOMETRY} NOTNULL`, remove],
  ];
  return triggers
    .map(
      ([name, event, when, body]) =>
        `CREATE TRIGGER ${inFile(`${indexName(table)}_${name}`)} AFTER ${event} ON ${quoted(table)} WHEN ${when} BEGIN ${body} END;`,
    )
    .join('\n');
}

/** Readers pass over a read-only layer, so an edit there would be lost. These make every program refuse it. */
export function readOnlyTriggers(table: string): string {
  return ['INSERT', 'UPDATE', 'DELETE']
    .map(
      (event) =>
        `CREATE TRIGGER ${inFile(`${table}_no_${event.toLowerCase()}`)} BEFORE ${event} ON ${quoted(table)} BEGIN SELECT RAISE(ABORT, 'This layer is read-only.'); END;`,
    )
    .join('\n');
}
