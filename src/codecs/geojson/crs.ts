import { horizontalCrs } from '../../model/crs.js';
import { type Place, refused } from '../../model/problem.js';
import { memberOf, type Node, Numeral } from '../table/json.js';

export const WGS_84 = 'EPSG:4326';

const EPSG = /^EPSG:(\d+)$/;

/** The CRS that an object names in the `crs` member of GeoJSON 2008, which GDAL still writes. */
export function crsOf(object: Node | undefined, place: Place): string | undefined {
  const crs = memberOf(object, 'crs') ?? null;
  if (crs === null) return undefined;
  const properties = memberOf(crs, 'properties');
  const code = memberOf(properties, 'code');
  const name = code instanceof Numeral ? `EPSG:${code.text}` : (memberOf(properties, 'name') ?? crs);
  if (typeof name === 'string') {
    const named = /CRS:?84h?(?:$|[,&])/i.test(name) ? WGS_84 : horizontalCrs(name);
    if (named) return named;
  }
  throw refused('bad-crs.no-code', {}, place);
}

/** Undefined for WGS 84, and for a CRS without a code, which only the agreement can name. */
export function crsJson(crs: string | undefined): string | undefined {
  const code = crs === WGS_84 ? undefined : crs?.match(EPSG)?.[1];
  return code && JSON.stringify({ type: 'name', properties: { name: `urn:ogc:def:crs:EPSG::${code}` } });
}
