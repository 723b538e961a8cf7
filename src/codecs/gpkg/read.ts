import { stat } from 'node:fs/promises';
import type { DataFile, Entry, Header, Reading, ReadOptions, RecordFilters } from '../../model/codec.js';
import { isAnonymous } from '../../model/feature.js';
import { refused, warning } from '../../model/problem.js';
import { ANGLE, ID, nameOfColumn, OWN_COLUMNS } from '../table/names.js';
import { firstBytes } from '../text/bytes.js';
import { type Catalogue, catalogueOf, type StoredTable } from './catalogue.js';
import { type FileHeader, fileHeaderOf, gapIn, LOG } from './completeness.js';
import { headerItem } from './conventions.js';
import { withLinks } from './links.js';
import { TableReader } from './read-table.js';
import { isLog } from './sniff.js';
import { UntrustedDatabase } from './untrusted.js';

const BATCH = { rows: 256, bytes: 1024 * 1024 };

const propertyOf = ({ ours }: StoredTable, column: string): string => (ours ? nameOfColumn(column) : column);

function headerOf(tables: readonly StoredTable[]): Header {
  const items = tables.flatMap((table) => {
    if (table.kind === undefined) return [];
    const columns = table.columns
      .filter(({ name }) => !table.ours || ![...OWN_COLUMNS, ANGLE].includes(name))
      .map(({ name, type }): [string, typeof type] => [propertyOf(table, name), type]);
    return [headerItem(table.kind, { geometry: table.geometry?.type, columns })];
  });
  return [...new Map(items)];
}

/**
 * A row that was added to a layer of ours has no ID yet, so a link to it can only give its row number. Returns what
 * such a number stands for: the ID that the row gets from its content. Undefined if there is no such row.
 */
function newRowIds(
  database: UntrustedDatabase,
  tables: readonly StoredTable[],
  options: ReadOptions,
): ((kind: string, id: string) => string) | undefined {
  const linked = new Set(tables.flatMap(({ columns }) => columns.flatMap(({ linksTo }) => linksTo ?? [])));
  const targets = tables.filter(
    ({ ours, kind, columns }) => ours && linked.has(kind ?? '') && columns.some(({ name }) => name === ID),
  );
  if (targets.length === 0) return undefined;
  const [ids, twins] = [options.scratch.table(), options.scratch.table()];
  let hasNewRows = false;
  for (const table of targets) {
    const reader = new TableReader(database, table, { ...options, report: () => {} }, twins);
    let found = false;
    for (const row of reader.scan.oneByOne(`ifnull(${ID}, '') = ''`)) {
      const feature = reader.read(row)?.feature;
      if (feature && isAnonymous(feature)) ids.set(`${table.kind}\0${reader.keyOf(row.cursor)}`, feature.id);
      found = true;
    }
    // A number that is also the ID of a row means that row.
    if (found) for (const id of reader.ids()) if (ids.get(`${table.kind}\0${id}`)) ids.set(`${table.kind}\0${id}`, id);
    hasNewRows ||= found;
  }
  return hasNewRows ? (kind, id) => ids.get(`${kind}\0${id}`) ?? id : undefined;
}

const sameId = (_kind: string, id: string): string => id;

async function* readEntries(
  file: DataFile,
  header: FileHeader,
  { tables, conversions, crs, unknownCrs }: Catalogue,
  options: ReadOptions,
): Reading['entries'] {
  const database = await UntrustedDatabase.open(file, header);
  try {
    const twins = options.scratch.table();
    const newIdOf = newRowIds(database, tables, options);
    let [batch, size]: [Entry[], number] = [[], 0];
    for (const table of tables) {
      const targets = new Map(
        table.columns.flatMap(({ name, linksTo }) => (linksTo ? [[propertyOf(table, name), linksTo]] : [])),
      );
      const conversion = conversions.get(table.name);
      // Where a link may lead to a new row, it depends on that row's content, and so no row with links is skipped.
      const usable = newIdOf && targets.size > 0 ? undefined : options.filters;
      const filters: RecordFilters | undefined =
        usable && ((layout) => usable(JSON.stringify(['gpkg', crs, unknownCrs, conversion?.from, layout])));
      const reader = new TableReader(database, table, options, twins, filters);
      for (const row of reader.scan.rows()) {
        let entry = reader.read(row);
        if (entry && conversion) entry = { ...entry, feature: conversion.convert(entry.feature) };
        if (entry && targets.size > 0)
          entry = { ...entry, feature: withLinks(entry.feature, targets, newIdOf ?? sameId) };
        if (entry) batch.push(entry);
        size += row.cursor.size;
        if (batch.length < BATCH.rows && size < BATCH.bytes) continue;
        if (batch.length > 0) yield batch;
        [batch, size] = [[], 0];
        await options.scratch.settle();
      }
    }
    if (batch.length > 0) yield batch;
  } finally {
    database.close();
  }
}

/** Refuses a file that is not all there. */
async function checkedHeader(file: DataFile, { report }: ReadOptions): Promise<FileHeader> {
  const place = { file: file.name };
  if (isLog(await firstBytes(file, 4))) throw refused('bad-gpkg.log-alone', {}, place);
  const header = await fileHeaderOf(file);
  const gap = await gapIn(header, (await stat(await file.localPath())).size, file.companions);
  if (gap || !header) throw refused(gap ?? 'truncated.gpkg', {}, place);
  if (header.logged && !file.companions.has(LOG)) report(warning('log-missing', {}, place));
  return header;
}

export async function readGeoPackage(file: DataFile, options: ReadOptions): Promise<Reading> {
  const header = await checkedHeader(file, options);
  const database = await UntrustedDatabase.open(file, header);
  let catalogue: Catalogue;
  try {
    catalogue = catalogueOf(database, options);
  } finally {
    database.close();
  }
  const { tables, metadata, crs, unknownCrs } = catalogue;
  return {
    header: headerOf(tables),
    role: metadata.role,
    transaction: metadata.transaction,
    crs,
    unknownCrs,
    lacksCoordinates: tables.every(({ geometry }) => !geometry),
    encoding: header.encoding,
    kinds: [...new Set(tables.flatMap(({ kinds }) => kinds))],
    rowNumbers: new Map(
      tables.flatMap(({ ours, name, rowNumbers }) => (rowNumbers && !ours ? [[name, rowNumbers]] : [])),
    ),
    entries: readEntries(file, header, catalogue, options),
  };
}
