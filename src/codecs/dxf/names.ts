/** The name under which our extended data (XDATA) is registered. */
export const APPLICATION = 'GEODELTA';

/** Layers that start with this show things to the draughtsman, and are never data. */
const OWN_PREFIX = 'geodelta-';
export const ATTRIBUTE_LAYER = `${OWN_PREFIX}attributes`;
/** The strokes and figures with which a dimension is drawn. */
export const DIMENSION_LAYER = `${OWN_PREFIX}dimensions`;
const AREA_LAYER = `${OWN_PREFIX}area`;

const LONGEST_NAME = 200;

/** Binding one drawing into another puts its name before its layers, as in `site$0$pipe`. */
const unbound = (layer: string): string =>
  (layer.includes('$') ? layer.replace(/^.*\$\d+\$/, '') : layer).toLowerCase();

/** The name in lower case, if it is one of our layers that hold no data. */
export function ownLayer(layer: string): string | undefined {
  const name = unbound(layer);
  return name.startsWith(OWN_PREFIX) ? name : undefined;
}

/** The nearest name that a layer, block or line type may have. */
export function symbolName(wish: string): string {
  const name = [...wish.replace(/[<>/\\":;?*|,=`^\p{Cc}\p{Cs}]/gu, '_')].slice(0, LONGEST_NAME).join('').trim();
  return name === '' || ownLayer(name) ? `_${name.replaceAll('$', '_')}` : name;
}

export const contextLayer = (kind: string): string => `${OWN_PREFIX}context-${symbolName(kind).replaceAll('$', '_')}`;

/** The layer's name has the loan's ID, since a name outlives conversions that drop all extended data. */
export const areaLayer = (transaction: string | undefined): string =>
  transaction ? `${AREA_LAYER}-${symbolName(transaction)}` : AREA_LAYER;

export function transactionOfLayer(layer: string): string | undefined {
  return new RegExp(`^${AREA_LAYER}-(t[\\d.]+)$`).exec(unbound(layer))?.[1]?.toUpperCase();
}

/** The tag of a block attribute has capitals, and no spaces. */
export function tagName(property: string): string {
  return [...property.toUpperCase().replace(/[^\p{L}\p{N}_-]/gu, '_')].slice(0, LONGEST_NAME).join('') || '_';
}

/** Hands out names that differ even where case is ignored, as it is in a drawing. */
export class UniqueNames {
  private readonly given = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(private readonly spell: (wish: string) => string) {}

  of(wish: string): string {
    let name = this.given.get(wish);
    if (name !== undefined) return name;
    name = this.spell(wish);
    for (let n = 2; this.taken.has(name.toUpperCase()); n++) name = `${this.spell(wish)}_${n}`;
    this.taken.add(name.toUpperCase());
    this.given.set(wish, name);
    return name;
  }
}
