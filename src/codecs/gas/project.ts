import type { Lose } from '../../model/codec.js';
import { type Feature, type Link, type Value, valueFrom, valuesOf } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { LOST_DETAILS, mapKeeping, projectGeometry } from './project-shapes.js';

interface LinkProperty {
  readonly property: string;
  readonly name: string;
  readonly links: readonly Link[];
}

/** Section 2.2.3: links are stored only as attributes. One that shares its name with a property steps aside. */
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

function projectGeometries(geometries: Named<Geometry>, lose: Lose): Named<Geometry> {
  const projected = mapKeeping<readonly [string, Geometry | undefined]>(geometries, (pair) => {
    const shapes = projectGeometry(pair[1] as Geometry, lose);
    return shapes === pair[1] ? pair : [pair[0], shapes];
  });
  return projected === geometries
    ? geometries
    : projected.flatMap(([name, shapes]) => (shapes ? [[name, shapes]] : []));
}

export function projectGas(feature: Feature, lose: Lose): Feature {
  const geometries = projectGeometries(feature.geometries, lose);
  if (geometries === feature.geometries && !feature.links?.length && !feature.details?.length) return feature;
  if (feature.details?.length) lose(LOST_DETAILS);
  const linked = linkProperties(feature).map(({ property, links }): [string, Value] => {
    lose('links, which become properties');
    if (links.some((link) => link.detail !== undefined)) lose(LOST_DETAILS);
    return [property, valueFrom(links.map((link) => link.id))];
  });
  const { kind, id, notes } = feature;
  return { kind, id, properties: [...feature.properties, ...linked], geometries, ...(notes ? { notes } : {}) };
}

export function restoreGas(edit: FieldEdit, stored: Feature): FieldEdit[] {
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
