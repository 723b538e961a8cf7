import type { Region } from '../../diff/predicates.js';
import type { Box } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import type { FormatSettings } from '../base/formats.js';
import type { Notation } from '../crs/frame.js';

/** Stands for every kind, where settings are given kind by kind. */
export const EVERY_KIND = '*';

export interface Condition {
  readonly op: '=' | '!=' | '<' | '<=' | '>' | '>=';
  /** With `=` any of them, with `!=` none. The others have one. */
  readonly values: readonly string[];
}

export interface DateSpellings {
  readonly hub: string;
  readonly partner: string;
}

/** A partner's names and values for one kind. Properties are listed under the hub's names. */
export interface Dictionary {
  readonly kind?: string;
  /** The property whose value is the partner's ID. */
  readonly key?: string;
  /** What the partner's files call the ID, in a format where it has a name. */
  readonly keyName?: string;
  readonly names?: Named<string>;
  readonly values?: Named<Named<string>>;
  readonly dates?: Named<DateSpellings>;
  /** Values for each feature that has none of its own. These alone are listed under the partner's names. */
  readonly constants?: Named<string>;
}

/**
 * The part of an agreement that shapes a partner's view. It is plain data, and the store keeps every version, because
 * the partner's copy was written under the terms that applied then. Kinds, names and coordinates are the hub's.
 */
export interface Terms extends Notation {
  readonly format?: string;
  readonly settings?: FormatSettings;
  readonly kinds?: readonly string[];
  readonly bbox?: Box;
  readonly polygon?: Region;
  /** By kind, then by property. */
  readonly where?: Named<Named<Condition>>;
  readonly hide?: readonly string[];
  /** The only properties and links that it sees. */
  readonly show?: readonly string[];
  /** By kind. */
  readonly translate?: Named<Dictionary>;
  /** A text that the format cannot hold is shown as the nearest one that it can. */
  readonly transliterate?: boolean;
}

/** The settings that apply to a kind: first those for every kind, then its own. */
export function forKind<T>(byKind: Named<T> | undefined, kind: string): T[] {
  return [EVERY_KIND, kind].flatMap((name) => byKind?.filter(([its]) => its === name).map(([, value]) => value) ?? []);
}

/** `PE`, `!= PE`, `>= 100`, or a list of values of which any will do. */
export function parseCondition(given: readonly string[]): Condition | undefined {
  const parts = given.map((text) => /^(?:(!=|<=|>=|<|>|=)\s*)?(.*)$/s.exec(text) ?? []);
  const op = (parts[0]?.[1] ?? '=') as Condition['op'];
  const values = parts.map(([, , value = '']) => value);
  if (parts.length === 0 || parts.some(([, its = '=']) => its !== op)) return undefined;
  const ordered = op !== '=' && op !== '!=';
  return ordered && (values.length > 1 || parseDecimal(values[0] ?? '') === undefined) ? undefined : { op, values };
}

/** The dictionary for every kind and a kind's own, as one. */
export function dictionaryFor(translate: Terms['translate'], kind: string): Dictionary {
  const joined = <T>(lists: (Named<T> | undefined)[]): Named<T> => [...new Map(lists.flatMap((list) => list ?? []))];
  const all = forKind(translate, kind);
  return {
    key: all.findLast(({ key }) => key)?.key,
    keyName: all.findLast(({ keyName }) => keyName)?.keyName,
    names: joined(all.map(({ names }) => names)),
    values: joined(all.map(({ values }) => values)),
    dates: joined(all.map(({ dates }) => dates)),
    constants: joined(all.map(({ constants }) => constants)),
  };
}
