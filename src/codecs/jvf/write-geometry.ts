import { type Feature, UNNAMED_GEOMETRY } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import { lookup } from '../../model/json.js';
import { eachVertex } from '../../model/vertices.js';
import { element, GML_ID, keepAttributes, NONE } from '../gml/vocabulary.js';
import { geometryElements, type Style } from '../gml/write-shapes.js';
import type { Tree } from '../xml/tree.js';
import type { ObjectType } from './model.js';
import { CRITICAL_AREA, CRS, JVF, type Layout, OUTLINE } from './profile.js';

const STYLE: Style = { profile: JVF, legacy: false, fits: () => true };

const PROPERTIES = { point: 'gml:pointProperty', line: 'gml:curveProperty', area: 'gml:surfaceProperty' };
const WRAPPERS = { point: 'cmn:Bod', line: 'cmn:Linie', area: 'cmn:Plocha' };

/** Gives a free `gml:id` that ends in this suffix. */
export type GmlIds = (suffix: string) => string;

function dimensionOf(shapes: Geometry): string {
  let dimension = '2';
  eachVertex(shapes, ({ z }) => {
    if (z !== undefined) dimension = '3';
  });
  return dimension;
}

const OF_WHOLE = [GML_ID, 'srsName', 'srsDimension'];

function withoutFrame([name, attributes, text, children]: Tree): Tree {
  return [name, keepAttributes(attributes, (key) => !OF_WHOLE.includes(key)), text, children.map(withoutFrame)];
}

/** One GML geometry for each shape. */
function drawn(shapes: Geometry): Tree[] {
  return geometryElements('gml:geometry', shapes, {}, STYLE, () => {}).map(([, , , [geometry]]) =>
    withoutFrame(geometry as Tree),
  );
}

/** The format has the ID, the CRS and the dimension on the outermost element of a geometry, and nowhere else. */
function framed([name, attributes, , children]: Tree, shapes: Geometry, id: string): Tree {
  return element(name, children, [GML_ID, id, 'srsName', CRS, 'srsDimension', dimensionOf(shapes), ...attributes]);
}

function geometries(shapes: Geometry, suffix: string, ids: GmlIds): Tree[] {
  return drawn(shapes).map((geometry) => framed(geometry, shapes, ids(suffix)));
}

export function surfaceProperty(shapes: Geometry, ids: GmlIds): Tree {
  return element(PROPERTIES.area, geometries(shapes, '03', ids));
}

function partsIn14(main: Geometry, outline: Geometry, type: ObjectType, ids: GmlIds): Tree[] {
  const own = element(PROPERTIES[type.shape], geometries(main, type.suffix || '03', ids));
  if (!type.hasOutline) return [own];
  const members = drawn(outline).map((line) => element('gml:curveMember', [line]));
  const lines = members.length > 0 ? [framed(element('gml:MultiCurve', members), outline, ids('05'))] : NONE;
  return [own, element('gml:multiCurveProperty', lines)];
}

function partsIn15(main: Geometry, outline: Geometry, type: ObjectType, ids: GmlIds): Tree[] {
  const own = geometries(main, type.suffix || '03', ids);
  const wrapper = `${WRAPPERS[type.shape]}${dimensionOf(main)}D`;
  if (!type.hasOutline) return [element(wrapper, [element(PROPERTIES[type.shape], own)])];
  return [element(wrapper, own), element(`cmn:${OUTLINE}`, geometries(outline, '05', ids))];
}

/** The elements that follow a record's attributes. */
export function geometryParts(feature: Feature, type: ObjectType, layout: Layout, ids: GmlIds): Tree[] {
  const [main = NONE, outline = NONE, critical] = [UNNAMED_GEOMETRY, OUTLINE, CRITICAL_AREA].map((name) =>
    lookup(feature.geometries, name),
  );
  const isLeftOut = main.length + outline.length === 0 && (type.isNetwork || layout === '1.5');
  const parts = layout === '1.4' ? partsIn14 : partsIn15;
  return [
    ...(isLeftOut ? NONE : [element('GeometrieObjektu', parts(main, outline, type, ids))]),
    ...(critical ? [element(`atr:${CRITICAL_AREA}`, [surfaceProperty(critical, ids)])] : NONE),
  ];
}
