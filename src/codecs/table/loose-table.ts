/**
 * A table that is a file of its own, and declares neither its kind nor its key. Both are told from its first rows, its
 * name, and what the hub has.
 */
import { basename } from 'node:path';
import type { Digest, Entry, KnownFeatures, ReadOptions } from '../../model/codec.js';
import { type Feature, type Ref, UNKNOWN_KIND, UNNAMED_GEOMETRY, type Value } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import { refused } from '../../model/problem.js';
import { cellText } from './column-survey.js';
import { type Members, type Node, Numeral } from './json.js';
import { ANGLE, ID, KIND, ROW_NUMBER } from './names.js';
import { type Row, readRow, type Table } from './read-row.js';
import { NO_ANGLES } from './returned-geometry.js';
import { type RowDigests, type RowFilter, rowFilter } from './row-filter.js';
import { idColumnOf, isFilled, isOurs, type TextRow, type TextTable } from './text-table.js';
import { FITS, instantOf } from './types.js';

/** What people and browsers add to a file's name: a date, a serial number, or the number of a copy. */
const VERSION_IN_NAME = /[-_ ]\d{3}[-_.\d]{0,20}$| ?\(\d+\)$/;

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

const dashed = (text: string): string => text.replace(/^(\d{4})\/(\d\d)\/(\d\d)/, '$1-$2-$3');

/**
 * GDAL saves a typed column in a spelling of its own: a boolean as 0 or 1, and a date or a time with slashes. These are
 * the ways back, for a property whose values in the hub all have such a type.
 */
const RESPELLINGS = {
  boolean: (text: string): string => (/^[01]$/.test(text) ? String(text === '1') : text),
  date: dashed,
  datetime: (text: string): string => (dashed(text) !== text && instantOf(dashed(text))) || text,
};
type RespelledType = keyof typeof RESPELLINGS;
const RESPELLED_TYPES = Object.keys(RESPELLINGS) as RespelledType[];
/** Each text that one of them changes has this form. */
const RESPELLABLE = /^(?:[01]$|\d{4}\/)/;

function respellableText(node: Node | undefined): string | undefined {
  const text = node instanceof Numeral ? node.text : node;
  return typeof text === 'string' && RESPELLABLE.test(text) ? text : undefined;
}

export interface LooseRow extends Pick<Row, 'line' | 'cells' | 'geometry' | 'multi'> {
  readonly digests: RowDigests | undefined;
}

/** Reads the rows of one such table. */
export class LooseTable {
  /** What the hub has of each row of the sample. */
  sampled: readonly (Feature | undefined)[] = [];
  /** Those features, and some more of the file's kinds. */
  examples: readonly Feature[] = [];
  private readonly context: { -readonly [K in keyof Table]: Table[K] };
  /** The kinds that rows have named so far, or else the file's. */
  private readonly kinds: Set<string>;
  private readonly lacksAngles: boolean;
  private readonly respellings = new Map<string, RespelledType>();

  private constructor(
    private readonly table: TextTable,
    private readonly options: ReadOptions,
    readonly idColumn: string | undefined,
    readonly sampledKinds: readonly string[],
  ) {
    const { report, scratch } = options;
    const ours = isOurs(table.columns);
    this.kinds = new Set(sampledKinds);
    this.context = {
      file: table.file.name,
      report,
      ours,
      kind: this.usualKind(),
      twins: scratch.table(),
      angles: true,
    };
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
      const type = RESPELLED_TYPES.find((one) => all.every(FITS[one]));
      if (type) table.respellings.set(name, type);
    }
    return table;
  }

  /** The kind of a row that names none. */
  private usualKind(): string | undefined {
    const [only, other] = this.kinds;
    if (other === undefined) return only;
    return this.options.editedCopy ? UNKNOWN_KIND : undefined;
  }

  /** The feature that a row means. Its ID is empty if the row has none. */
  refOf({ cells }: TextRow): Ref {
    const { columns } = this.table;
    const id = this.idColumn === undefined ? undefined : cells[columns.indexOf(this.idColumn)];
    return { kind: cells[columns.indexOf(KIND)] || (this.context.kind ?? ''), id: id ?? '' };
  }

  /** What the hub has of each row. */
  async known(rows: readonly TextRow[]): Promise<(Feature | undefined)[]> {
    return (await this.options.known?.find(rows.map((row) => this.refOf(row)))) ?? [];
  }

  /**
   * The filter for the table's rows, if the caller wants unchanged ones skipped. Call it before the first row is read.
   * @param layout What the format adds to the layout of `rowFilter`.
   * @param learned The same for what it has learned from the hub.
   */
  filter(layout: unknown, learned?: unknown): RowFilter | undefined {
    const { filters } = this.options;
    const { ours, kind } = this.context;
    const respellings = [...this.respellings].map(String).sort();
    const whole = [layout, this.table.columns, this.idColumn, kind, this.kinds.size < 2];
    return filters && rowFilter(filters, whole, ours ? [respellings, learned] : learned);
  }

  read({ line, cells, geometry, multi, digests }: LooseRow, types?: Table['types']): Entry | undefined {
    const { context } = this;
    const named = cells.get(KIND);
    if (typeof named === 'string' && isFilled(named) && this.kinds.size < 2 && !this.kinds.has(named)) {
      this.kinds.add(named);
      context.kind = this.usualKind();
    }
    // It is the row number of a GeoPackage that the file was saved from. We write a property of that name as `fid~2`.
    if (context.ours) cells.delete(ROW_NUMBER);
    const digest = digests && this.digestOf(cells, digests);
    for (const [name, type] of this.respellings) {
      const text = respellableText(cells.get(name));
      const respelled = text && RESPELLINGS[type](text);
      if (respelled && respelled !== text) cells.set(name, respelled);
    }
    context.types = types;
    const entry = readRow({ line, cells, geometry, multi, digest, idColumn: this.idColumn }, context);
    if (!entry || !this.lacksAngles || !takesAngle(entry.feature.geometries[0]?.[1])) return entry;
    const { feature } = entry;
    return { ...entry, feature: { ...feature, notes: [...(feature.notes ?? []), [NO_ANGLES, true]] } };
  }

  private digestOf(cells: Members, { plain, learned }: RowDigests): Digest | undefined {
    // Where the sample has one kind, a row that names another changes the meaning of those that name none.
    if (cells.has(KIND) && this.sampledKinds.length < 2 && cells.get(KIND) !== this.sampledKinds[0]) return undefined;
    if (this.context.ours) for (const node of cells.values()) if (respellableText(node)) return learned;
    return plain;
  }
}

/**
 * A row that changes only the columns which its file has. Its empty cells must have been given as empty texts, and an
 * empty geometry is spelled out here, so that they still clear what was there.
 */
export function asPartial(entry: Entry, fileHasGeometry: boolean): Entry {
  const { feature } = entry;
  if (!fileHasGeometry || feature.geometries.length > 0) return { partial: true, ...entry };
  return { partial: true, ...entry, feature: { ...feature, geometries: [[UNNAMED_GEOMETRY, []]] } };
}

/** An empty cell of a partial row removes its field. */
export function asRemoval(edit: FieldEdit): FieldEdit {
  return (edit.value as Value | Geometry | undefined)?.length === 0 ? { ...edit, value: undefined } : edit;
}

const takesAngle = (shapes: Geometry = []): boolean => shapes.some(({ type }) => type === 'point' || type === 'text');
