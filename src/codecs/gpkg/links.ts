/**
 * A link is a column with the IDs of its targets. The file says which kind they are: by a foreign key, or in our
 * metadata. Saving a layer under another name loses that, and the column then reads as a property.
 */
import type { Lose } from '../../model/codec.js';
import { type Feature, type Link, valueFrom, valuesOf } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import { withEdits } from '../../model/field.js';
import { lookup, type Named } from '../../model/json.js';
import { propertiesWithLinks, restoreLinks } from '../text/link-properties.js';

const idsOf = (links: readonly Link[]): string[] => links.map(({ id }) => id);

/** Divides a feature's links into those that a column can hold, and the feature with only the others. */
export function splitLinks(feature: Feature, lose: Lose): [held: Named<readonly Link[]>, rest: Feature] {
  if (!feature.links) return [[], feature];
  const isHeld = ([name, links]: Named<readonly Link[]>[number]): boolean =>
    links.length > 0 &&
    lookup(feature.properties, name) === undefined &&
    // Such a name may be needed for a link that shares its own with a property.
    !name.endsWith('_link') &&
    links.every(({ kind, id }) => kind === links[0]?.kind && kind !== '' && id !== '');
  const held = feature.links.filter(isHeld).map(([name, links]): [string, Link[]] => {
    if (links.some(({ detail }) => detail !== undefined)) lose('details');
    return [name, links.map(({ kind, id }) => ({ kind, id }))];
  });
  return [held, { ...feature, links: feature.links.filter((pair) => !isHeld(pair)) }];
}

/** An edited link keeps what the column did not show of the targets that remain. */
export function restoreLink(edit: FieldEdit, stored: Feature): FieldEdit[] {
  const [old, links] = [lookup(stored.links, edit.name), edit.value as readonly Link[] | undefined];
  if (!old || !links) return [edit];
  const unused = [...old];
  const value = links.map((link) => {
    const index = unused.findIndex(({ kind, id }) => kind === link.kind && id === link.id);
    return index < 0 ? link : (unused.splice(index, 1)[0] as Link);
  });
  return [{ ...edit, value }];
}

/** Turns the properties that `targets` names into links to its kinds. */
export function withLinks(
  feature: Feature,
  targets: ReadonlyMap<string, string>,
  idOf: (kind: string, id: string) => string,
): Feature {
  const links = feature.properties.flatMap(([name, value]): [string, Link[]][] => {
    const kind = targets.get(name);
    const ids = valuesOf(value).filter((id) => id !== '' && !id.includes('\0'));
    if (kind === undefined || ids.length < valuesOf(value).length) return [];
    return [[name, ids.map((id) => ({ kind, id: idOf(kind, id) }))]];
  });
  if (links.length === 0) return feature;
  return { ...feature, properties: feature.properties.filter(([name]) => !lookup(links, name)), links };
}

/** Gives each column of a returned record the form that was sent: a link or a property. */
export function withLinksAsSent(record: Feature, sent: Feature): Feature {
  if (!record.links && !sent.links) return record;
  const asProperties = (record.links ?? []).flatMap(([name, links]): FieldEdit[] =>
    lookup(sent.properties, name) === undefined
      ? []
      : [
          { part: 'links', name, value: undefined },
          { part: 'properties', name, value: valueFrom(idsOf(links)) },
        ],
  );
  const asLinks = (sent.links ?? []).flatMap(([name, links]): FieldEdit[] => {
    const value = lookup(record.properties, name);
    if (!value || links.length === 0 || lookup(sent.properties, name) !== undefined) return [];
    return [{ part: 'properties', name, value: undefined }, ...restoreLinks({ part: 'properties', name, value }, sent)];
  });
  return asProperties.length + asLinks.length > 0 ? withEdits(record, [...asProperties, ...asLinks]) : record;
}

/** Turns links into cells as features are written, and finds the columns in which every value is a link to one kind. */
export class LinkColumns {
  /** By kind and name, the kind that is linked to. Null for a column that is mixed. */
  private readonly targets = new Map<string, Map<string, string | null>>();

  flatten(feature: Feature): Feature {
    const columns = this.targets.get(feature.kind) ?? new Map<string, string | null>();
    this.targets.set(feature.kind, columns);
    for (const [name, value] of feature.properties) if (value !== '') columns.set(name, null);
    if (!feature.links) return feature;
    for (const [name, links] of feature.links) {
      for (const { kind } of links) columns.set(name, columns.has(name) && columns.get(name) !== kind ? null : kind);
    }
    return { ...feature, properties: propertiesWithLinks(feature, () => {}), links: undefined };
  }

  list(): [kind: string, name: string, target: string][] {
    return [...this.targets].flatMap(([kind, columns]) =>
      [...columns].flatMap(([name, target]): [string, string, string][] =>
        target === null ? [] : [[kind, name, target]],
      ),
    );
  }
}
