import type { Lose } from '../../model/codec.js';
import { type Feature, type Link, type Value, valueFrom, valuesOf } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Named } from '../../model/json.js';

interface LinkProperty {
  readonly property: string;
  readonly name: string;
  readonly links: readonly Link[];
}

/** A link that shares its name with a property steps aside. */
function linkProperties({ properties, links = [] }: Feature): LinkProperty[] {
  const own = new Set(properties.map(([name]) => name));
  const taken = new Set([...own, ...links.map(([name]) => name)]);
  return links.flatMap(([name, targets]) => {
    let property = name;
    if (own.has(name)) while (taken.has(property)) property += '_link';
    taken.add(property);
    return targets.length > 0 ? [{ property, name, links: targets }] : [];
  });
}

/** The properties of a feature followed by its links, for a format that has no links. */
export function propertiesWithLinks(feature: Feature, lose: Lose): Named<Value> {
  if (!feature.links?.length) return feature.properties;
  const linked = linkProperties(feature).map(({ property, links }): [string, Value] => {
    lose('links-as-properties');
    if (links.some((link) => link.detail !== undefined)) lose('details');
    return [property, valueFrom(links.map((link) => link.id))];
  });
  return [...feature.properties, ...linked];
}

/** Turns an edit of a property that stands for a link into an edit of the link. Any other edit stays as it is. */
export function restoreLinks(edit: FieldEdit, stored: Feature): FieldEdit[] {
  if (edit.part !== 'properties' || !stored.links) return [edit];
  const origin = linkProperties(stored).find(({ property }) => property === edit.name);
  if (!origin) return [edit];
  const ids = valuesOf((edit.value as Value | undefined) ?? '').filter((id) => id !== '');
  const unused = [...origin.links];
  const kept = ids.map((id) => {
    const index = unused.findIndex((link) => link.id === id);
    return index < 0 ? undefined : unused.splice(index, 1)[0];
  });
  // A new ID takes the kind of the target that it replaces.
  const links = ids.map((id, i) => kept[i] ?? { kind: (unused.shift() ?? (origin.links.at(-1) as Link)).kind, id });
  return [{ part: 'links', name: origin.name, value: links.length > 0 ? links : undefined }];
}
