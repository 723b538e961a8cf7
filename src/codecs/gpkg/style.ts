/** The style of a layer in QGIS's own language, QML: how it is drawn and labelled, and what its form shows. */
import type { Column } from '../table/layers.js';
import { ANGLE, CHANGE, CONTEXT_ID, ID, KIND, ROW_NUMBER, SPELLING, STAMP, TEXT } from '../table/names.js';
import type { Family } from './layer-type.js';

/** What a layer is for: the data itself, the read-only surroundings of a check-out, or the outline of its area. */
export type Purpose = 'data' | 'context' | 'area';

export interface Styled {
  readonly purpose: Purpose;
  /** Undefined for a table, and for a layer of mixed types, which QGIS draws in its own way. */
  readonly family: Family | undefined;
  readonly columns: readonly Column[];
  /** The layer's place in the file, which picks its colour. */
  readonly index: number;
}

/** Okabe and Ito's colours, which colour-blind people can tell apart. */
const COLOURS = ['0,114,178', '213,94,0', '0,158,115', '204,121,167', '230,159,0', '86,180,233'];
const GREY = '150,150,150';
const AREA_COLOUR = '120,40,160';
const HIDDEN = [KIND, STAMP, SPELLING];
const READ_ONLY = [...HIDDEN, ROW_NUMBER, ID, CONTEXT_ID];
/** What stands for NULL in a drop-down list of QGIS. */
const NO_VALUE = '{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}';

const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\ufffe\uffff&<>"]/gu, (character) =>
    /[\t\n\r&<>"]/.test(character) ? `&#${character.charCodeAt(0)};` : '\ufffd',
  );

function element(name: string, attributes: Record<string, string | number> = {}, ...content: string[]): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(String(value))}"`);
  return `<${name}${pairs.join('')}>${content.join('')}</${name}>`;
}

const option = (name: string, value: string | number, type = 'QString'): string =>
  element('Option', { name, type, value });
const map = (name: string | undefined, ...items: string[]): string =>
  element('Option', { type: 'Map', ...(name && { name }) }, ...items);

/** Sets a property from `_angle`. QGIS turns clockwise. */
function turnedBy(property: string): string {
  const rule = map(
    property,
    option('active', 'true', 'bool'),
    option('expression', `-"${ANGLE}"`),
    option('type', 3, 'int'),
  );
  return map(undefined, map('properties', rule), option('type', 'collection'));
}

const has = (columns: readonly Column[], column: string): boolean => columns.some(({ name }) => name === column);

function renderer({ purpose, family, columns, index }: Styled): string {
  if (!family) return '';
  const colour = purpose === 'data' ? COLOURS[index % COLOURS.length] : purpose === 'area' ? AREA_COLOUR : GREY;
  // The anchor of a label is drawn small, so that it is not taken for an object.
  const [solid, width] = [`${colour},255`, has(columns, TEXT) ? 0.25 : purpose === 'context' ? 0.35 : 0.7];
  const outline = {
    outline_color: solid,
    outline_width: width * 0.7,
    outline_style: purpose === 'area' ? 'dash' : 'solid',
  };
  const [type, painter, settings] = {
    point: [
      'marker',
      'SimpleMarker',
      { color: solid, outline_color: '255,255,255,255', size: 4 * width + 0.4 },
    ] as const,
    line: ['line', 'SimpleLine', { line_color: solid, line_width: width, capstyle: 'round' }] as const,
    area: ['fill', 'SimpleFill', { color: `${colour},${purpose === 'area' ? 0 : 50}`, ...outline }] as const,
  }[family];
  const options = map(undefined, ...Object.entries(settings).map(([name, value]) => option(name, value)));
  const symbol = element(
    'symbol',
    { type, name: 0, alpha: 1 },
    element('layer', { class: painter, enabled: 1 }, options),
  );
  return element('renderer-v2', { type: 'singleSymbol' }, element('symbols', {}, symbol));
}

function labels({ purpose, family, columns }: Styled): string {
  if (!has(columns, TEXT)) return '';
  const textColor = `${purpose === 'data' ? '30,30,30' : GREY},255`;
  const settings = [
    element(
      'text-style',
      { fieldName: TEXT, fontSize: 9, textColor },
      element('text-buffer', { bufferDraw: 1, bufferSize: 0.8 }),
    ),
    // Placement 2 is along a line, and 1 is at a point. Quadrant 2 is above it and to the right.
    element('placement', family === 'line' ? { placement: 2, placementFlags: 10 } : { placement: 1, quadOffset: 2 }),
    element('rendering', { drawLabels: 1, upsidedownLabels: 1 }),
    has(columns, ANGLE) ? element('dd_properties', {}, turnedBy('LabelRotation')) : '',
  ];
  return element('labeling', { type: 'simple' }, element('settings', {}, ...settings));
}

function widget({ name, values: allowed, required }: Column): string {
  const values = name === CHANGE ? ['insert', 'update', 'delete'] : allowed;
  if (HIDDEN.includes(name)) return element('field', { name }, element('editWidget', { type: 'Hidden' }));
  if (!values) return '';
  const choices = [...(required ? [] : [option('(none)', NO_VALUE)]), ...values.map((value) => option(value, value))];
  const list = element('Option', { name: 'map', type: 'List' }, ...choices.map((choice) => map(undefined, choice)));
  return element(
    'field',
    { name },
    element('editWidget', { type: 'ValueMap' }, element('config', {}, map(undefined, list))),
  );
}

function form(columns: readonly Column[]): string[] {
  const all = [{ name: ROW_NUMBER }, ...columns];
  // A missing value only warns (strength 2), since a lent feature may have lacked it before.
  const required = columns
    .filter((column) => column.required)
    .map(({ name }) => element('constraint', { field: name, constraints: 1, notnull_strength: 2 }));
  const listed = all.map(({ name }) =>
    element('column', { name, type: 'field', width: -1, hidden: HIDDEN.includes(name) ? 1 : 0 }),
  );
  return [
    element('fieldConfiguration', {}, ...columns.map(widget)),
    element('constraints', {}, ...required),
    element('attributetableconfig', {}, element('columns', {}, ...listed)),
    element(
      'editable',
      {},
      ...all.map(({ name }) => element('field', { name, editable: READ_ONLY.includes(name) ? 0 : 1 })),
    ),
  ];
}

export function styleOf(layer: Styled): string {
  const labelling = labels(layer);
  const root = {
    version: '3.22.0',
    styleCategories: 'LayerConfiguration|Symbology|Labeling|Fields|Forms|AttributeTable',
    readOnly: layer.purpose === 'data' ? 0 : 1,
    labelsEnabled: labelling ? 1 : 0,
  };
  return element('qgis', root, renderer(layer), labelling, ...form(layer.columns));
}
