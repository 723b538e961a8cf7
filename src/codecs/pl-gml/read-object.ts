import { type Feature, type Link, UNNAMED_GEOMETRY } from '../../model/feature.js';
import { type Json, lookup } from '../../model/json.js';
import { type Place, type Report, refused } from '../../model/problem.js';
import { VERSION } from '../../model/version.js';
import { type Axes, withinBox } from '../gml/crs.js';
import { Fields } from '../gml/flatten.js';
import { withValue } from '../gml/markup.js';
import { attribute, HREF, localName, stepOf, urnOf as targetUrn } from '../gml/vocabulary.js';
import { detach } from '../text/charset.js';
import type { Tree } from '../xml/tree.js';
import type { Catalogue } from './catalogue.js';
import { checkObject } from './check.js';
import type { Parsed } from './collection.js';
import { hrefsIn, idOf, isUsual, parseHref, urnOf } from './identity.js';
import { DELETION_BASIS, type Lifecycle, lifecycleOf } from './lifecycle.js';
import { BOOKKEEPING, isMadeUp, MAIN_GEOMETRY, NOTES, PL_GML } from './profile.js';
import { roleOf } from './roles.js';
import { type Schema, schemaNote } from './schema.js';
import { positionAsPoint } from './shapes.js';

/** The `codeSpace` of a 2015 object's `gml:identifier`. */
export const CODE_SPACE = 'http://iip.gov.pl';

/** Rewrites an object's links as the shared reader expects them, and remembers how each was written. */
class LinkReader {
  private spellings: Map<string, Json> | undefined;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly schema: Schema,
  ) {}

  resolve(tree: Tree): Tree {
    const members = this.schema.classes.get(tree[0])?.members;
    const children: Tree[] = [];
    for (const child of tree[3]) {
      const href = child[1].length > 0 && child[3].length === 0 ? attribute(child, HREF) : undefined;
      if (href !== undefined) for (const link of this.links(child, href)) children.push(link);
      else if (members?.get(child[0])?.geometry === 'Position') children.push(positionAsPoint(child));
      else children.push(child[3].length === 0 || child[0].startsWith('gml:') ? child : this.resolve(child));
    }
    return [tree[0], tree[1], tree[2], children];
  }

  withNote = (link: Link): Link => {
    const spelling = this.spellings?.get(link.id);
    return spelling === undefined ? link : { ...link, note: { [NOTES.href]: spelling } };
  };

  /** An xlink that names no object stays as it is, and so becomes a property. */
  private links(element: Tree, written: string): Tree[] {
    const [name, attributes, text, children] = element;
    const links: Tree[] = [];
    for (const href of hrefsIn(written)) {
      const { form, key, identity, version } = parseHref(href);
      const listed = this.catalogue.find(key);
      const id = listed?.id ?? (identity && idOf(identity));
      if (id === undefined) return [element];
      const kind = listed?.kind ?? roleOf(localName(name), this.schema).general;
      this.spellings ??= new Map();
      this.spellings.set(id, version === undefined ? [form] : [form, detach(version)]);
      links.push([name, withValue(attributes, HREF, targetUrn({ kind, id })), text, children]);
    }
    return links.length > 0 ? links : [element];
  }
}

/** The `gml:identifier` that only repeats the `idIIP`, and a note of it unless it is as usual in the model. */
function identifierOf(
  { tree, schema }: Parsed,
  { identity, version }: Lifecycle,
): [Tree | undefined, Json | undefined] {
  const written = tree[3].find((child) => child[0] === 'gml:identifier');
  const codeSpace = written?.[1].length === 2 ? attribute(written, 'codeSpace') : undefined;
  const text = written?.[2].trim();
  const hasVersion = identity && written && text === urnOf(identity, version.id);
  if (codeSpace === undefined || !identity || !(hasVersion || text === urnOf(identity, undefined)))
    return [undefined, schema.model === 2015 ? false : undefined];
  const isAsUsual = schema.model === 2015 && hasVersion && codeSpace === CODE_SPACE;
  return [written, isAsUsual ? undefined : [codeSpace, hasVersion === true]];
}

/** Whether a feature of this class calls its main geometry as other formats do. */
export const hasMainGeometry = (kind: string, schema: Schema): boolean =>
  schema.classes.get(kind)?.members.has(MAIN_GEOMETRY) ?? false;

/** One record as a feature, without its labels. The ID is empty where it has no `idIIP`. */
export function readObject(parsed: Parsed, catalogue: Catalogue, outer: Axes, report: Report, place: Place): Feature {
  const { tree, schema } = parsed;
  if (tree[2].trim() !== '') throw refused('stray-text.okstra-properties', {});
  const lifecycle = lifecycleOf(tree);
  const { identity, version, ending } = lifecycle;
  const kind = stepOf(tree[0]);
  const links = new LinkReader(catalogue, schema);
  // Only the model of 2015 has bare positions.
  const object = catalogue.hasLinks || schema.model === 2015 ? links.resolve(tree) : tree;
  // A closed version is past correcting, and must not stand in the way of the update that corrects it.
  const isUsualLayout = checkObject(tree, schema, ending ? () => {} : report, place);

  const [identifier, identifierNote] = identifierOf(parsed, lifecycle);
  const box = tree[3].find((child) => child[0] === 'gml:boundedBy');
  // Only the delete has its legal basis, so that is no difference from the version that it closes.
  const basis = ending?.object ? tree[3].find(([name]) => DELETION_BASIS.test(name)) : undefined;
  const isNoField = (child: Tree): boolean =>
    child === box ||
    child === identifier ||
    child[0] === basis?.[0] ||
    (identity !== undefined && BOOKKEEPING.has(child[0])) ||
    (child[0] === 'startObiekt' && version.id === undefined && isMadeUp(child[2]));
  const fields = new Fields(PL_GML);
  const layout = fields.take(object, '', withinBox(box, outer), isNoField);

  const notes: [string, Json][] = [[NOTES.schema, schemaNote(schema)]];
  if (!isUsualLayout || !identity) notes.push([PL_GML.keys.layout, layout]);
  if (!identity || !isUsual(identity)) notes.push([NOTES.identity, !!identity && [identity.namespace, identity.local]]);
  if (identifierNote !== undefined) notes.push([NOTES.identifier, identifierNote]);
  if (ending) notes.push([NOTES.closed, { ...ending, basis }]);
  const flat = fields.feature(kind, identity ? idOf(identity) : '', notes);
  const isRenamed = hasMainGeometry(kind, schema) && lookup(flat.geometries, UNNAMED_GEOMETRY) === undefined;
  const hasVersion = identity && (version.id ?? version.start) !== undefined;
  return {
    kind,
    id: flat.id,
    properties: flat.properties,
    geometries: flat.geometries.map((pair) =>
      isRenamed && pair[0] === MAIN_GEOMETRY ? [UNNAMED_GEOMETRY, pair[1]] : pair,
    ),
    links: flat.links?.map(([name, targets]) => [name, targets.map(links.withNote)]),
    details: hasVersion ? [[VERSION, version]] : undefined,
    notes,
  };
}
