import { element, GML_ID, NONE } from '../gml/vocabulary.js';
import type { Tree } from '../xml/tree.js';
import type { Member } from './schema.js';

/** The 2015 model gives the ends of a slope as bare coordinates. As points, they are converted with the rest. */
export function positionAsPoint(property: Tree): Tree {
  const [name, attributes, text, children] = property;
  if (children.length > 0 || !/^\s*(?:-?[\d.]+\s+){1,2}-?[\d.]+\s*$/.test(text)) return property;
  return element(name, [element('gml:Point', [['gml:pos', NONE, text, NONE]], attributes)]);
}

const FAMILIES = new Map([
  ['gml:Point', 'Point'],
  ['gml:LineString', 'Curve'],
  ['gml:Curve', 'Curve'],
  ['gml:Polygon', 'Surface'],
  ['gml:Surface', 'Surface'],
]);

function aggregate(parts: readonly Tree[]): Tree {
  const [family, ...others] = new Set(parts.map(([name]) => FAMILIES.get(name)));
  // A MultiSurface is read as one area, so several areas need the general type.
  const type = family && others.length === 0 && (family !== 'Surface' || parts.length === 1) ? family : 'Geometry';
  const srs = (parts[0] as Tree)[1].flatMap((value, i, all) => (all[i - 1] === 'srsName' ? ['srsName', value] : []));
  const members = parts.map((part) => element(`gml:${type.toLowerCase()}Member`, [part]));
  return element(`gml:Multi${type}`, members, [GML_ID, '', ...srs]);
}

/** The elements of one geometry field, with the type and in the number that the schema prescribes, if it can be. */
export function asPrescribed(elements: readonly Tree[], { name, geometry = '', repeated }: Member): readonly Tree[] {
  const parts = elements.flatMap(([, , , children]) => (children[0]?.[0].startsWith('gml:') ? children : []));
  const [first] = parts;
  if (!first || parts.length !== elements.length) return elements;
  if (geometry === 'Position')
    return elements.map((one, i) =>
      parts[i]?.[0] === 'gml:Point' ? [name, NONE, parts[i][3][0]?.[2] ?? '', NONE] : one,
    );
  const needsAggregate = parts.length > 1 ? !repeated : geometry === `Multi${FAMILIES.get(first[0])}`;
  return needsAggregate ? [element(name, [aggregate(parts)])] : elements;
}
