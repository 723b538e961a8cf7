/** The records of the TABLES and BLOCKS sections. */
import type { Box } from '../../model/geometry.js';
import { colourTag, flatPoint, type Handles, point, subclass, tag, tags } from './pen.js';
import type { LayerDefinition } from './symbols.js';
import { BASE_LAYER, COLOUR, CONTINUOUS, WHITE } from './tables.js';
import { ownStrings, xdataTags } from './xdata.js';

/** A record of a table: the name of its subclass is the table's. */
export interface Row {
  readonly name: string;
  readonly flags?: number;
  readonly body?: string;
}

const LOCKED = 4;
const ANONYMOUS_BLOCK = 1;
const HAS_ATTRIBUTES = 2;
/** The shape of the window that the drawing is zoomed for. */
const ASPECT = 1.5;
const ORIGIN = { x: 0, y: 0 };

export function tableStart(type: string, handle: string, count: number): string {
  const head =
    tags(0, 'TABLE', 2, type, 5, handle, 330, 0) + subclass('SymbolTable') + tag(70, Math.min(count, 32_767));
  return type === 'DIMSTYLE' ? head + subclass('DimStyleTable') : head;
}

export function table(type: string, className: string, rows: readonly Row[], handles: Handles): string {
  const owner = handles.next();
  const records = rows.map(
    ({ name, flags = 0, body = '' }) =>
      // In a dimension style, the code 5 is taken by one of its variables.
      tags(0, type, type === 'DIMSTYLE' ? 105 : 5, handles.next(), 330, owner) +
      subclass('SymbolTableRecord') +
      subclass(`${className}TableRecord`) +
      tags(2, name, 70, flags) +
      body,
  );
  return tableStart(type, owner, rows.length) + records.join('') + tag(0, 'ENDTAB');
}

/** The view that a CAD program opens with: the box, and a margin for lettering. */
export function viewport([west, south, east, north]: Box, textHeight: number): Row {
  const height = 1.1 * Math.max(north - south, (east - west) / ASPECT) + 20 * textHeight;
  const body =
    flatPoint(10, ORIGIN) +
    flatPoint(11, { x: 1, y: 1 }) +
    flatPoint(12, { x: (west + east) / 2, y: (south + north) / 2 }) +
    flatPoint(13, ORIGIN) +
    flatPoint(14, { x: 1, y: 1 }) +
    flatPoint(15, { x: 10, y: 10 }) +
    point(16, { ...ORIGIN, z: 1 }) +
    point(17, ORIGIN) +
    tags(
      40,
      height,
      41,
      ASPECT,
      42,
      50,
      43,
      0,
      44,
      0,
      50,
      0,
      51,
      0,
      71,
      0,
      72,
      1000,
      73,
      1,
      74,
      3,
      75,
      0,
      76,
      0,
      77,
      0,
      78,
      0,
    );
  return { name: '*Active', body };
}

/** We know only the names of an office's line types, so each of them is dashed here. */
export function linetype(name: string, textHeight: number): Row {
  const isSolid = /^(?:continuous|bylayer|byblock)$/i.test(name);
  const dashes = tags(73, 2, 40, 3 * textHeight, 49, 2 * textHeight, 74, 0, 49, -textHeight, 74, 0);
  // The description pictures the line. Its dashes also settle the file's encoding, since ISO-8859-2 has none.
  return { name, body: tags(3, isSolid ? '————' : '— — —', 72, 65) + (isSolid ? tags(73, 0, 40, 0) : dashes) };
}

/** @param fileStrings What we say of the whole file, which goes onto the base layer. */
export function layer(definition: LayerDefinition, plotStyle: string, fileStrings: readonly string[]): Row {
  const { name, colour, isLocked, kind, holds, types } = definition;
  const closed = types.has('area') ? 'area' : types.has('line') || types.has('circle') ? 'line' : undefined;
  const strings = [
    ...(name === BASE_LAYER ? fileStrings : []),
    ...ownStrings('kind', kind),
    ...ownStrings('holds', holds.size > 0 ? [...holds].join('\0') : undefined),
    ...ownStrings('closed', closed),
  ];
  const look =
    (colour.startsWith('#') ? tag(COLOUR, WHITE) : '') +
    colourTag(colour) +
    tags(6, CONTINUOUS, 370, -3, 390, plotStyle);
  return { name, flags: isLocked ? LOCKED : 0, body: look + (strings.length > 0 ? xdataTags(strings) : '') };
}

/** Ticks for arrows, and the text above the line with two decimals, as the pictures of our dimensions have it. */
export function dimensionStyle(textHeight: number): Row {
  const sizes = tags(40, 1, 41, textHeight, 42, 0, 44, 0, 140, textHeight, 142, 0.3 * textHeight, 147, textHeight / 4);
  return { name: 'Standard', body: sizes + tags(73, 0, 74, 0, 77, 1, 78, 0, 271, 2, 278, 46) };
}

interface Block {
  readonly name: string;
  readonly handle: string;
}

export function blockRecord({ name, handle }: Block, owner: string): string {
  return (
    tags(0, 'BLOCK_RECORD', 5, handle, 330, owner) +
    subclass('SymbolTableRecord') +
    subclass('BlockTableRecord') +
    tag(2, name)
  );
}

export function blockText({ name, handle }: Block, content: string, handles: Handles, hasAttributes = false): string {
  const start = (type: string): string =>
    tags(0, type, 5, handles.next(), 330, handle) + subclass('Entity') + tag(8, BASE_LAYER);
  const flags = (/^\*D/.test(name) ? ANONYMOUS_BLOCK : 0) | (hasAttributes ? HAS_ATTRIBUTES : 0);
  const head = subclass('BlockBegin') + tags(2, name, 70, flags) + point(10, ORIGIN) + tags(3, name, 1, '');
  return start('BLOCK') + head + content + start('ENDBLK') + subclass('BlockEnd');
}
