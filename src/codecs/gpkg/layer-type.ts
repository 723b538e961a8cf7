/** The geometry type of a layer. QGIS splits a layer of mixed types into several, so similar ones are made alike. */
import { FIGURE_TYPES, type Figure, type FigureType, type Group } from '../table/figure.js';

/** `Geometry` admits any type. */
export type LayerType = FigureType | 'Geometry';
export type Family = 'point' | 'line' | 'area';

const CURVES: readonly FigureType[] = ['LineString', 'CircularString', 'CompoundCurve'];
const SURFACES: readonly FigureType[] = ['Polygon', 'CurvePolygon'];

/** The types that a layer gets, narrowest first, each with those that can be made into it. */
const WIDENINGS: readonly (readonly [FigureType, Family, readonly FigureType[]])[] = [
  ['Point', 'point', ['Point']],
  ['MultiPoint', 'point', ['Point', 'MultiPoint']],
  ['LineString', 'line', ['LineString']],
  ['CompoundCurve', 'line', CURVES],
  ['MultiLineString', 'line', ['LineString', 'MultiLineString']],
  ['MultiCurve', 'line', [...CURVES, 'MultiLineString', 'MultiCurve']],
  ['Polygon', 'area', ['Polygon']],
  ['CurvePolygon', 'area', SURFACES],
  ['MultiPolygon', 'area', ['Polygon', 'MultiPolygon']],
  ['MultiSurface', 'area', [...SURFACES, 'MultiPolygon', 'MultiSurface']],
];

/** Undefined for a table without geometry. */
export function layerTypeOf(types: readonly LayerType[]): LayerType | undefined {
  if (types.length === 0) return undefined;
  return WIDENINGS.find(([, , held]) => types.every((type) => held.includes(type as FigureType)))?.[0] ?? 'Geometry';
}

/** @param name As GeoPackage spells it, in capitals. */
export const layerTypeNamed = (name: string): LayerType =>
  FIGURE_TYPES.find((type) => type.toUpperCase() === name) ?? 'Geometry';

export const familyOf = (type: LayerType | undefined): Family | undefined =>
  WIDENINGS.find(([one]) => one === type)?.[1];

/** The same geometry in the type of its layer. */
export function widened(figure: Figure, type: LayerType): Figure {
  if (type === 'Geometry' || type === figure.type) return figure;
  const keepsParts = figure.type.startsWith('Multi') || type === 'CurvePolygon';
  return { type: type as Group['type'], parts: keepsParts ? (figure as Group).parts : [figure] };
}

/** The types that a file must declare as extensions, if a layer of this type is to hold them. */
export function curveTypesIn(type: LayerType, present: readonly FigureType[]): FigureType[] {
  const curved: readonly FigureType[] = [
    'CircularString',
    'CompoundCurve',
    'CurvePolygon',
    'MultiCurve',
    'MultiSurface',
  ];
  // A collection may have curves among its parts.
  const mayCurve = [type, ...present].some((one) => one === 'GeometryCollection' || curved.includes(one as FigureType));
  return mayCurve ? [...curved] : [];
}
