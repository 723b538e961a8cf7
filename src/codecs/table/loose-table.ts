/**
 * A table that is a file of its own, and declares neither its kind nor its key. Both are told from its first rows, its
 * name, and what the hub has.
 */
import { basename } from 'node:path';
import type { Entry, KnownFeatures, ReadOptions, Source } from '../../model/codec.js';
import { type Feature, type Ref, UNKNOWN_KIND, UNNAMED_GEOMETRY, type Value } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import { refused, warning } from '../../model/problem.js';
import { once } from '../text/bytes.js';
import { cellText } from './column-survey.js';
import { Numeral } from './json.js';
import { ANGLE, ID, KIND, ROW_NUMBER } from './names.js';
import { type Row, readRow, type Table } from './read-row.js';
import { NO_ANGLES } from './returned-geometry.js';
import { FITS, instantOf } from './types.js';

/** How many rows at the start of a file are looked at before any is handed on. */
export const SAMPLE_ROWS = 2000;

/** What people and browsers add to a file's name: a date, a serial number, or the number of a copy. */
const VERSION_IN_NAME = /[-_ ]\d{3}[-_.\d]{0,20}$| ?\(\d+\)$/;

export interface TextRow {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface TextTable {
  readonly file: Source;
  readonly columns: readonly string[];
  /** The first `SAMPLE_ROWS` rows. */
  readonly sample: readonly TextRow[];
  rows(): AsyncIterable<readonly TextRow[]>;
  /** The kind, where something other than the file's name gives it. */
  readonly kind?: string;
  /** The column that the agreement names as the ID. */
  readonly idColumn?: string;
}

const isFilled = (cell: string | undefined): cell is string => cell !== undefined && cell.trim() !== '';

export const isOurs = (columns: readonly string[]): boolean => columns.includes(ID) || columns.includes(KIND);

/** 53 bits, which a double holds exactly. */
function hashOf(text: string): number {
  let [low, high] = [0x811c9dc5, text.length];
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x01000193);
    high = Math.imul((high ^ (high >>> 15)) + text.charCodeAt(i), 0x85ebca6b);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/**
 * The line of the first row that repeats a value in a column. Only a hash of each value is kept, which takes a fraction
 * of the memory of a scratch table. The values themselves are compared only where two hashes are equal.
 */
async function firstRepeat(table: TextTable, place: number, { scratch }: ReadOptions): Promise<number | undefined> {
  let hashes = new Float64Array(SAMPLE_ROWS);
  let count = 0;
  for await (const rows of table.rows()) {
    if (count + rows.length > hashes.length) {
      const larger = new Float64Array(2 * (count + rows.length));
      larger.set(hashes);
      hashes = larger;
    }
    for (const { cells } of rows) if (isFilled(cells[place])) hashes[count++] = hashOf(cells[place]);
  }
  const sorted = hashes.subarray(0, count).sort();
  const shared = new Set(sorted.filter((hash, i) => hash === sorted[i - 1]));
  const seen = scratch.table();
  for await (const rows of shared.size > 0 ? table.rows() : []) {
    for (const { line, cells } of rows) {
      const id = cells[place];
      if (isFilled(id) && shared.has(hashOf(id)) && seen.add(id, '') !== undefined) return line;
    }
    await scratch.settle();
  }
  return undefined;
}

/** Without `_id`, a column `id` gives the IDs, unless it repeats a value. ArcGIS fills its column `Id` with zeros. */
async function idColumnOf(table: TextTable, options: ReadOptions): Promise<string | undefined> {
  const { file, columns } = table;
  if (columns.includes(ID)) return ID;
  const place = columns.findIndex((name) => name.toLowerCase() === 'id');
  const column = columns[place];
  if (table.idColumn !== undefined || column === undefined) return table.idColumn;
  const line = await once(file, `repeat in ${place}`, () => firstRepeat(table, place, options));
  if (line === undefined) return column;
  options.report(warning('duplicate-key.column', { column }, { file: file.name, line }));
  return undefined;
}

/**
 * For a file with our IDs but no kinds, whose name is no kind either: the kind that has the most of its IDs, and of
 * several such the one that has the most of its columns.
 */
async function kindByContent(
  { file, columns }: TextTable,
  ids: readonly string[],
  known: KnownFeatures,
): Promise<string> {
  const scores: [string, number][] = [];
  for (const kind of await known.kinds()) {
    const found = (await known.find(ids.map((id) => ({ kind, id })))).filter(Boolean).length;
    const names = new Set((await known.sample(kind)).flatMap(({ properties }) => properties.map(([name]) => name)));
    scores.push([kind, found + columns.filter((column) => names.has(column)).length / columns.length]);
  }
  const [best, next] = scores.sort((a, b) => b[1] - a[1]);
  if (best && (!next || best[1] > next[1])) return best[0];
  throw refused('missing-kind.file', { column: KIND }, { file: file.name });
}

async function kindOfFile(table: TextTable, known: KnownFeatures | undefined): Promise<string> {
  const { file, columns, sample } = table;
  const stem = basename(file.name).replace(/(?<=.)\.\w+(?:\.gz)?$/i, '');
  const kinds = (await known?.kinds()) ?? [];
  const named = [stem, stem.replace(VERSION_IN_NAME, '')].find((name) => kinds.includes(name));
  if (named !== undefined || !known || kinds.length === 0 || !columns.includes(ID)) return named ?? stem;
  const ids = sample.map(({ cells }) => cells[columns.indexOf(ID)]).filter(isFilled);
  // A file of ours with only new rows has neither IDs nor kinds in it, but still the columns of its kind.
  const isTold = ids.length > 0 || (sample.length > 0 && columns.includes(KIND));
  return isTold ? kindByContent(table, ids.slice(0, 100), known) : stem;
}

/** The kinds that the first rows name, or else the file's. */
export async function kindsOf(table: TextTable, { known, kind }: ReadOptions): Promise<string[]> {
  const place = table.columns.indexOf(KIND);
  const named = new Set(table.sample.map(({ cells }) => cells[place]).filter(isFilled));
  return named.size > 0 ? [...named] : [table.kind ?? kind ?? (await kindOfFile(table, known))];
}

/**
 * GDAL saves a typed column in a spelling of its own: a boolean as 0 or 1, and a date or a time with slashes. Gives the
 * way back for a property whose values in the hub all have such a type.
 */
function respellingFor(values: readonly string[]): ((text: string) => string) | undefined {
  const dashed = (text: string): string => text.replace(/^(\d{4})\/(\d\d)\/(\d\d)/, '$1-$2-$3');
  if (values.every(FITS.boolean)) return (text) => (/^[01]$/.test(text) ? String(text === '1') : text);
  if (values.every(FITS.date)) return dashed;
  if (values.every(FITS.datetime)) return (text) => (dashed(text) !== text && instantOf(dashed(text))) || text;
  return undefined;
}

/** Reads the rows of one such table. */
export class LooseTable {
  /** What the hub has of each row of the sample. */
  sampled: readonly (Feature | undefined)[] = [];
  /** Those features, and some more of the file's kinds. */
  examples: readonly Feature[] = [];
  private readonly context: Table;
  /** The kinds that rows have named so far, or else the file's. */
  private readonly kinds: Set<string>;
  private readonly lacksAngles: boolean;
  private readonly respellings = new Map<string, (text: string) => string>();

