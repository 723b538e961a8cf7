/**
 * Writes the DXF of AutoCAD 2000, which nearly every program reads. Later versions are UTF-8, but GDAL 3.6 still
 * decodes them by the header's code page, and so garbles their letters.
 */
import type { Entries, WriteOptions } from '../../model/codec.js';
import { Drawing } from './drawing.js';
import { inCodePage } from './escapes.js';
import { APPLICATION, ATTRIBUTE_LAYER } from './names.js';
import { point, subclass, tag, tags } from './pen.js';
import type { Settings } from './settings.js';
import type { BlockDefinition } from './symbols.js';
import { BASE_LAYER, WHITE } from './tables.js';
import { shownValue } from './values.js';
import {
  blockRecord,
  blockText,
  dimensionStyle,
  layer,
  linetype,
  table,
  tableStart,
  viewport,
} from './write-tables.js';
import { ownStrings, xdataTags } from './xdata.js';

/** The codes of `$INSUNITS`, by the number of units in a metre. Degrees have none. */
const UNIT_CODES = new Map([
  [1, 6],
  [10, 14],
  [100, 5],
  [1000, 4],
]);
/** A POINT is shown as a cross in a circle. */
const POINT_STYLE = 34;

const section = (name: string): string => tags(0, 'SECTION', 2, name);
const END = tag(0, 'ENDSEC');

/** Call this last: the header has a number above all handles. */
function header({ extent = [0, 0, 0, 0], textHeight, handles, options }: Drawing): string {
  const [west, south, east, north] = extent;
  const variables = {
    ACADVER: tag(1, 'AC1015'),
    DWGCODEPAGE: tag(3, 'ANSI_1250'),
    INSBASE: point(10, { x: 0, y: 0 }),
    EXTMIN: point(10, { x: west, y: south }),
    EXTMAX: point(10, { x: east, y: north }),
    TEXTSIZE: tag(40, textHeight),
    DIMTXT: tag(40, textHeight),
    DIMSTYLE: tag(2, 'Standard'),
    PDMODE: tag(70, POINT_STYLE),
    PDSIZE: tag(40, textHeight),
    MEASUREMENT: tag(70, 1),
    INSUNITS: tag(70, UNIT_CODES.get(options.unitsPerMetre ?? 1) ?? 0),
    HANDSEED: tag(5, handles.next()),
  };
  return (
    section('HEADER') +
    Object.entries(variables)
      .map(([name, value]) => tag(9, `$${name}`) + value)
      .join('') +
    END
  );
}

/** The dictionaries without which AutoCAD does not open a drawing, and the handle of the plot style that layers name. */
function objects({ handles }: Drawing): { text: string; plotStyle: string } {
  const [root, groups, styles, plotStyle] = [handles.next(), handles.next(), handles.next(), handles.next()];
  const dictionary = (type: string, handle: string, owner: string): string =>
    tags(0, type, 5, handle, 330, owner) + subclass('Dictionary') + tag(281, 1);
  const records = [
    dictionary('DICTIONARY', root, '0') + tags(3, 'ACAD_GROUP', 350, groups, 3, 'ACAD_PLOTSTYLENAME', 350, styles),
    dictionary('DICTIONARY', groups, root),
    dictionary('ACDBDICTIONARYWDFLT', styles, root) + tags(3, 'Normal', 350, plotStyle),
    subclass('DictionaryWithDefault') + tag(340, plotStyle),
    tags(0, 'ACDBPLACEHOLDER', 5, plotStyle, 330, styles),
  ];
  return { text: section('OBJECTS') + records.join('') + END, plotStyle };
}

