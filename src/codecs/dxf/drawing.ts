import type { Entry, WriteOptions } from '../../model/codec.js';
import { extentOfShapes, shapesOf } from '../../model/extent.js';
import { type Feature, refOf } from '../../model/feature.js';
import { type Box, type Geometry, joinBoxes } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import { error } from '../../model/problem.js';
import { Conventions, type Look } from './conventions.js';
import { ATTRIBUTE_LAYER, areaLayer, contextLayer, DIMENSION_LAYER } from './names.js';
import type { Part } from './part.js';
import { Handles } from './pen.js';
import { STYLE_NOTE } from './read-entity.js';
import type { Settings } from './settings.js';
import { Spool } from './spool.js';
import { firstNonFinite, placeOf, type Stroke, strokesOf } from './strokes.js';
import { type BlockDefinition, GREY, type LayerDefinition, Symbols } from './symbols.js';
import { CONTINUOUS, WHITE } from './tables.js';
import { checksumOf, shownValue } from './values.js';
import { type Attributes, ShapeWriter, type Style } from './write-shapes.js';
import { blockRecord, blockText } from './write-tables.js';
import { ownStrings, propertyStrings, sizeOf, XDATA_BYTES, xdataTags } from './xdata.js';

const AREA_COLOUR = '40';
/** Marks the entities that we draw only to be looked at. */
const BACKGROUND = xdataTags(ownStrings('background', 'yes'));

