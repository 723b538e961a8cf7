import type { Tree } from '../xml/tree.js';

// Names in these trees know no prefixes: `link` is GPX's own, of either version, and `{uri}local` is another's.

export const NONE: readonly never[] = [];

/** The name of a run of text that stands between elements. */
export const RUN = '';
/** The name of the field that holds the attributes which GPX does not give to a point, route, track or segment. */
export const ATTRIBUTES = '@';

export const XMLNS = 'http://www.w3.org/2000/xmlns/';
export const XML = 'http://www.w3.org/XML/1998/namespace';

export const OUR_NAMESPACE = 'urn:geodelta:gpx:1';
/** The kind, the ID and the properties that GPX has no place for. */
export const OUR_FEATURE = `{${OUR_NAMESPACE}}feature`;
export const OUR_PROPERTY = `{${OUR_NAMESPACE}}property`;
/** Elements that the version being written has no place for. */
export const OUR_MOVED = `{${OUR_NAMESPACE}}moved`;

/** What GDAL makes of our extension where it takes the content for a number. */
export const OUR_FEATURE_BY_GDAL = '{http://osgeo.org/gdal}geodelta_feature';

const LOCAL = '[A-Za-z_\\u00c0-\\ud7ff][\\w.\\u00b7\\u00c0-\\ud7ff-]*';
export const LOCAL_NAME = new RegExp(`^${LOCAL}$`);
const NAME = new RegExp(`^(?:\\{.*\\})?${LOCAL}$`, 's');

export const leaf = (name: string, text: string): Tree => [name, NONE, text, NONE];
export const isLeaf = (tree: Tree): boolean => tree[1].length === 0 && tree[3].length === 0;
export const isForeign = (name: string): boolean => name.startsWith('{');
export const isOurs = ([name]: Tree): boolean =>
  name === OUR_FEATURE || name === OUR_MOVED || name === OUR_FEATURE_BY_GDAL;

const isName = (name: unknown): name is string =>
  typeof name === 'string' && NAME.test(name) && !name.startsWith(`{${XMLNS}}`);

export function isAttributeList(value: unknown): value is readonly string[] {
  if (!Array.isArray(value) || value.length % 2 !== 0) return false;
  if (value.length === 0) return true;
  const names = value.filter((_, i) => i % 2 === 0);
  return (
    value.every((part) => typeof part === 'string') &&
    names.every((name) => isName(name) && name !== 'xmlns' && !name.startsWith('{}')) &&
    new Set(names).size === names.length
  );
}

function isNode(value: unknown, unnamed: string | undefined): value is Tree {
  if (!Array.isArray(value)) return false;
  const [name, attributes, text, children] = value as unknown[];
  if (!(isName(name) || (unnamed !== undefined && name === unnamed)) || typeof text !== 'string') return false;
  return isAttributeList(attributes) && Array.isArray(children) && children.every((child) => isNode(child, RUN));
}

/** A detail may come from a change file, so it is checked before it is written as markup. */
export function isFieldList(value: unknown): value is readonly Tree[] {
  if (!Array.isArray(value) || !value.every((field) => isNode(field, ATTRIBUTES))) return false;
  return value.filter(([name]) => name === ATTRIBUTES).length <= 1;
}

export function attributeIn([, attributes]: Tree, name: string): string | undefined {
  for (let i = 0; i < attributes.length; i += 2) if (attributes[i] === name) return attributes[i + 1];
  return undefined;
}

export const byName = (a: readonly [string, ...unknown[]], b: readonly [string, ...unknown[]]): number =>
  a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0;

export function pairsOf(attributes: readonly string[]): [name: string, value: string][] {
  return attributes.flatMap((part, i): [string, string][] => (i % 2 ? [] : [[part, attributes[i + 1] as string]]));
}
