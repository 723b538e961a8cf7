import type { Lose } from '../../model/codec.js';
import type { Feature } from '../../model/feature.js';
import type { Geometry } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
import { propertiesWithLinks } from '../text/link-properties.js';
import { mapKeeping, projectGeometry } from './project-shapes.js';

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
  if (feature.details?.length) lose('details');
  // Section 2.2.3: links are stored only as attributes.
  const properties = propertiesWithLinks(feature, lose);
  const { kind, id, notes } = feature;
  return { kind, id, properties, geometries, ...(notes ? { notes } : {}) };
}
