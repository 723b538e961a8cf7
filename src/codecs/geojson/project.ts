import type { Lose } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Geometry, Shape } from '../../model/geometry.js';
import { eachVertex } from '../../model/vertices.js';
import { propertiesWithLinks, restoreLinks } from '../text/link-properties.js';
import { GEOMETRY } from './names.js';
import { partsOf } from './project-shapes.js';
import { geometryOf } from './simple.js';

const RANK: Record<Shape['type'], number> = { area: 6, line: 5, circle: 5, point: 4, mesh: 3, dimension: 2, text: 1 };

const rankOf = (shapes: Geometry): number => shapes.reduce((best, { type }) => Math.max(best, RANK[type]), 0);
const isLettering = ({ type }: Shape): boolean => type === 'text' || type === 'dimension';

/** The one geometry that is shown. A tie goes by name, because the order of geometries is no change. */
function mainGeometry({ geometries }: Feature): readonly [name: string, shapes: Geometry] | undefined {
  if (geometries.length < 2) return geometries[0];
  return geometries.toSorted((a, b) => rankOf(b[1]) - rankOf(a[1]) || (a[0] < b[0] ? -1 : 1))[0];
}

function projectGeometry(shapes: Geometry, lose: Lose): Geometry {
  let placed = true;
  eachVertex(shapes, (vertex) => {
    if (vertex.unplaced) placed = false;
  });
  if (!placed) {
    lose('unplaced-geometries');
    return [];
  }
  const drawn = shapes.every(isLettering) ? shapes : shapes.filter((shape) => !isLettering(shape));
  if (drawn.length < shapes.length) lose('annotations');
  return geometryOf(
    drawn.flatMap((shape) => partsOf(shape, lose)),
    () => lose('some-heights'),
  );
}

export function projectGeoJson(feature: Feature, lose: Lose): Feature {
  const { kind, id, notes } = feature;
  const main = mainGeometry(feature);
  if (feature.geometries.some((pair) => pair !== main && pair[1].length > 0)) lose('several-geometries');
  if (feature.details?.length) lose('details');
  const shapes = projectGeometry(main?.[1] ?? [], lose);
  return {
    kind,
    id,
    properties: propertiesWithLinks(feature, lose),
    geometries: shapes.length > 0 ? [[GEOMETRY, shapes]] : [],
    ...(notes && { notes }),
  };
}

export function restoreGeoJson(edit: FieldEdit, stored: Feature): FieldEdit[] {
  if (edit.part !== 'geometries') return restoreLinks(edit, stored);
  return [{ ...edit, name: mainGeometry(stored)?.[0] ?? edit.name }];
}
