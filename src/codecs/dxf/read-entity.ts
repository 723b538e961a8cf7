import { extentOfShapes } from '../../model/extent.js';
import { type Feature, type Ref, UNNAMED_GEOMETRY, type Value } from '../../model/feature.js';
import type { Geometry, Shape } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { refused } from '../../model/problem.js';
import type { Piece } from './assemble.js';
import { closed, isClosed } from './chain.js';
import { Conventions, type Look, type Meaning } from './conventions.js';
import { withoutZeroHeights } from './exact.js';
import type { HubNames } from './hub-names.js';
import { ATTRIBUTE_LAYER, DIMENSION_LAYER, ownLayer, tagName } from './names.js';
import { type Part, parsePart } from './part.js';
import { isClosedPolyline, shapesIn } from './read-shapes.js';
import type { Closed, Settings } from './settings.js';
import { type Layer, type Tables, WHITE } from './tables.js';
import type { Tags } from './tags.js';
import type { Tallies } from './tallies.js';
import { attributeValue } from './texts.js';
import { checksumOf, statementsOf } from './values.js';
import { type ExtendedData, readXdata } from './xdata.js';

/** The note that keeps the colour and the text height of an entity from another program's drawing. */
export const STYLE_NOTE = 'dxf:style';
const PAPER_SPACE = 67;

/** An entity without an ID, which is a feature of its own. It has no kind if its layer is passed over. */
export interface Loose {
  readonly line: number;
  readonly layer: string;
  readonly feature?: Omit<Feature, 'id'>;
}

/** An entity with our ID. */
export interface Known extends Piece {
  readonly ref: Ref;
  /** It has been put on a layer that means nothing to us. If it is only a copy, it is read as this instead. */
  readonly stray?: Loose;
}

/** A closed polyline is an area, and a circle is not, unless the layer or a convention says otherwise. */
function asDrawn(shape: Shape, tags: Tags, meant: Closed | undefined): Shape {
  if (shape.type === 'circle' && meant === 'area') return { type: 'area', rings: [{ ...shape, role: 'outer' }] };
  if (shape.type !== 'line' || !isClosed(shape) || (meant ?? (isClosedPolyline(tags) ? 'area' : 'line')) === 'line')
    return shape;
  const encloses = shape.vertices.length > 3 || shape.vertices.some(({ join }) => join);
  return encloses ? { type: 'area', rings: [{ ...closed(shape), role: 'outer' }] } : shape;
}

/** Adds each value that is filled and whose name is not yet there. */
function withNew(stored: Named<Value>, shown: Named<string>): Named<Value> {
  if (shown.length === 0) return stored;
  const properties = new Map<string, Value>(stored);
  for (const [name, value] of shown) if (value !== '' && !properties.has(name)) properties.set(name, value);
  return [...properties];
}

/** An entity of the model space, with all that decides what it is. */
export interface Entity {
  readonly tags: Tags;
  readonly layer: Layer;
  readonly look: Look;
  readonly meaning: Meaning;
  readonly data: ExtendedData | undefined;
  /** The feature that it is a part of. Undefined if it has no ID, or has become a feature of another kind. */
  readonly ref: Ref | undefined;
  /** It has an ID, and has been put on a layer that is not of its kind. */
  readonly isElsewhere: boolean;
}

function refIn({ own }: ExtendedData, { line }: Tags): Ref | undefined {
  const kind = own.get('kind');
  const id = own.get('id');
  if (id === undefined) return undefined;
  if (!kind || !id || kind.includes('\0') || id.includes('\0')) throw refused('bad-dxf.xdata', {}, { line });
  return { kind, id };
}

function partIn({ own }: ExtendedData, { line }: Tags): Part | undefined {
  const text = own.get('part');
  const part = text === undefined ? undefined : parsePart(text);
  if (text !== undefined && !part) throw refused('bad-dxf.xdata', {}, { line });
  return part;
}

function checksumsIn({ own }: ExtendedData): Set<string> | undefined {
  const checksums = own.get('sent');
  return checksums === undefined ? undefined : new Set(checksums.split(' '));
}

/**
 * Decides what each entity of the model space is: part of a feature that we sent, a new one, or nothing. For an entity
 * that is broken, its methods throw a refusal without a file name.
 */
export class EntityReader {
  /** The strokes of our dimensions lie loose in the drawing, so a dimension that is missing may only be exploded. */
  hasExplodedDimensions = false;
  private readonly conventions: Conventions;
  private readonly attributes: ReadonlyMap<string, string>;

  constructor(
    settings: Settings,
    private readonly tables: Tables,
    private readonly hubNames: HubNames,
    private readonly tallies: Tallies,
  ) {
    this.conventions = new Conventions(settings.conventions);
    this.attributes = new Map(settings.attributes?.map(([tag, property]) => [tag.toUpperCase(), property]));
  }

  /** Undefined for an entity of the paper space. It counts nothing, so each pass over a file may call it. */
  examine(tags: Tags): Entity | undefined {
    const { tables, conventions } = this;
    if (tags.number(PAPER_SPACE) === 1) return undefined;
    const layer = tables.layerOf(tags);
    const look = tables.lookOf(tags, layer);
    // Its features would otherwise seem to have been deleted.
    if (look.block !== undefined && tables.blocks.contentOf(tags.name(2)) === 'features') {
      throw refused('bad-dxf.block', { block: look.block }, { line: tags.line });
    }
    const data = readXdata(tags);
    const given = data && refIn(data, tags);
    const meaning = conventions.meaningOf(look, this.kindOf(layer) ?? (data?.own.get('symbol') || undefined));
    const isElsewhere =
      !!given && meaning.kind !== given.kind && !checksumsIn(data)?.has(checksumOf(null, meaning.kind ?? ''));
    // On the layer of another kind it is a new feature of that kind, as when a duct is drawn by copying its pipe.
    const ref = isElsewhere && meaning.kind !== undefined ? undefined : given;
    return { tags, layer, look, meaning, data, ref, isElsewhere };
  }

