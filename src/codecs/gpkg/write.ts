import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { Entries, WriteOptions } from '../../model/codec.js';
import { epsgIn } from '../../model/crs.js';
import { nameInWkt, wktOf } from '../../model/crs-wkt.js';
import { type Feature, UNNAMED_GEOMETRY } from '../../model/feature.js';
import { error } from '../../model/problem.js';
import { type Layer, type Layout, layersOf } from '../table/layers.js';
import { CONTEXT_ID, nameOfColumn, TEXT } from '../table/names.js';
import { projectRow } from '../table/project.js';
import { folded, isSystemTable } from './catalogue.js';
import { type Connection, connect, disconnect, FILE } from './connection.js';
import { definitionsIn, METADATA_URI, type Metadata, type TableDefinition } from './conventions.js';
import { layerTypeNamed, layerTypeOf } from './layer-type.js';
import { LinkColumns } from './links.js';
import { STANDARD_TABLES } from './standard-tables.js';
import { insert, type TablePlan, writeLayer } from './write-layer.js';

const AREA = 'checkout_area';
const CONTEXT_SUFFIX = '_read_only';
const LAYOUT: Layout = { reserved: [CONTEXT_ID] };
const UNDEFINED_SRS = -1;
const WGS_84 = 4326;
/** SQLite's limit is 2,000, and reading needs a few besides those of the table. */
const MOST_COLUMNS = 1990;

/** Gives each layer a table name that SQLite accepts, and that is neither taken nor reserved. */
class TableNames {
  private readonly taken = new Set<string>();

  take(wanted: string): string {
    const base = isSystemTable(wanted) || /^(?:gpkg|rtree_)/i.test(wanted) ? `_${wanted}` : wanted;
    let name = base;
    for (let count = 2; this.taken.has(folded(name)); count++) name = `${base}~${count}`;
    this.taken.add(folded(name));
    return name;
  }
}

/** What a layer shows of its kind's table. */
function definitionOf({ columns, geometryTypes }: Layer): TableDefinition {
  return {
    geometry: layerTypeOf([...geometryTypes])?.toUpperCase(),
    columns: columns.filter(({ own }) => !own).map(({ name, type }) => [nameOfColumn(name), type]),
  };
}

async function* mapped(entries: Entries | undefined, map: (feature: Feature) => Feature, stamps: boolean): Entries {
  for await (const batch of entries ?? [])
    yield batch.map((entry) => ({ ...(stamps && entry), feature: map(entry.feature) }));
}

async function* areaEntries({ area, transaction }: WriteOptions): Entries {
  if (!area?.length) return;
  const outline: Feature = {
    kind: AREA,
    id: transaction ?? AREA,
    properties: [],
    geometries: [[UNNAMED_GEOMETRY, area]],
  };
  yield [{ feature: projectRow(outline, () => {}) }];
}