  private constructor(
    private readonly table: TextTable,
    private readonly options: ReadOptions,
    readonly idColumn: string | undefined,
    readonly sampledKinds: readonly string[],
  ) {
    const { report, scratch } = options;
    const ours = isOurs(table.columns);
    this.context = { file: table.file.name, report, ours, kind: undefined, twins: scratch.table(), angles: true };
    this.kinds = new Set(sampledKinds);
    this.lacksAngles = ours && !table.columns.includes(ANGLE);
  }

  /** @param kinds What `kindsOf` gave. */
  static async of(text: TextTable, kinds: readonly string[], options: ReadOptions): Promise<LooseTable> {
    const table = new LooseTable(text, options, await idColumnOf(text, options), kinds);
    table.sampled = await table.known(text.sample);
    const examples = table.sampled.filter((feature) => feature !== undefined);
    for (const kind of kinds) examples.push(...((await options.known?.sample(kind)) ?? []));
    table.examples = examples;
    const values = new Map<string, string[]>();
    for (const [name, value] of table.context.ours ? examples.flatMap(({ properties }) => properties) : [])
      if (value !== '' && !values.get(name)?.push(cellText(value))) values.set(name, [cellText(value)]);
    for (const [name, all] of values) {
      const respelling = respellingFor(all);
      if (respelling) table.respellings.set(name, respelling);
    }
    return table;
  }

  /** The kind of a row that names none. */
  private get usualKind(): string | undefined {
    const [only, other] = this.kinds;
    if (other === undefined) return only;
    return this.options.editedCopy ? UNKNOWN_KIND : undefined;
  }

  /** The feature that a row means. Its ID is empty if the row has none. */
  refOf({ cells }: TextRow): Ref {
    const { columns } = this.table;
    const id = this.idColumn === undefined ? undefined : cells[columns.indexOf(this.idColumn)];
    return { kind: cells[columns.indexOf(KIND)] || (this.usualKind ?? ''), id: id ?? '' };
  }

  /** What the hub has of each row. */
  async known(rows: readonly TextRow[]): Promise<(Feature | undefined)[]> {
    return (await this.options.known?.find(rows.map((row) => this.refOf(row)))) ?? [];
  }

  read(row: Omit<Row, 'idColumn' | 'notes'>, types?: Table['types']): Entry | undefined {
    const named = row.cells.get(KIND);
    if (typeof named === 'string' && isFilled(named) && this.kinds.size < 2) this.kinds.add(named);
    // It is the row number of a GeoPackage that the file was saved from. We write a property of that name as `fid~2`.
    if (this.context.ours) row.cells.delete(ROW_NUMBER);
    for (const [name, respell] of this.respellings) {
      const node = row.cells.get(name);
      const text = node instanceof Numeral ? node.text : node;
      if (typeof text === 'string' && respell(text) !== text) row.cells.set(name, respell(text));
    }
    const entry = readRow({ ...row, idColumn: this.idColumn }, { ...this.context, kind: this.usualKind, types });
    if (!entry || !this.lacksAngles || !takesAngle(entry.feature.geometries[0]?.[1])) return entry;
    const { feature } = entry;
    return { ...entry, feature: { ...feature, notes: [...(feature.notes ?? []), [NO_ANGLES, true]] } };
  }
}

/**
 * A row that changes only the columns which its file has. Its empty cells must have been given as empty texts, and an
 * empty geometry is spelled out here, so that they still clear what was there.
 */
export function asPartial(entry: Entry, fileHasGeometry: boolean): Entry {
  const { feature } = entry;
  if (!fileHasGeometry || feature.geometries.length > 0) return { ...entry, partial: true };
  return { ...entry, feature: { ...feature, geometries: [[UNNAMED_GEOMETRY, []]] }, partial: true };
}

/** An empty cell of a partial row removes its field. */
export function asRemoval(edit: FieldEdit): FieldEdit {
  return (edit.value as Value | Geometry | undefined)?.length === 0 ? { ...edit, value: undefined } : edit;
}

const takesAngle = (shapes: Geometry = []): boolean => shapes.some(({ type }) => type === 'point' || type === 'text');
