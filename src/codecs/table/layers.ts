/**
 * A format with a fixed set of columns must know them all before it writes the first row. So the entries are first put
 * aside in a scratch file, layer by layer, while their columns and geometries are surveyed.
 */
import type { ColumnRule, Entries, Entry, WriteOptions } from '../../model/codec.js';
import { extentOf, shapesOf } from '../../model/extent.js';
import { type Feature, type Value, valueFrom } from '../../model/feature.js';
import { type Box, joinBoxes, type Position, type Vertex } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { isLettering } from '../../model/lettering.js';
import { formatDecimal } from '../../model/number.js';
import { error, type Report } from '../../model/problem.js';
import { mapShape } from '../../model/vertices.js';
import { type Column, ColumnSurvey, cellText, nodeIn } from './column-survey.js';
import { type FigureType, figureOf, hasHeights, hasMeasures } from './figure.js';
import type { Node } from './json.js';
import { degreesOf, isLabel } from './lettering.js';
import { ANGLE, CHANGE, Columns, ID, KIND, NOTES, rowNumberOf, SPELLING, STAMP, TEXT } from './names.js';
import { someVertex } from './simple.js';
import { isPlain, spellingOf } from './spelling.js';
import { Spool, type SpoolList } from './spool.js';
import { type ColumnType, FITS } from './types.js';
import { checkKey, noted, ownCells } from './write-row.js';

export type { Column };

export interface LayerRow {
  readonly feature: Feature;
  /** One for each column, in the spelling of `FITS`. A list is spelled as by GDAL, (2:a,b). */
  readonly cells: readonly (string | undefined)[];
}

/** How many of a layer's geometries have something. */
export type Presence = 'none' | 'some' | 'all';

const presenceIn = (seen: ReadonlySet<boolean>): Presence =>
  !seen.has(true) ? 'none' : seen.has(false) ? 'some' : 'all';

export interface Layer {
  readonly kind: string;
  /** What `groupOf` gave for its features. */
  readonly group: string;
  readonly count: number;
  readonly extent: Box | undefined;
  readonly geometryTypes: ReadonlySet<FigureType>;
  readonly heights: Presence;
  readonly measures: Presence;
  /** The highest of its IDs that could be a row number, or 0. */
  readonly highestNumber: number;
  /** `_id`, the properties, and then those of our other columns that are needed. `_kind` always is. */
  readonly columns: readonly Column[];
  rows(): AsyncIterable<readonly LayerRow[]>;
}

export interface Layout {
  /** Splits a kind into several layers. */
  groupOf?(feature: Feature): string;
  /** Names of columns that the format uses itself. A property of such a name gets a number. */
  readonly reserved?: readonly string[];
  /** Kinds that get a layer even if they have no features. */
  readonly kinds?: Iterable<string>;
  /** The kinds that get the columns of a label even if they have no features. */
  readonly labelled?: ReadonlySet<string>;
  /** By kind, the properties that get a column even if no feature has them, in this order and with these types. */
  readonly declared?: ReadonlyMap<string, Named<ColumnType>>;
}

const LAST_COLUMNS = [TEXT, ANGLE, CHANGE, KIND, STAMP];

/** The type that a property had in the file that it came from. */
function sourceType(feature: Feature, name: string, value: Value): ColumnType | undefined {
  if (!feature.notes) return undefined;
  for (const pair of noted<[string, ColumnType]>(feature, NOTES.types))
    if (Array.isArray(pair) && pair[0] === name) return pair[1];
  if (typeof value !== 'string' || !noted<string>(feature, NOTES.typed).includes(name)) return undefined;
  return FITS.integer(value) ? 'integer' : FITS.real(value) ? 'real' : FITS.boolean(value) ? 'boolean' : 'text';
}

function ownCellsWithAngle(entry: Entry): [string, Value][] {
  const [cells, shapes] = [ownCells(entry), shapesOf(entry.feature)];
  if (shapes.some(degreesOf)) cells.push([ANGLE, valueFrom(shapes.map(degreesOf).map(formatDecimal))]);
  return cells;
}

const isNotFinite = ({ x, y, z = 0 }: Position): boolean => !Number.isFinite(x + y + z);
const isSuspect = (vertex: Vertex): boolean => isNotFinite(vertex) || vertex.join !== undefined;

function checkNumbers(feature: Feature, report: Report): void {
  const shapes = shapesOf(feature);
  // `mapShape` also reaches labels and the middles of arcs, but it copies each shape.
  if (!shapes.some(isLettering) && !someVertex(shapes, isSuspect)) return;
  for (const shape of shapes) {
    mapShape(shape, (vertex) => {
      const wrong = [vertex.x, vertex.y, vertex.z ?? 0].find((value) => !Number.isFinite(value));
      if (wrong !== undefined) report(error('unwritable-number.not-finite', { value: String(wrong) }, feature));
      return vertex;
    });
  }
}

class LayerSurvey {
  private readonly names: Columns;
  private readonly own = new Map([ID, KIND].map((name) => [name, new ColumnSurvey(name, true)]));
  private readonly properties = new Map<string, ColumnSurvey>();
  /** The columns that need `_spelling` as texts, and those that need it if they turn out to hold numbers. */
  private readonly respelled = { text: new Set<string>(), real: new Set<string>() };
  private spellingWidth = 0;
  private readonly geometryTypes = new Set<FigureType>();
  private readonly heights = new Set<boolean>();
  private readonly measures = new Set<boolean>();
  private highestNumber = 0;
  private extent: Box | undefined;
  private count = 0;

