import type { Shape } from '../../model/geometry.js';
import { symbolName, tagName, UniqueNames } from './names.js';
import type { Handles } from './pen.js';
import type { Settings } from './settings.js';
import { BASE_LAYER, CONTINUOUS, WHITE } from './tables.js';

export interface LayerDefinition {
  readonly name: string;
  colour: string;
  isLocked: boolean;
  /** The kind that it is named after. */
  kind?: string;
  /** The kinds that are drawn on it, and the types of their shapes. */
  readonly holds: Set<string>;
  readonly types: Set<Shape['type']>;
}

export interface BlockDefinition {
  readonly name: string;
  readonly handle: string;
  /** The kind that it is the symbol of. */
  readonly kind: string | undefined;
  /** The property that each attribute's tag stands for. */
  readonly attributes: Map<string, string>;
}

export const GREY = '8';
/** Colours that can be told apart on both a black and a white background. */
const PALETTE = ['1', '150', '94', '6', '30', '134', '200', '34', '54'];

/** The layers, blocks and line types that a drawing uses. They are gathered while its entities are written. */
export class Symbols {
  readonly layers = new Map<string, LayerDefinition>();
  readonly blocks = new Map<string, BlockDefinition>();
  readonly linetypes = new Map([[CONTINUOUS.toUpperCase(), CONTINUOUS]]);
  private readonly kindNames = new UniqueNames(symbolName);
  private readonly tags: UniqueNames;
  private coloured = 0;

  /** @param isPlain Colours have a meaning in this office, so a layer must not give one to what is drawn on it. */
  constructor(
    private readonly handles: Handles,
    { attributes = [] }: Settings,
    private readonly isPlain: boolean,
  ) {
    this.tags = new UniqueNames((property) => tagName(attributes.find(([, its]) => its === property)?.[0] ?? property));
    this.layer(BASE_LAYER, WHITE);
  }

  layer(name: string, colour?: string, isLocked = false): LayerDefinition {
    let layer = this.layers.get(name.toUpperCase());
    if (layer) return layer;
    const own = colour ?? (this.isPlain ? WHITE : (PALETTE[this.coloured++ % PALETTE.length] as string));
    layer = { name, colour: own, isLocked, holds: new Set(), types: new Set() };
    this.layers.set(name.toUpperCase(), layer);
    return layer;
  }

  /** The name of a kind's own layer and block. */
  nameOf(kind: string): string {
    return this.kindNames.of(kind);
  }

  layerOfKind(kind: string): LayerDefinition {
    const layer = this.layer(this.nameOf(kind));
    layer.kind = kind;
    return layer;
  }

  block(name: string, kind: string | undefined): BlockDefinition {
    const block = this.blocks.get(name.toUpperCase()) ?? {
      name,
      handle: this.handles.next(),
      kind,
      attributes: new Map(),
    };
    this.blocks.set(name.toUpperCase(), block);
    return block;
  }

  /** Gives a block an attribute for a property, and returns its tag. */
  attribute(block: BlockDefinition, property: string): string {
    const tag = this.tags.of(property);
    block.attributes.set(tag, property);
    return tag;
  }

  linetype(name: string): void {
    if (!this.linetypes.has(name.toUpperCase())) this.linetypes.set(name.toUpperCase(), name);
  }
}