/** The colour and text height that a feature had in the drawing that it came from. */
function notedStyle({ notes }: Feature): { colour?: string; height?: number } {
  const { colour, height } = (lookup(notes, STYLE_NOTE) ?? {}) as Record<string, unknown>;
  return {
    colour: typeof colour === 'string' && /^(?:\d{1,3}|#[0-9a-f]{6})$/.test(colour) ? colour : undefined,
    height: typeof height === 'number' && height > 0 ? height : undefined,
  };
}

/**
 * A drawing in the making. The file must list its layers, blocks and extent before its entities, so these are gathered
 * here while the entities go to temporary files.
 */
export class Drawing {
  readonly handles = new Handles();
  readonly modelSpace = this.handles.next();
  readonly shapes = new ShapeWriter(this.handles);
  readonly symbols: Symbols;
  readonly textHeight: number;
  readonly entities: Spool;
  /** Each dimension has a block of its own, with a record in the table of blocks. */
  readonly dimensionRecords: Spool;
  readonly dimensionBlocks: Spool;
  readonly blockTable = this.handles.next();
  dimensions = 0;
  /** Of everything, and of what the drawing is about. */
  extent: Box | undefined;
  focus: Box | undefined;
  private readonly conventions: Conventions;

  constructor(
    settings: Settings,
    readonly options: WriteOptions,
  ) {
    const { scratch, unitsPerMetre = 1 } = options;
    this.conventions = new Conventions(settings.conventions);
    this.symbols = new Symbols(this.handles, settings, this.conventions.useColours);
    this.textHeight = (settings['text-height'] ?? 1) * unitsPerMetre;
    this.entities = new Spool(scratch);
    this.dimensionRecords = new Spool(scratch);
    this.dimensionBlocks = new Spool(scratch);
  }

  async settle(): Promise<void> {
    for (const spool of [this.entities, this.dimensionRecords, this.dimensionBlocks]) await spool.settle();
  }

  /** Adds the layers and blocks that no feature has used, so that the draughtsman can draw new features with them. */
  offerSymbols(): void {
    const { symbols, options } = this;
    if (options.role === 'context') return;
    const offered = this.conventions.offered();
    for (const { layer, block, linetype, kind } of offered) {
      if (layer) symbols.layer(layer);
      if (linetype) symbols.linetype(linetype);
      if (block) for (const name of this.columnsOf(kind)) symbols.attribute(symbols.block(block, kind), name);
      if (block) symbols.block(block, kind);
    }
    for (const kind of options.columns?.keys() ?? []) {
      if (kind !== '*' && !offered.some((look) => look.kind === kind)) symbols.layerOfKind(kind);
    }
  }

  /** Adds the layer of a feature's kind, and for a point its block, without drawing the feature. */
  offerLike(feature: Feature): void {
    const { symbols } = this;
    const shapes = shapesOf(feature);
    const layer = symbols.layerOfKind(feature.kind);
    for (const { type } of shapes) layer.types.add(type);
    if (!shapes.some(({ type }) => type === 'point')) return;
    const block = symbols.block(symbols.nameOf(feature.kind), feature.kind);
    for (const [name] of this.shownBy(feature)) symbols.attribute(block, name);
  }

  private columnsOf(kind: string | undefined): string[] {
    return ['*', kind].flatMap((each) => [...((each !== undefined && this.options.columns?.get(each)?.keys()) || [])]);
  }

  private draw({ drawn, within }: Stroke, style: Style, block?: BlockDefinition, attributes: Attributes = []): void {
    const { shapes, entities } = this;
    if (drawn.type === 'line') entities.add(shapes.polyline(drawn, within?.ring !== undefined, style));
    else if (drawn.type === 'circle') entities.add(shapes.circle(drawn, style));
    else if (drawn.type === 'text') entities.add(shapes.text(drawn, style));
    else if (drawn.type === 'point') {
      entities.add(
        block ? shapes.insert(block.name, drawn.at, drawn.angle, attributes, style) : shapes.point(drawn.at, style),
      );
    } else {
      const own = { name: `*D${++this.dimensions}`, handle: this.handles.next() };
      const [entity, picture] = shapes.dimension(drawn, own, style);
      this.symbols.layer(DIMENSION_LAYER, WHITE);
      entities.add(entity);
      this.dimensionRecords.add(blockRecord(own, this.blockTable));
      this.dimensionBlocks.add(blockText(own, picture, this.handles));
    }
  }

  private addBackground(shapes: Geometry, { name }: LayerDefinition): void {
    const style = { owner: this.modelSpace, layer: name, textHeight: this.textHeight, xdata: BACKGROUND };
    for (const stroke of shapes.flatMap(strokesOf)) this.draw(stroke, style);
    this.extent = joinBoxes(this.extent, extentOfShapes(shapes));
  }

  addArea(outline: Geometry): void {
    this.addBackground(outline, this.symbols.layer(areaLayer(this.options.transaction), AREA_COLOUR, true));
    this.focus = joinBoxes(this.focus, extentOfShapes(outline));
  }

  addContext(feature: Feature): void {
    if (this.isWritable(feature))
      this.addBackground(shapesOf(feature), this.symbols.layer(contextLayer(feature.kind), GREY, true));
  }

  private isWritable(feature: Feature): boolean {
    const value = firstNonFinite(shapesOf(feature));
    const { report } = this.options;
    if (value !== undefined) report(error('unwritable-number.not-finite', { value: String(value) }, refOf(feature)));
    else if (feature.kind === '' || feature.id === '') report(error('unwritable-key.dxf', {}, refOf(feature)));
    else return true;
    return false;
  }

  /** The properties that a point shows. Those that the rules name are there even if empty, to be filled in. */
  private shownBy({ kind, properties }: Feature): Named<string> {
    const blanks = this.columnsOf(kind).filter((name) => lookup(properties, name) === undefined);
    return [
      ...properties.map(([name, value]) => [name, shownValue(value)] as const),
      ...[...new Set(blanks)].map((name) => [name, ''] as const),
    ];
  }

  /** The checksums of all that an entity says through its look, so that the reader does not take it for an edit. */
  private checksumsOf(look: Look, layer: LayerDefinition): string[] {
    const { kind = '', values } = this.conventions.meaningOf(
      look,
      layer.kind ?? this.conventions.kindNamed(layer.name),
    );
    // Saving as R12 turns the names of layers into capitals, and with them the values that they give.
    const spellings = values.flatMap(([name, value]) => [
      checksumOf(name, value),
      checksumOf(name, value.toUpperCase()),
    ]);
    return [checksumOf(null, kind), ...spellings];
  }

  addFeature({ feature, stamp }: Entry): void {
    if (!this.isWritable(feature)) return;
    const { symbols, options } = this;
    const { kind, id, properties, geometries } = feature;
    const all = shapesOf(feature);
    const hasPoint = all.some(({ type }) => type === 'point');
    const isContext = options.role === 'context';
    const wanted = this.conventions.lookFor(feature, hasPoint);
    const noted = notedStyle(feature);
    const layer = wanted.layer ? symbols.layer(wanted.layer) : symbols.layerOfKind(kind);
    if (isContext) Object.assign(layer, { colour: GREY, isLocked: true });
    layer.holds.add(kind);
    if (wanted.linetype) symbols.linetype(wanted.linetype);
    const colour = isContext ? undefined : (wanted.colour ?? noted.colour);
    const look = { layer: layer.name, colour: colour ?? layer.colour, linetype: wanted.linetype ?? CONTINUOUS };
    const style = {
      owner: this.modelSpace,
      ...look,
      colour,
      linetype: wanted.linetype,
      textHeight: noted.height ?? this.textHeight,
    };

    const block = hasPoint ? symbols.block(wanted.block ?? symbols.nameOf(kind), kind) : undefined;
    let shown = block ? this.shownBy(feature) : [];
    if (shown.length > 0) symbols.layer(ATTRIBUTE_LAYER, isContext ? GREY : WHITE, isContext);
    const identity = [...ownStrings('kind', kind), ...ownStrings('id', id), ...ownStrings('stamp', stamp)];
    const stored = properties.flatMap((pair) => propertyStrings(...pair));
    const checksums = [...properties, ...shown].map((pair) => checksumOf(...pair));
    const of = geometries.map(([name]) => name);
    const measuring = geometries.flatMap(([, shapes], i) =>
      shapes.every(({ type }) => type === 'dimension') ? [i] : [],
    );
    const dimensions = measuring.length > 0 ? measuring : undefined;

    for (const [geometry, [, shapes]] of geometries.entries()) {
      for (const [shape, whole] of shapes.entries()) {
        layer.types.add(whole.type);
        for (const stroke of strokesOf(whole)) {
          const own = stroke.drawn.type === 'point' ? block : undefined;
          const sent = new Set([...checksums, ...this.checksumsOf({ ...look, block: own?.name }, layer)]);
          const fixed = [...identity, ...stored, ...ownStrings('sent', [...sent].join(' '))];
          const part = { of, geometry, shape, ...stroke.within, dimensions, ...placeOf(stroke) };
          const attributes = own && shown.map(([name, value]) => [symbols.attribute(own, name), value] as const);
          this.draw(stroke, { ...style, xdata: this.xdataOf(feature, fixed, part) }, own, attributes);
          // Only the first point of a feature shows its properties.
          if (own) shown = [];
        }
      }
    }
    this.focus = joinBoxes(this.focus, extentOfShapes(all));
    this.extent = joinBoxes(this.extent, this.focus);
  }

  /** The points on arcs go first if there is no room, since the hub can put them back from what it sent. */
  private xdataOf(feature: Feature, fixed: readonly string[], part: Part): string {
    for (const each of [part, { ...part, vias: undefined }]) {
      const strings = [...fixed, ...ownStrings('part', JSON.stringify(each))];
      if (sizeOf(strings) <= XDATA_BYTES) return xdataTags(strings);
    }
    this.options.report(error('unwritable-key.dxf-long', { limit: XDATA_BYTES }, refOf(feature)));
    return '';
  }
}
