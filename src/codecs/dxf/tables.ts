import type { Envelope } from '../../model/codec.js';
import { Blocks } from './blocks.js';
import type { Look } from './conventions.js';
import { transactionOfLayer } from './names.js';
import type { Closed } from './settings.js';
import type { Tags } from './tags.js';
import { readXdata } from './xdata.js';

export interface Layer {
  readonly name: string;
  readonly colour: string;
  readonly linetype: string;
  /** The kind that we made it for. */
  readonly kind?: string;
  readonly closed?: Closed;
}

export const [COLOUR, TRUE_COLOUR] = [62, 420];
export const [WHITE, CONTINUOUS] = ['7', 'Continuous'];
/** The layer that every drawing has. It is never copied into another drawing, so it carries what we say of the file. */
export const BASE_LAYER = '0';
const BY_LAYER = 256;

/** Undefined for "by layer". */
function colourOf(tags: Tags): string | undefined {
  if (tags.has(TRUE_COLOUR)) return `#${(tags.number(TRUE_COLOUR) & 0xffffff).toString(16).padStart(6, '0')}`;
  // A layer that is switched off has a negative colour. Zero is "by block", which is white outside a block.
  const index = Math.abs(Math.trunc(tags.number(COLOUR, BY_LAYER)));
  return index >= BY_LAYER ? undefined : String(index || WHITE);
}

const usable = (name: string | undefined): string | undefined => (name && !name.includes('\0') ? name : undefined);

/** What the sections before the entities say: the layers, and the blocks. */
export class Tables {
  /** The drawing is one that we wrote, and its program has kept our extended data. */
  isOurs = false;
  readonly blocks = new Blocks();
  private envelope: Pick<Envelope, 'role' | 'transaction'> = {};
  private readonly layers = new Map<string, Layer>();
  private lastLayer: Layer | undefined;
  private readonly listed = new Set<string>();

  take(section: string, tags: Tags): void {
    if (section === 'TABLES' && tags.type === 'LAYER') this.takeLayer(tags);
    else if (section === 'TABLES' && tags.type === 'BLOCK_RECORD') this.blocks.takeRecord(tags);
    else if (section === 'BLOCKS') this.blocks.take(tags);
  }

  private takeLayer(tags: Tags): void {
    const name = tags.name(2);
    const own = readXdata(tags)?.own;
    const closed = (['line', 'area'] as const).find((each) => each === own?.get('closed'));
    const [colour, linetype] = [colourOf(tags) ?? WHITE, tags.name(6) || CONTINUOUS];
    this.layers.set(name.toUpperCase(), { name, colour, linetype, kind: usable(own?.get('kind')), closed });
    for (const kind of own?.get('holds')?.split('\0') ?? []) this.listed.add(kind);
    if (name !== BASE_LAYER || !own) return;
    this.isOurs = true;
    const role = (['writable', 'context'] as const).find((each) => each === own.get('role'));
    this.envelope = { role, transaction: usable(own.get('transaction')) };
  }

  /** A layer need not be in the table. Its first spelling then counts. */
  layerOf(entity: Tags): Layer {
    const name = entity.name(8) || BASE_LAYER;
    if (name === this.lastLayer?.name) return this.lastLayer;
    const layer = this.layers.get(name.toUpperCase()) ?? { name, colour: WHITE, linetype: CONTINUOUS };
    this.layers.set(name.toUpperCase(), layer);
    this.lastLayer = layer;
    return layer;
  }

  lookOf(entity: Tags, layer: Layer): Look {
    const linetype = entity.name(6);
    return {
      layer: layer.name,
      block: entity.type === 'INSERT' ? this.blocks.shownName(entity.name(2)) : undefined,
      colour: colourOf(entity) ?? layer.colour,
      linetype:
        linetype === '' || /^bylayer$/i.test(linetype) ? layer.linetype : linetype.replace(/^byblock$/i, CONTINUOUS),
    };
  }

  /** Without our extended data the kinds are not given, so that a feature which is missing is not taken as deleted. */
  heading(): Pick<Envelope, 'role' | 'transaction'> & { kinds?: string[] } {
    if (this.isOurs) return { ...this.envelope, kinds: [...this.listed] };
    const named = [...this.layers.values()].flatMap(({ name }) => transactionOfLayer(name) ?? []);
    return named.length === 1 ? { transaction: named[0] } : {};
  }
}
