import { type Value, valuesOf } from '../../model/feature.js';
import type { Named } from '../../model/json.js';
import type { Tree } from '../xml/tree.js';
import { isIndex, readNumber } from './notes.js';
import { type Grammar, repeats } from './schema.js';
import { ATTRIBUTES, isLeaf, LOCAL_NAME, leaf, NONE, OUR_FEATURE, OUR_MOVED, OUR_PROPERTY, RUN } from './trees.js';

/** A child element, or that many points or segments. */
export type Item = Tree | number;

export interface Content {
  readonly fields: readonly Tree[];
  readonly properties?: Named<Value>;
  /** The attributes of our extension. */
  readonly identity?: readonly string[];
  /** A note, which may be anything. */
  readonly order?: unknown;
}

export interface Arrangement {
  readonly attributes: readonly string[];
  readonly items: readonly Item[];
  /** Our extension is among the items. */
  readonly extended: boolean;
}

const LAST = 100;
const nameOf = (item: Item): string | number => (typeof item === 'number' ? item : item[0]);

/** What the source had stands as it stood; the rest goes where the schema has it. */
function inOrder(placed: readonly Tree[], order: readonly unknown[], grammar: Grammar): Item[] {
  const rank = (item: Item, unknown = LAST): number => grammar.rank(nameOf(item)) ?? unknown;
  const byRank = (a: Item, b: Item): number => rank(a) - rank(b);
  const body = grammar.body && !order.some(isIndex) ? [Number.POSITIVE_INFINITY] : [];
  if (order.length === 0) return [...placed, ...body].sort(byRank);
  const waiting = new Map<unknown, Tree[]>();
  for (const field of placed.toReversed()) if (!waiting.get(field[0])?.push(field)) waiting.set(field[0], [field]);
  const lastRun = order.findLastIndex(isIndex);
  const listed = order.flatMap((name, i): Item[] => {
    if (isIndex(name)) return grammar.body ? [i === lastRun ? Number.POSITIVE_INFINITY : name] : [];
    const field = waiting.get(name)?.pop() ?? (name === 'extensions' ? leaf(name, '') : undefined);
    return field ? [field] : [];
  });
  const rest = [...[...waiting.values()].flatMap((fields) => fields.reverse()), ...body].sort(byRank).reverse();
  const items: Item[] = [];
  for (const item of listed) {
    while (rest.length > 0 && rank(rest.at(-1) as Item) < rank(item, -1)) items.push(rest.pop() as Item);
    items.push(item);
  }
  return items.concat(rest.reverse());
}

function addOurs(placed: Tree[], ours: readonly Tree[]): void {
  const at = placed.findIndex(([name]) => name === 'extensions');
  const [, attributes = NONE, text = '', children = NONE] = placed[at] ?? [];
  const before = text === '' ? children : [leaf(RUN, text), ...children];
  placed[at < 0 ? placed.length : at] = ['extensions', attributes, '', [...before, ...ours]];
}

/** Decides what stands as an element of its own, and in which order. The rest goes into our extension. */
export function arrange(
  { fields, properties = NONE, identity = NONE, order }: Content,
  grammar: Grammar,
  height?: string,
): Arrangement {
  const noted: readonly unknown[] = Array.isArray(order) ? order : NONE;
  const listed = noted.length > 0 ? new Set(noted) : undefined;
  // An <ele> that holds a number would be read back as the height.
  const posing = (name: string, text: string): boolean =>
    name === grammar.body ||
    (name === 'ele' && height === undefined && !grammar.body && readNumber(text) !== undefined);
  const placed: Tree[] = height === undefined ? [] : [leaf('ele', height)];
  const carried: Tree[] = [];
  for (const [name, value] of properties) {
    const values = valuesOf(value);
    const stands = listed?.has(name)
      ? LOCAL_NAME.test(name) && name !== 'extensions' && !values.some((text) => posing(name, text))
      : typeof value === 'string' && grammar.allowsText(name, value);
    for (const text of values) {
      if (stands) placed.push(leaf(name, text));
      else carried.push([OUR_PROPERTY, ['name', name], text, NONE]);
    }
  }
  let attributes: readonly string[] = NONE;
  const moved: Tree[] = [];
  fields.forEach((field, i) => {
    const [name] = field;
    // Fields of one name are neighbours.
    const once = repeats(name) || (fields[i - 1]?.[0] !== name && fields[i + 1]?.[0] !== name);
    const stands = listed?.has(name) ? !posing(name, isLeaf(field) ? field[2] : '') : once && grammar.allows(field);
    if (name === ATTRIBUTES) attributes = field[1];
    // The reader looks for our extension only in points and features.
    else (stands || grammar.element === 'trkseg' ? placed : moved).push(field);
  });
  const ours: Tree[] = [];
  if (identity.length > 0 || carried.length > 0) ours.push([OUR_FEATURE, identity, '', carried]);
  if (moved.length > 0) ours.push([OUR_MOVED, NONE, '', moved]);
  if (ours.length > 0) addOurs(placed, ours);
  return { attributes, items: inOrder(placed, noted, grammar), extended: ours.length > 0 };
}