  /** Takes an entity without a `ref`. Undefined if it is no data. */
  readLoose(entity: Entity): Loose | undefined {
    const { tags, layer, data, isElsewhere } = entity;
    if (!isElsewhere) return this.isOnOwnLayer(tags, layer, data) ? undefined : this.loose(entity, data?.properties);
    // The part is not used, but damage to it is a fault all the same.
    partIn(data as ExtendedData, tags);
    return this.loose(entity);
  }

  readKnown(entity: Entity, ref: Ref): Known {
    const { tags, layer, meaning, isElsewhere } = entity;
    const data = entity.data as ExtendedData;
    const part = partIn(data, tags);
    const { type, line } = tags;
    const drawn = shapesIn(tags, part);
    if (drawn.length === 0) throw refused('bad-geometry.dxf-unread', { entity: type }, { ...ref, line });
    const shapes = part ? drawn : drawn.map((shape) => asDrawn(shape, tags, layer.closed));
    const shown = this.attributesOf(tags, ref.kind, data.properties).concat(meaning.values);
    return {
      ref,
      type,
      line,
      shapes,
      // An office's own tools may add just a kind and an ID.
      part: part ?? {
        of: [UNNAMED_GEOMETRY],
        geometry: 0,
        shape: 0,
        box: [...(extentOfShapes(shapes) ?? [0, 0, 0, 0])],
      },
      statements: statementsOf(data.properties, shown, checksumsIn(data)),
      stamp: data.own.get('stamp'),
      stray: isElsewhere ? this.loose(entity, [], part ? undefined : drawn) : undefined,
    };
  }

  /** The kind that a layer is named after. Without conventions that give kinds, any other layer is a kind too. */
  private kindOf({ kind, name }: Layer): string | undefined {
    const { conventions, hubNames } = this;
    return kind ?? conventions.kindNamed(name) ?? (conventions.nameKinds ? hubNames.kindOf(name) : undefined);
  }

  /** Our layers for the context and for lettering hold no data. What somebody else has drawn there is reported. */
  private isOnOwnLayer(tags: Tags, layer: Layer, data: ExtendedData | undefined): boolean {
    const own = ownLayer(layer.name);
    if (own === undefined) return false;
    this.hasExplodedDimensions ||= own === DIMENSION_LAYER;
    const isLabel = own === ATTRIBUTE_LAYER && ['TEXT', 'MTEXT', 'ATTDEF'].includes(tags.type);
    if (this.tables.isOurs && !data && !isLabel) this.tallies.add('own-layer', layer.name, tags.line);
    return true;
  }

  private attributesOf({ children, type }: Tags, kind: string, stored: Named<Value>): Named<string> {
    if (type !== 'INSERT') return [];
    return children.map((attribute) => {
      const tag = attribute.name(2);
      const known = this.tables.blocks.propertyOf(tag) ?? this.attributes.get(tag.toUpperCase());
      return [
        known ??
          stored.find(([name]) => tagName(name) === tag.toUpperCase())?.[0] ??
          this.hubNames.propertyOf(kind, tag) ??
          tag,
        attributeValue(attribute),
      ];
    });
  }

  /** @param drawn What the entity draws without a part, if that has been read already. */
  private loose(
    { tags, layer, look, meaning }: Entity,
    stored: Named<Value> = [],
    drawn?: Geometry,
  ): Loose | undefined {
    const { line, type } = tags;
    const isUnnamed = this.conventions.nameKinds || ownLayer(layer.name) !== undefined;
    const kind = meaning.kind ?? (isUnnamed ? undefined : layer.name);
    if (kind === undefined) return { line, layer: layer.name };
    const shapes = (drawn ?? shapesIn(tags, undefined)).map((shape) =>
      withoutZeroHeights(asDrawn(shape, tags, meaning.closed ?? layer.closed)),
    );
    if (shapes.length === 0) {
      this.tallies.add('type', type, line);
      return undefined;
    }
    if (type === 'SPLINE' || (type === 'ELLIPSE' && tags.number(40, 1) !== 1)) this.tallies.add('steps', type, line);
    if (look.block && this.tables.blocks.contentOf(tags.name(2)) === 'drawing')
      this.tallies.add('block', look.block, line);

    // The block's name is all that says what a symbol is, unless a convention or our own layer does.
    const block: Named<string> = look.block && meaning.kind === undefined ? [['block', look.block]] : [];
    const properties = withNew(stored, this.attributesOf(tags, kind, stored).concat(meaning.values, block));
    const height = type.endsWith('TEXT') ? tags.number(40) : 0;
    const colour = look.colour === WHITE || meaning.kind !== undefined ? undefined : look.colour;
    const isSized = height > 0 && meaning.kind === undefined;
    const plain: Loose['feature'] = { kind, properties, geometries: [[UNNAMED_GEOMETRY, shapes]] };
    if (!colour && !isSized) return { line, layer: layer.name, feature: plain };
    const style = { ...(colour && { colour }), ...(isSized && { height }) };
    const feature: Loose['feature'] = { ...plain, notes: [[STYLE_NOTE, style]] };
    return { line, layer: layer.name, feature };
  }
}
