import type { Ref } from '../../model/feature.js';
import type { Json } from '../../model/json.js';
import { cachedByName, interned, nameTest } from '../xml/names.js';
import type { Tree } from '../xml/tree.js';
import type { Profile } from './profile.js';

export const GML_ID = 'gml:id';
export const HREF = 'xlink:href';
/** Stands in place of an xlink whose target has been copied in as the element's child. It holds the target's ID. */
export const BORROWED = 'geodelta-borrowed';

export const NONE: readonly never[] = [];

type Members = { readonly [key: string]: Json | undefined };

export function membersOf(value: Json | undefined): Members {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Members) : {};
}

/** A note with one member. V8 makes a literal with a computed key several times more slowly. */
export function noteOf(key: string, value: Json): Json {
  const note: Record<string, Json> = {};
  note[key] = value;
  return note;
}

export function element(name: string, children: readonly Tree[], attributes: readonly string[] = NONE): Tree {
  return [name, attributes, '', children];
}

export function attribute(tree: Tree, name: string): string | undefined {
  const attributes = tree[1];
  for (let i = 0; i < attributes.length; i += 2) if (attributes[i] === name) return attributes[i + 1];
  return undefined;
}

export function keepAttributes(attributes: readonly string[], keep: (name: string) => boolean): string[] {
  const kept: string[] = [];
  for (let i = 0; i < attributes.length; i += 2)
    if (keep(attributes[i] as string)) kept.push(attributes[i] as string, attributes[i + 1] as string);
  return kept;
}

/** The attribute that holds an element's ID within its file. */
export function idName(tree: Tree, profile: Profile): string | undefined {
  if (attribute(tree, GML_ID) !== undefined) return GML_ID;
  return attribute(tree, 'id') !== undefined && profile.isCodeEntry(tree) ? 'id' : undefined;
}

export function idOf(tree: Tree, profile: Profile): string | undefined {
  const name = idName(tree, profile);
  return name && attribute(tree, name);
}

/** Whether an attribute says how the file is spelled, rather than what the object is like. */
export function isSpelling(name: string, owner: Tree, profile: Profile): boolean {
  if (name === GML_ID || name === BORROWED || name === 'xmlns' || name.startsWith('xmlns:')) return true;
  if (name === 'id') return idName(owner, profile) === name;
  return (name === 'srsName' || name === 'srsDimension') && owner[0].startsWith('gml:');
}

const PRIMITIVE =
  /^gml:(?:Point|LineString|Polygon|(?:Linear)?Ring|Shell|(?:Composite|Orientable|Multi)?(?:Curve|Surface|Solid)|Multi(?:Point|LineString|Polygon|Geometry)|(?:Polyhedral|Triangulated)Surface|Tin)$/;

export const isGeometry = nameTest(PRIMITIVE);

export const localName = cachedByName((name) => interned(name.slice(name.indexOf(':') + 1)));

const LETTERS = 'A-Za-z_\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u0131\\u0134-\\u013e\\u0141-\\u0148\\u014a-\\u017e';
const UNFIT = new RegExp(`^[^${LETTERS}]|[^${LETTERS}0-9.-]|_(?=x(?:[0-9A-F]{4}|_))`, 'g');
const EMPTY_NAME = '_x_';

export function escapeUnit(unit: string): string {
  return `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

/** Any text as an XML name, in the manner of SQL/XML. */
export function escapeName(name: string): string {
  return name === '' ? EMPTY_NAME : name.replace(UNFIT, escapeUnit);
}

export function unescapeName(name: string): string {
  if (!name.includes('_x')) return name;
  if (name === EMPTY_NAME) return '';
  return name.replace(/_x(?!0000)([0-9A-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** What an element is called in the name of a field. Only GML keeps its prefix, since a schema may have a `name` of its own. */
export const stepOf = cachedByName((name) => (name.startsWith('gml:') ? name : unescapeName(localName(name))));

/** A feature, or the element at a path within it. */
export interface Target extends Ref {
  readonly part?: string;
}

/** The path of each child, for `Target.part`. */
export function childPaths(children: readonly Tree[], path: string): string[] {
  const counts = new Map<string, number>();
  return children.map(([name]) => {
    const step = stepOf(name);
    const count = (counts.get(step) ?? 0) + 1;
    counts.set(step, count);
    return `${path && `${path}/`}${step}${count > 1 ? `[${count}]` : ''}`;
  });
}

const FEATURE_URN = 'urn:geodelta:feature:';
/** Stands for a `#id` that led nowhere in its source, where the output has another element of that ID. */
export const UNRESOLVED_URN = 'urn:geodelta:unresolved:';

export function percentEncoded(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\ufffd'));
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Names a feature in an xlink, whether or not the file holds it. */
export function urnOf({ kind, id, part }: Target): string {
  return FEATURE_URN + (part === undefined ? [kind, id] : [kind, id, part]).map(percentEncoded).join(':');
}

export function targetOf(href: string | undefined): Target | undefined {
  if (!href?.startsWith(FEATURE_URN) || href.includes('%00')) return undefined;
  const [kind, id, part, excess] = href.slice(FEATURE_URN.length).split(':').map(percentDecoded);
  return kind === undefined || id === undefined || excess !== undefined ? undefined : { kind, id, part };
}
