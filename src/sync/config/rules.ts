import type { ValueType } from '../../model/codec.js';
import type { Named } from '../../model/json.js';
import { forKind } from './terms.js';

/** What becomes of a delivery that breaks a rule. */
export const BREACHES = ['refuse', 'hold', 'warn'] as const;
export type Breach = (typeof BREACHES)[number];

/** Both limits are allowed values. */
export interface Range {
  readonly min?: number;
  readonly max?: number;
}

/** One entry of `rules` in the configuration, in the hub's words. */
export interface KindRules {
  readonly required?: readonly string[];
  readonly values?: Named<readonly string[]>;
  readonly types?: Named<ValueType>;
  readonly ranges?: Named<Range>;
  readonly patterns?: Named<string>;
  readonly geometry?: readonly string[];
  readonly valid?: boolean;
  readonly endsOn?: readonly string[];
  readonly liesOn?: readonly string[];
  /** Each item lists the properties that must be unique together. Most have just one. */
  readonly unique?: readonly (readonly string[])[];
  readonly overlap?: boolean;
  readonly stacked?: boolean;
  readonly links?: 'required' | 'optional';
  /** In metres. */
  readonly tolerance?: number;
  readonly breach?: Breach;
}

/** Covers the rounding of coordinates to centimetres, or to seven decimals of a degree. */
const DEFAULT_TOLERANCE = 0.01;

/** A rule by which a feature's ends, or all its vertices, must touch features of some kinds. */
export interface Contact {
  readonly rule: 'ends-on' | 'lies-on';
  readonly kinds: readonly string[];
}

/** All that holds for one kind: the entries for every kind and for this one, of the home and of the partner. */
export interface Ruleset {
  readonly entries: readonly KindRules[];
  readonly contacts: readonly Contact[];
  readonly unique: readonly (readonly string[])[];
  readonly valid: boolean;
  readonly noOverlap: boolean;
  readonly noStacking: boolean;
  readonly linksRequired: boolean;
  /** It has a rule about the features that lie next to its own. */
  readonly looksAround: boolean;
  readonly tolerance: number;
  readonly breach: Breach;
}

const distinct = <T>(items: readonly T[]): T[] => [...new Map(items.map((one) => [JSON.stringify(one), one])).values()];

function combine(entries: readonly KindRules[]): Ruleset {
  const contacts = entries.flatMap(({ endsOn, liesOn }): Contact[] => [
    ...(endsOn ? [{ rule: 'ends-on', kinds: endsOn } as const] : []),
    ...(liesOn ? [{ rule: 'lies-on', kinds: liesOn } as const] : []),
  ]);
  const noOverlap = entries.some(({ overlap }) => overlap === false);
  const noStacking = entries.some(({ stacked }) => stacked === false);
  return {
    entries,
    contacts: distinct(contacts),
    unique: distinct(entries.flatMap(({ unique = [] }) => unique)),
    valid: entries.some(({ valid }) => valid),
    noOverlap,
    noStacking,
    looksAround: contacts.length > 0 || noOverlap || noStacking,
    linksRequired: entries.some(({ links }) => links === 'required'),
    tolerance: entries.findLast(({ tolerance }) => tolerance !== undefined)?.tolerance ?? DEFAULT_TOLERANCE,
    breach: entries.findLast(({ breach }) => breach)?.breach ?? 'refuse',
  };
}

/** An agreement's rules, to be looked up by kind. */
export class Rulebook {
  /** As if every entry were for one kind. It tells whether any kind has a certain rule. */
  readonly any: Ruleset;
  /** No kind has a greater tolerance. */
  readonly widestTolerance: number;
  /** Some rule cannot be checked on one record alone. */
  readonly needsMergedState: boolean;
  private readonly byKind = new Map<string, Ruleset>();

  constructor(private readonly rules: Named<KindRules>) {
    this.any = combine(rules.map(([, entry]) => entry));
    const { looksAround, unique, linksRequired, valid } = this.any;
    this.needsMergedState = looksAround || unique.length > 0 || linksRequired || valid;
    this.widestTolerance = Math.max(DEFAULT_TOLERANCE, ...rules.map(([, { tolerance = 0 }]) => tolerance));
  }

  of(kind: string): Ruleset {
    const ruleset = this.byKind.get(kind) ?? combine(forKind(this.rules, kind));
    this.byKind.set(kind, ruleset);
    return ruleset;
  }
}

const rulebooks = new WeakMap<Named<KindRules>, Rulebook>();

export function rulebookOf(rules: Named<KindRules>): Rulebook {
  const rulebook = rulebooks.get(rules) ?? new Rulebook(rules);
  rulebooks.set(rules, rulebook);
  return rulebook;
}

const compiled = new Map<string, RegExp>();

function compile(source: string): RegExp {
  // Unicode mode knows classes such as \p{L}, but rejects common spellings such as \- outside a class.
  try {
    return new RegExp(source, 'u');
  } catch {
    return new RegExp(source);
  }
}

/** The expression that matches a whole value. Throws a SyntaxError if the pattern is none. */
export function wholeMatch(pattern: string): RegExp {
  const expression = compiled.get(pattern) ?? new RegExp(`^(?:${pattern})$`, compile(pattern).flags);
  compiled.set(pattern, expression);
  return expression;
}

/** The properties and links that an entry names. */
export function fieldsNamedBy({ required = [], unique = [], values, types, ranges, patterns }: KindRules): string[] {
  const byProperty: (Named<unknown> | undefined)[] = [values, types, ranges, patterns];
  return [...required, ...unique.flat(), ...byProperty.flatMap((named = []) => named.map(([name]) => name))];
}

/** The other kinds that an entry names. */
export function kindsNamedBy({ endsOn = [], liesOn = [] }: KindRules): string[] {
  return [...endsOn, ...liesOn];
}