  constructor(
    private readonly kind: string,
    private readonly group: string,
    private readonly spool: SpoolList<Entry>,
    private readonly rules: ReadonlyMap<string, ColumnRule>,
    { reserved = [], declared, labelled }: Layout,
  ) {
    this.names = new Columns([ANGLE, '', ...reserved]);
    for (const [name, type] of declared?.get(kind) ?? []) this.property(name, type);
    if (labelled?.has(kind)) for (const name of [TEXT, ANGLE]) this.ownColumn(name);
  }

  add(entry: Entry): void {
    const { feature, mark, stamp } = entry;
    const odd: [string, Node][] = [];
    const see = (survey: ColumnSurvey, value: Value, claimed?: ColumnType): void => {
      survey.add(value, claimed);
      const isPlainText = isPlain(nodeIn('text', value));
      const type = survey.mayBeReal && isPlainText && value !== '' ? 'real' : 'text';
      if (type === 'text' ? isPlainText : isPlain(nodeIn(type, value))) return;
      this.respelled[type].add(survey.name);
      odd.push([survey.name, nodeIn(type, value)]);
    };
    for (const [name, value] of ownCellsWithAngle(entry)) see(this.ownColumn(name), value);
    // Labels that are all level can still be turned.
    if (isLabel(feature)) this.ownColumn(ANGLE);
    for (const [name, value] of feature.properties) see(this.property(name), value, sourceType(feature, name, value));
    if (odd.length > 0) this.spellingWidth = Math.max(this.spellingWidth, Buffer.byteLength(spellingOf(odd)));

    const figure = figureOf(feature);
    if (figure) {
      this.geometryTypes.add(figure.type);
      this.heights.add(hasHeights(figure));
      this.measures.add(hasMeasures(figure));
      this.extent = joinBoxes(this.extent, extentOf(feature));
    }
    this.highestNumber = Math.max(this.highestNumber, rowNumberOf(feature.id) ?? 0);
    this.count++;
    this.spool.add({ feature, mark, stamp });
  }

  finish(): Layer {
    for (const name of this.rules.keys()) this.property(name);
    const surveys = [this.own.get(ID), ...this.properties.values(), ...LAST_COLUMNS.map((name) => this.own.get(name))];
    const columns = surveys.flatMap((survey) => survey?.column() ?? []);
    const { text, real } = this.respelled;
    if (text.size > 0 || columns.some(({ name, type }) => real.has(name) && (type === 'real' || type === 'integer'))) {
      columns.push({ name: SPELLING, own: true, type: 'text', width: this.spellingWidth, decimals: 0 });
    }
    const { kind, group, count, extent, geometryTypes, highestNumber } = this;
    const [heights, measures] = [presenceIn(this.heights), presenceIn(this.measures)];
    const rows = (): AsyncIterable<readonly LayerRow[]> => this.rows(columns);
    return { kind, group, count, extent, geometryTypes, heights, measures, highestNumber, columns, rows };
  }

  private ownColumn(name: string): ColumnSurvey {
    const survey = this.own.get(name) ?? new ColumnSurvey(name, true, {}, name === ANGLE ? 'real' : undefined);
    this.own.set(name, survey);
    return survey;
  }

  private property(name: string, declared?: ColumnType): ColumnSurvey {
    let survey = this.properties.get(name);
    if (!survey) {
      survey = new ColumnSurvey(this.names.of(name), false, this.rules.get(name), declared);
      this.properties.set(name, survey);
    }
    return survey;
  }

  private async *rows(columns: readonly Column[]): AsyncIterable<readonly LayerRow[]> {
    const places = new Map(columns.map(({ name }, i) => [name, i]));
    const spelling = places.get(SPELLING);
    const rowOf = (entry: Entry): LayerRow => {
      const cells = new Array<string | undefined>(columns.length).fill(undefined);
      const nodes: [string, Node][] = [];
      const put = (name: string, value: Value): void => {
        const place = places.get(name) as number;
        if (value === '') return;
        cells[place] = cellText(value);
        if (spelling !== undefined) nodes.push([name, nodeIn((columns[place] as Column).type, value)]);
      };
      for (const [name, value] of ownCellsWithAngle(entry)) put(name, value);
      for (const [name, value] of entry.feature.properties) put(this.names.of(name), value);
      if (spelling !== undefined) cells[spelling] = spellingOf(nodes) || undefined;
      return { feature: entry.feature, cells };
    };
    for await (const entries of this.spool.batches()) yield entries.map(rowOf);
  }
}

/** Takes features that `projectRow` made. The layers come in the order of their first features. */
export async function layersOf(
  entries: Entries,
  { scratch, report, columns }: Pick<WriteOptions, 'scratch' | 'report' | 'columns'>,
  layout: Layout = {},
): Promise<Layer[]> {
  const { groupOf, kinds = [] } = layout;
  const spool = new Spool(scratch);
  const surveys = new Map<string, Map<string, LayerSurvey>>();
  const surveyFor = (kind: string, group: string): LayerSurvey => {
    const groups = surveys.get(kind) ?? new Map<string, LayerSurvey>();
    const survey =
      groups.get(group) ?? new LayerSurvey(kind, group, spool.list(), columns?.get(kind) ?? new Map(), layout);
    surveys.set(kind, groups.set(group, survey));
    return survey;
  };
  for await (const batch of entries) {
    for (const entry of batch) {
      const { feature } = entry;
      checkKey(feature, 'unwritable-key.table', report);
      checkNumbers(feature, report);
      surveyFor(feature.kind, groupOf?.(feature) ?? '').add(entry);
    }
    await spool.settle();
  }
  for (const kind of kinds) if (!surveys.has(kind)) surveyFor(kind, '');
  return [...surveys.values()].flatMap((groups) => [...groups.values()].map((survey) => survey.finish()));
}
