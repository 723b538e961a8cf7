import type { Feature, Link, Ref, Value } from '../../model/feature.js';
import { keyOf, refOf, refOfKey, valueFrom, valuesOf } from '../../model/feature.js';
import { mapVertices } from '../../model/vertices.js';
import type { StoreReader, StoreWriter } from '../../store/store.js';
import { keyedCopies, within } from '../records/tables.js';
import { pointsOf } from './links.js';
import type { PartnerView } from './partner-view.js';

/*
 * A partner with `translate … key` knows the features of a kind by a property, and links to them by that too. A view
 * keeps the hub's IDs in its links, so that renumbering a feature changes no other feature's view. The links become
 * keys only as a file is written, and IDs again as one is read.
 */

export function isKeyedKind({ isKeyed, translation }: PartnerView, kind: string): boolean {
  return isKeyed && translation.of(kind).key !== undefined;
}

/** The ID that a stored feature has in the partner's files: its key, or else the ID that `toPartner` gives. */
export function partnerKey(partnerView: PartnerView, stored: Feature): string {
  const { isKeyed, translation, visibility } = partnerView;
  return (isKeyed && translation.keyValue(visibility.fields(stored))) || partnerView.toPartner(stored).id;
}

/** A link as a file spells it, with the hub's name for the kind of its target. */
export interface LinkText extends Ref {
  /** All the kinds that its property links to, where a format has flattened links and so dropped their kinds. */
  readonly kinds?: readonly string[];
}

/** The links that a format without links has turned into this property. */
function flattenedLinks(partnerView: PartnerView, states: readonly Feature[], name: string, value: Value): LinkText[] {
  for (const stored of states) {
    const worded = partnerView.translation.fields(stored, 'out');
    const [edit] = partnerView.format.codec.restore({ part: 'properties', name, value }, worded);
    if (edit?.part !== 'links') continue;
    const kinds = worded.links?.find(([its]) => its === edit.name)?.[1].map(({ kind }) => kind);
    return ((edit.value ?? []) as readonly Link[]).map(({ kind, id }) => ({ kind, id, kinds }));
  }
  return [];
}

/**
 * Passes the target ID of each link to a keyed kind through `respell`. That covers links, vertices that refer to
 * points, and properties that stand for links. `stored` are the hub's states of the same feature, which are needed to
 * tell which properties those are.
 */
export function respellLinks(
  partnerView: PartnerView,
  view: Feature,
  stored: readonly Feature[],
  respell: (link: LinkText) => string,
): Feature {
  const { translation } = partnerView;
  const spell = (link: LinkText): string =>
    link.id !== '' && (link.kinds ?? [link.kind]).some((kind) => isKeyedKind(partnerView, kind))
      ? respell(link)
      : link.id;
  const target = <T extends Ref>(ref: T): T => ({
    ...ref,
    id: spell({ kind: translation.kinds.get('in', ref.kind), id: ref.id }),
  });
  const ownKind = translation.kinds.get('in', view.kind);
  const declared = partnerView.links.get(ownKind);
  const linking = stored.filter(({ links }) => links?.length);
  const property = (name: string, value: Value): Value => {
    const kind = declared?.get(translation.of(ownKind).fields.get('in', name));
    const links = kind
      ? valuesOf(value).map((id) => ({ kind, id }))
      : flattenedLinks(partnerView, linking, name, value);
    return links.length > 0 ? valueFrom(links.map(spell)) : value;
  };
  return {
    ...(pointsOf(view).length > 0 ? mapVertices(view, (v) => (v.ref ? { ...v, ref: target(v.ref) } : v)) : view),
    properties: view.properties.map(([name, value]) => [name, property(name, value)]),
    ...(view.links && { links: view.links.map(([name, links]) => [name, links.map(target)]) }),
  };
}

/** The links of a view that `respellLinks` would respell. */
export function keyedLinksOf(partnerView: PartnerView, view: Feature, stored: readonly Feature[]): LinkText[] {
  const links: LinkText[] = [];
  respellLinks(partnerView, view, stored, (link) => {
    links.push(link);
    return link.id;
  });
  return links;
}

/** Reads a link's text as an ID, not as a key, and gives the hub's feature with that ID. */
export function targetById(partnerView: PartnerView, { kind, id }: Ref): Ref {
  return partnerView.toHub({ kind: partnerView.translation.kinds.get('out', kind), id });
}

/** The partner's keys of some features at a revision. A deleted feature keeps its last key. */
export async function keysAt(
  reader: StoreReader,
  partnerView: PartnerView,
  refs: readonly Ref[],
  revision: number,
): Promise<(ref: Ref) => string> {
  const distinct = [...new Set(refs.map(keyOf))].map(refOfKey);
  const versions = await reader.at(distinct.map((ref) => ({ ...ref, revision })));
  const deleted = versions.flatMap((one) =>
    one?.previous && !one.feature ? [{ ...refOf(one), revision: one.previous }] : [],
  );
  const keys = new Map<string, string>();
  for (const version of [...versions, ...(await reader.at(deleted))])
    if (version?.feature) keys.set(keyOf(version), partnerKey(partnerView, version.feature));
  return (ref) => keys.get(keyOf(ref)) ?? partnerView.toPartner(ref).id;
}

/** The views of these stored features, with their links spelled as the keys that the targets had at a revision. */
export async function withLinksAsKeys(
  reader: StoreReader,
  partnerView: PartnerView,
  views: readonly (Feature | undefined)[],
  stored: readonly (Feature | undefined)[],
  revision = reader.head,
): Promise<readonly (Feature | undefined)[]> {
  if (!partnerView.isKeyed) return views;
  const statesOf = (i: number): Feature[] => (stored[i] ? [stored[i]] : []);
  const links = views.map((view, i) => (view ? keyedLinksOf(partnerView, view, statesOf(i)) : []));
  const targets = links.flat().map((link) => targetById(partnerView, link));
  if (targets.length === 0) return views;
  const keyFor = await keysAt(reader, partnerView, targets, revision);
  return views.map((view, i) =>
    view && links[i]?.length
      ? respellLinks(partnerView, view, statesOf(i), (link) => keyFor(targetById(partnerView, link)))
      : view,
  );
}

/**
 * Records the number of the first file whose links are written as keys, for a check-out or, without `loan`, for the
 * feed.
 */
export async function noteKeyedCopy(
  writer: StoreWriter,
  partner: string,
  loan: string | undefined,
  file: number,
): Promise<void> {
  const name = within(partner, loan ?? '');
  if ((await keyedCopies.get(writer, name)) === undefined) await keyedCopies.set(writer, name, file);
}