/** All tables but that of the blocks. */
function symbolTables({ handles, symbols, textHeight, focus, extent, options }: Drawing, plotStyle: string): string {
  const fileStrings = [
    ...ownStrings('drawing', '1'),
    ...ownStrings('role', options.role),
    ...ownStrings('transaction', options.transaction),
  ];
  const linetypes = ['ByBlock', 'ByLayer', ...symbols.linetypes.values()];
  // The default font of old CAD programs lacks many letters.
  const font = { name: 'Standard', body: tags(40, 0, 41, 1, 50, 0, 71, 0, 42, textHeight, 3, 'arial.ttf', 4, '') };
  return [
    table('VPORT', 'Viewport', [viewport(focus ?? extent ?? [0, 0, 0, 0], textHeight)], handles),
    table(
      'LTYPE',
      'Linetype',
      linetypes.map((name) => linetype(name, textHeight)),
      handles,
    ),
    table(
      'LAYER',
      'Layer',
      [...symbols.layers.values()].map((each) => layer(each, plotStyle, fileStrings)),
      handles,
    ),
    table('STYLE', 'TextStyle', [font], handles),
    table('VIEW', 'View', [], handles),
    table('UCS', 'UCS', [], handles),
    table('APPID', 'RegApp', [{ name: 'ACAD' }, { name: APPLICATION }], handles),
    table('DIMSTYLE', 'DimStyle', [dimensionStyle(textHeight)], handles),
  ].join('');
}

/** A point's block has only a POINT, so that a program which explodes it leaves the position and no symbol. */
function pointBlock({ shapes, handles, textHeight }: Drawing, block: BlockDefinition): string {
  const style = { owner: block.handle, layer: BASE_LAYER, textHeight };
  const definitions = [...block.attributes].map(([name, property], row) => {
    const xdata = xdataTags(ownStrings('property', property));
    return shapes.attributeDefinition(name, shownValue(property), row, { ...style, layer: ATTRIBUTE_LAYER, xdata });
  });
  // Exploding leaves the POINT on the base layer, where only this says what it is.
  const xdata = block.kind === undefined ? undefined : xdataTags(ownStrings('symbol', block.kind));
  const content = shapes.point({ x: 0, y: 0 }, { ...style, colour: '0', xdata }) + definitions.join('');
  return blockText(block, content, handles, definitions.length > 0);
}

async function* fileParts(drawing: Drawing): AsyncIterable<string | Buffer> {
  const { handles, symbols, blockTable } = drawing;
  const spaces = [
    { name: '*Model_Space', handle: drawing.modelSpace },
    { name: '*Paper_Space', handle: handles.next() },
  ];
  const blocks = [...symbols.blocks.values()];
  if (blocks.some(({ attributes }) => attributes.size > 0)) symbols.layer(ATTRIBUTE_LAYER, WHITE);
  const definitions = [
    ...spaces.map((space) => blockText(space, '', handles)),
    ...blocks.map((block) => pointBlock(drawing, block)),
  ];
  const dictionaries = objects(drawing);
  const tables = symbolTables(drawing, dictionaries.plotStyle);

  yield header(drawing) + section('CLASSES') + END + section('TABLES') + tables;
  yield tableStart('BLOCK_RECORD', blockTable, definitions.length + drawing.dimensions);
  yield [...spaces, ...blocks].map((block) => blockRecord(block, blockTable)).join('');
  yield* drawing.dimensionRecords.bytes();
  yield tag(0, 'ENDTAB') + END + section('BLOCKS') + definitions.join('');
  yield* drawing.dimensionBlocks.bytes();
  yield END + section('ENTITIES');
  yield* drawing.entities.bytes();
  yield END + dictionaries.text + tag(0, 'EOF');
}

export async function* writeDxf(entries: Entries, options: WriteOptions, settings: Settings): AsyncIterable<Buffer> {
  const drawing = new Drawing(settings, options);
  // What is drawn later lies on top.
  for await (const batch of options.context ?? []) {
    for (const { feature } of batch) drawing.addContext(feature);
    await drawing.settle();
  }
  if (options.area) drawing.addArea(options.area);
  for await (const batch of entries) {
    for (const entry of batch) if (entry.mark !== 'delete') drawing.addFeature(entry);
    await drawing.settle();
  }
  for await (const batch of options.examples ?? []) for (const { feature } of batch) drawing.offerLike(feature);
  drawing.offerSymbols();
  for await (const part of fileParts(drawing)) yield typeof part === 'string' ? inCodePage(part) : part;
}
