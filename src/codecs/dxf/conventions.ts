import type { Feature } from '../../model/feature.js';
import { lookup, type Named } from '../../model/json.js';
import { symbolName } from './names.js';
import type { Closed, Convention } from './settings.js';

/** How an entity looks. A colour or line type that is "by layer" is given as the layer has it. */
export interface Look {
  readonly layer: string;
  readonly block?: string;
  readonly colour: string;
  readonly linetype: string;
}

/** What the conventions make of a look. */
export interface Meaning {
  readonly kind?: string;
  readonly values: Named<string>;
  readonly closed?: Closed;
}

const TRAITS = ['layer', 'block', 'colour', 'linetype'] as const;
const PLACEHOLDER = /\{([^{}]+)\}/g;

interface Pattern {
  readonly trait: keyof Look;
  readonly expression: RegExp;
  /** The property that each group of the expression gives. */
  readonly names: readonly string[];
}

function patternOf(trait: keyof Look, text: string): Pattern {
  const pieces = text.split(PLACEHOLDER);
  const source = pieces.map((piece, i) =>
    i % 2 === 1 ? '(.+?)' : piece.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace(/\*+/g, '.*'),
  );
  return { trait, expression: new RegExp(`^${source.join('')}$`, 'iu'), names: pieces.filter((_, i) => i % 2 === 1) };
}

/** The values that the placeholders take. Undefined if a pattern does not fit. */
function match(patterns: readonly Pattern[], look: Look): Named<string> | undefined {
  const values: [string, string][] = [];
  for (const { trait, expression, names } of patterns) {
    const text = look[trait];
    const found = text === undefined ? null : expression.exec(text);
    if (!found) return undefined;
    for (const [i, name] of names.entries()) values.push([name, found[i + 1] as string]);
  }
  return values;
}

/** The name that a pattern gives for some properties. Undefined if it leaves the name open, or it is no valid name. */
function filled(pattern: string, properties: Feature['properties']): string | undefined {
  // A star is not allowed in a name, so it also marks a value that is missing.
  const name = pattern.replace(PLACEHOLDER, (_, property: string) => {
    const value = lookup(properties, property);
    return typeof value === 'string' && value !== '' ? value : '*';
  });
  return symbolName(name) === name ? name : undefined;
}

function lookOf(convention: Convention, properties: Feature['properties']): Partial<Look> | undefined {
  const traits = TRAITS.flatMap((trait) => {
    const pattern = convention[trait];
    return pattern === undefined ? [] : [[trait, filled(pattern, properties)] as const];
  });
  return traits.every(([, name]) => name !== undefined) ? Object.fromEntries(traits) : undefined;
}

/** An office's conventions, in both directions. Every one that fits applies, and the earlier wins where two differ. */
export class Conventions {
  /** They say which layers are data, so all others are passed over. */
  readonly nameKinds: boolean;
  readonly useColours: boolean;
  private readonly patterns: readonly (readonly Pattern[])[];

  constructor(private readonly all: readonly Convention[] = []) {
    this.nameKinds = all.some(({ kind }) => kind !== undefined);
    this.useColours = all.some(({ colour }) => colour !== undefined);
    this.patterns = all.map((convention) =>
      TRAITS.flatMap((trait) => (convention[trait] === undefined ? [] : [patternOf(trait, convention[trait])])),
    );
  }

  /** @param layerKind The kind that we made the entity's layer for. A convention that fits overrides it. */
  meaningOf(look: Look, layerKind: string | undefined): Meaning {
    if (this.all.length === 0) return { kind: layerKind, values: [], closed: undefined };
    const fitting = this.all.flatMap((convention, i) => {
      const captured = match(this.patterns[i] ?? [], look);
      return captured ? [{ ...convention, values: [...(convention.values ?? []), ...captured] }] : [];
    });
    const kind = fitting.find((one) => one.kind !== undefined)?.kind ?? layerKind;
    const applying = fitting.filter((one) => one.kind === undefined || one.kind === kind);
    const all = applying.flatMap((one) => one.values);
    const values = all.filter(([name], i) => all.findIndex(([other]) => other === name) === i);
    return { kind, values, closed: applying.find((one) => one.closed)?.closed };
  }

  /** The kind that a layer of this name is, in whatever case. */
  kindNamed(layer: string): string | undefined {
    return this.all.find(({ kind }) => kind?.toUpperCase() === layer.toUpperCase())?.kind;
  }

  /** How the office would draw a feature, as far as the conventions say. */
  lookFor({ kind, properties }: Feature, hasPoint: boolean): Partial<Look> {
    let look: Partial<Look> = {};
    for (const convention of this.all) {
      if ((convention.kind ?? kind) !== kind || (convention.block !== undefined && !hasPoint)) continue;
      if (convention.values?.some(([name, value]) => lookup(properties, name) !== value)) continue;
      const own = lookOf(convention, properties);
      if (own && TRAITS.every((trait) => !own[trait] || !look[trait] || own[trait] === look[trait])) {
        look = { ...look, ...own };
      }
    }
    return look;
  }

  /** The looks that are spelled out in full, which a drawing offers even if no feature has them yet. */
  offered(): (Partial<Look> & { readonly kind?: string })[] {
    return this.all.flatMap((convention) => {
      const look = lookOf(convention, []);
      return look ? [{ ...look, kind: convention.kind }] : [];
    });
  }
}