async function planTables(entries: Entries, options: WriteOptions, links: LinkColumns): Promise<TablePlan[]> {
  const flatten = (feature: Feature): Feature => links.flatten(feature);
  const context = await layersOf(mapped(options.context, flatten, false), options, LAYOUT);
  const area = await layersOf(areaEntries(options), options);
  // A kind of which nothing is lent gets an empty layer, so that new features of it can be drawn.
  const models = [...(await layersOf(mapped(options.examples, flatten, false), options, LAYOUT)), ...context];
  const labelled = new Set(
    models.filter(({ columns }) => columns.some(({ name }) => name === TEXT)).map(({ kind }) => kind),
  );
  const known = new Map([
    ...models.map((layer) => [layer.kind, definitionOf(layer)] as const),
    ...definitionsIn(options.header),
  ]);
  const declared = new Map([...known].map(([kind, { columns }]) => [kind, columns]));
  const data = await layersOf(mapped(entries, flatten, true), options, {
    ...LAYOUT,
    kinds: known.keys(),
    declared,
    labelled,
  });

  const names = new TableNames();
  const isReadOnlyFile = options.role === 'context' && !options.context;
  const plan = (layer: Layer, name: string, purpose: TablePlan['purpose'], embedded: boolean): TablePlan => {
    const before = embedded ? undefined : known.get(layer.kind)?.geometry;
    const own = layerTypeOf([...layer.geometryTypes]);
    const widest = layerTypeOf([...layer.geometryTypes, ...(before ? [layerTypeNamed(before)] : [])]);
    // Mixed surroundings are no reason to mix the layer that is edited.
    const type = options.transaction && widest === 'Geometry' ? (own ?? widest) : widest;
    return { layer, name: names.take(name), type, purpose, embedded };
  };
  return [
    ...data.map((layer) => plan(layer, layer.kind, isReadOnlyFile ? 'context' : 'data', false)),
    ...context.map((layer) => plan(layer, layer.kind + CONTEXT_SUFFIX, 'context', true)),
    ...area.map((layer) => plan(layer, AREA, 'area', true)),
  ];
}

function isWritable({ layer: { kind, columns } }: TablePlan, { report }: WriteOptions): boolean {
  const hasNul = columns.some(({ name }) => name.includes('\0'));
  if (hasNul) report(error('unwritable-character.gpkg', {}, { kind }));
  if (columns.length > MOST_COLUMNS) report(error('record-too-large.gpkg-columns', { limit: MOST_COLUMNS }, { kind }));
  return !hasNul && columns.length <= MOST_COLUMNS;
}

/** Returns the `srs_id` of the file's coordinates. The standard wants WGS 84 in every file. */
function addSystems(connection: Connection, crs: string | undefined): number {
  const code = crs?.startsWith('EPSG:') ? epsgIn(crs)?.code : undefined;
  for (const id of new Set([WGS_84, code ?? WGS_84])) {
    // Programs look a code up themselves, so a system that is not built in needs only a placeholder.
    const definition = wktOf(`EPSG:${id}`, 'ogc') ?? `LOCAL_CS["EPSG:${id}",AUTHORITY["EPSG","${id}"]]`;
    insert(connection, 'gpkg_spatial_ref_sys', {
      srs_name: nameInWkt(definition) ?? `EPSG:${id}`,
      srs_id: id,
      organization: 'EPSG',
      organization_coordsys_id: id,
      definition,
    });
  }
  return code ?? UNDEFINED_SRS;
}

function addMetadata(connection: Connection, metadata: Metadata): void {
  const row = {
    id: 1,
    md_standard_uri: METADATA_URI,
    mime_type: 'application/json',
    metadata: JSON.stringify(metadata),
  };
  insert(connection, 'gpkg_metadata', row);
  insert(connection, 'gpkg_metadata_reference', { reference_scope: 'geopackage', md_file_id: 1 });
}

/** SQLite cannot write to a stream, so the file is made in the scratch folder and then read from there. */
export async function* writeGeoPackage(entries: Entries, options: WriteOptions): AsyncIterable<Buffer> {
  const links = new LinkColumns();
  const plans = (await planTables(entries, options, links)).filter((plan) => isWritable(plan, options));
  const path = await options.scratch.file();
  const connection = connect(path, 'mode=rwc');
  try {
    connection.exec(
      `PRAGMA ${FILE}.journal_mode = OFF; PRAGMA ${FILE}.synchronous = OFF; PRAGMA ${FILE}.cache_size = -24000`,
    );
    connection.exec(`BEGIN; ${STANDARD_TABLES}`);
    const srsId = addSystems(connection, options.crs);
    addMetadata(connection, { role: options.role, transaction: options.transaction, links: links.list() });
    for (const [index, plan] of plans.entries()) await writeLayer(connection, plan, index, srsId);
  } finally {
    disconnect(connection);
  }
  yield* createReadStream(path);
  await rm(path);
}
