import { UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { Shape } from '../../model/geometry.js';
import { refused } from '../../model/problem.js';
import { srsOf } from '../gml/crs.js';
import { addItem, type Pairs } from '../gml/pairs.js';
import { shapesIn } from '../gml/read-shapes.js';
import { element, isGeometry, localName, NONE } from '../gml/vocabulary.js';
import type { XmlElement } from '../xml/element.js';
import { cachedByName, interned } from '../xml/names.js';
import type { Tree } from '../xml/tree.js';
import { CRITICAL_AREA, CRS, JVF, OUTLINE, OWN_ARCS } from './profile.js';

const gmlName = cachedByName((name) => interned(`gml:${localName(name)}`));

/** Everything within a geometry is GML, whatever its prefix. IDs are left out, since the writer makes its own. */
function gmlTree({ name, attributes, text, children }: XmlElement): Tree {
  const kept: string[] = [];
  for (let i = 0; i < attributes.length; i += 2) {
    const key = attributes[i] as string;
    const value = attributes[i + 1] as string;
    if (key === 'srsName' && srsOf(value).crs !== CRS) throw refused('mixed-srs.jvf', { other: value });
    if (key !== 'id' && key !== 'xmlns' && !key.includes(':')) kept.push(key, value);
  }
  return [gmlName(name), kept, text, children.length > 0 ? children.map(gmlTree) : NONE];
}

export function hasArcs(shape: Shape): boolean {
  if (shape.type === 'area') return shape.rings.some(hasArcs);
  return shape.type === 'circle' || (shape.type === 'line' && shape.vertices.some(({ join }) => join));
}

/** Notes only what the writer would not do by itself, since a note repeats the coordinates in the store. */
function noted(shape: Shape, geometry: Tree): Shape {
  if (hasArcs(shape)) return { ...shape, note: { [OWN_ARCS]: true, [JVF.keys.grouped]: true } };
  if (shape.type === 'area' && shape.rings.length > 1) return { ...shape, note: { [JVF.keys.grouped]: true } };
  if (geometry[0] !== 'gml:LinearRing') return shape;
  return { ...shape, note: { [JVF.keys.spelling]: element('gml:curveProperty', [geometry]) } };
}

function shapesOf(written: XmlElement): Shape[] {
  const geometry = gmlTree(written);
  if (geometry[3].length === 0) return [];
  const shapes = shapesIn(element('gml:geometry', [geometry]), {}, JVF);
  if (!shapes) throw refused('bad-geometry.jvf', { element: localName(written.name) });
  return shapes.map((shape) => noted(shape, geometry));
}

/**
 * Adds the geometries below an element of a record. They stand in GML properties, in the wrappers of 1.5, or in both:
 * `curveProperty/LineString`, `Obvod3D/LineString`, `Linie3D/curveProperty/LineString`.
 */
export function readGeometries(parent: XmlElement, into: Pairs<Shape[]>, outer = UNNAMED_GEOMETRY): void {
  const name = localName(parent.name);
  const field = name === CRITICAL_AREA ? name : name === OUTLINE || name === 'multiCurveProperty' ? OUTLINE : outer;
  if (parent.text.trim() !== '' || parent.attributes.some((key, i) => i % 2 === 0 && localName(key) === 'href'))
    throw refused('bad-geometry.jvf', { element: name });
  for (const child of parent.children) {
    if (!isGeometry(gmlName(child.name))) readGeometries(child, into, field);
    else for (const shape of shapesOf(child)) addItem(into, field, shape);
  }
}
