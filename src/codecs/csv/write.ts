import { stringify } from 'csv-stringify/sync';
import type { Entries, WriteOptions } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import { formatDecimal } from '../../model/number.js';
import { figureOf } from '../table/figure.js';
import { memberText, tryJson } from '../table/json.js';
import { namedLayers } from '../table/layer-files.js';
import type { Layer, LayerRow } from '../table/layers.js';
import { ID, KIND, SPELLING } from '../table/names.js';
import { wktOf } from '../table/wkt.js';
import { escapeFormula } from '../text/formulas.js';
import { zipOf } from '../text/zip.js';
import { geometryNames, HEIGHT, WKT } from './geometry-columns.js';
import { axisOf, type CsvSettings, DELIMITERS } from './settings.js';
import { mayBeConverted } from './spreadsheet.js';

/** Without it, Excel reads a file in the computer's code page. */
const BYTE_ORDER_MARK = '\ufeff';

interface GeometryCells {
  readonly names: readonly string[];
  of(feature: Feature): string[];
}

const NO_GEOMETRY: GeometryCells = { names: [], of: () => [] };

const withSign = (number: string, { decimal }: CsvSettings): string =>
  decimal === 'comma' ? number.replace('.', ',') : number;

/** Points go into columns of coordinates if the agreement names those. Anything else is well-known text. */
function geometryCells({ geometryTypes, heights }: Layer, settings: CsvSettings): GeometryCells {
  const { east, north, height, geometry = WKT } = settings;
  if (!east || !north || [...geometryTypes].some((type) => type !== 'Point')) {
    const of = (feature: Feature): string[] => {
      const figure = figureOf(feature);
      return [figure ? wktOf(figure) : ''];
    };
    return { names: [geometry], of };
  }
  const axes = [east, north, ...(height || heights !== 'none' ? [height ?? HEIGHT] : [])].map(axisOf);
  const of = (feature: Feature): string[] => {
    const figure = figureOf(feature);
    const at = figure && 'positions' in figure ? figure.positions[0] : undefined;
    return axes.map(({ sign }, i) => {
      const value = [at?.x, at?.y, at?.z][i];
      return value === undefined ? '' : withSign(formatDecimal(sign * value + 0), settings);
    });
  };
  return { names: axes.map(({ name }) => name), of };
}

const isKeyAtRisk = ({ kind, id }: Feature): boolean => mayBeConverted(id) || mayBeConverted(kind);

/**
 * A row cannot be compared with what was sent until it is identified. So `_spelling` also repeats a kind or an ID that a
 * spreadsheet would spoil, and a key that has the ID's value.
 */
function spellingFor({ feature, cells }: LayerRow, names: readonly string[]): string {
  const given = cells[names.indexOf(SPELLING)] ?? '';
  if (!isKeyAtRisk(feature)) return given;
  const spelled = tryJson(`{${given}}`);
  const members = names.flatMap((name, i) => {
    const cell = cells[i] ?? '';
    const isKey = name === ID || name === KIND || cell === feature.id;
    return isKey && mayBeConverted(cell) && !(spelled instanceof Map && spelled.has(name))
      ? memberText(name, JSON.stringify(cell))
      : [];
  });
  return [given, ...members].filter(Boolean).join(',');
}

async function* csvChunks(
  layer: Layer,
  geometry: GeometryCells,
  spellsKeys: boolean,
  settings: CsvSettings,
): AsyncIterable<Buffer> {
  // Blanks cannot separate cells that may be empty, so they are only read.
  const delimiter = settings.delimiter === 'space' ? '\t' : DELIMITERS[settings.delimiter ?? 'semicolon'];
  const lines = (rows: readonly (readonly string[])[]): string =>
    stringify(
      rows.map((cells) => cells.map(escapeFormula)),
      { delimiter, record_delimiter: '\r\n', quoted_match: /[\r\n,;\t]/ },
    );
  const names = layer.columns.map(({ name }) => name);
  if (spellsKeys && !names.includes(SPELLING)) names.push(SPELLING);
  const cellsOf = (row: LayerRow): string[] =>
    names.map((name, i) => {
      if (name === SPELLING) return spellingFor(row, names);
      return layer.columns[i]?.type === 'real' ? withSign(row.cells[i] ?? '', settings) : (row.cells[i] ?? '');
    });
  // The geometry comes last: it is long, and a file that is cut inside it is noticed.
  yield Buffer.from(BYTE_ORDER_MARK + lines([[...names, ...geometry.names]]));
  for await (const rows of layer.rows())
    yield Buffer.from(lines(rows.map((row) => [...cellsOf(row), ...geometry.of(row.feature)])));
}

/** One kind is one file. Several are a zip with a file for each. */
export async function* writeCsv(entries: Entries, settings: CsvSettings, options: WriteOptions): AsyncIterable<Buffer> {
  const [spelled, drawn] = [new Set<string>(), new Set<string>()];
  const layers = await namedLayers(entries, options, { reserved: geometryNames(settings) }, ({ feature, earlier }) => {
    if (isKeyAtRisk(feature)) spelled.add(feature.kind);
    // An update that removes a geometry needs an empty cell for it.
    if (feature.geometries.length > 0 || earlier?.at(-1)?.geometries.length) drawn.add(feature.kind);
  });
  const dialect: CsvSettings = options.extension === '.tsv' ? { ...settings, delimiter: 'tab' } : settings;
  const files = layers.map((layer) => {
    const geometry = drawn.has(layer.kind) ? geometryCells(layer, settings) : NO_GEOMETRY;
    return { name: `${layer.stem}.csv`, chunks: csvChunks(layer, geometry, spelled.has(layer.kind), dialect) };
  });
  const [only] = files;
  // An extension means that the user has named the file, and that name decides.
  const isPlain = files.length === 1 && (!settings.zip || options.extension !== undefined);
  yield* only && isPlain ? only.chunks : zipOf(files);
}
