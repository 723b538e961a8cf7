import type ImageTile from 'ol/ImageTile.js';
import TileLayer from 'ol/layer/Tile.js';
import Projection from 'ol/proj/Projection.js';
import { addCoordinateTransforms, get } from 'ol/proj.js';
import TileWMS from 'ol/source/TileWMS.js';
import XYZ from 'ol/source/XYZ.js';
import type Tile from 'ol/Tile.js';
import proj4 from 'proj4';
import type { Ground } from '../../sync/review/ground.js';
import type { MapGround } from './ground.js';

const MERCATOR = 'EPSG:3857';
const USUAL_MAX_ZOOM = 19;
/** The data must stand out from it. */
const OPACITY = 0.6;
/** OpenLayers lays a WMS's tiles over a CRS's extent. This one is larger than any national grid. */
const ANY_GRID = [-4e7, -4e7, 4e7, 4e7];

/** Public tile servers refuse a request that does not say which site it comes from. */
function tileLoadFunction(tile: Tile, src: string): void {
  Object.assign((tile as ImageTile).getImage() as HTMLImageElement, { referrerPolicy: 'strict-origin', src });
}

/** The projection that the data is drawn in. OpenLayers warps the images to it. */
function projectionOf({ type, crs = '', proj }: Ground): Projection {
  if (type !== 'plane') return get(MERCATOR) as Projection;
  if (!proj) return new Projection({ code: crs, units: 'm', extent: ANY_GRID });
  const projection = new Projection({ code: proj, units: 'm' });
  const { forward, inverse } = proj4(proj, MERCATOR);
  const lenient = (convert: (at: number[]) => number[]) => (at: number[]) => {
    try {
      return convert(at);
    } catch {
      // Far from its own country a national grid has no position. OpenLayers skips what is not a number.
      return [NaN, NaN];
    }
  };
  addCoordinateTransforms(projection, MERCATOR, lenient(forward), lenient(inverse));
  return projection;
}

/**
 * Adds the configured base map. Images are asked for in Web Mercator. Where the hub cannot convert the data's CRS, a
 * WMS is asked in that CRS, and tiles cannot be used.
 */
export function withBasemap(ground: Ground): MapGround {
  const { basemap, crs, proj } = ground;
  if (!basemap || !(proj || (basemap.wms && crs))) return ground;
  const { tiles, wms, layers, maxZoom = USUAL_MAX_ZOOM } = basemap;
  const projection = projectionOf(ground);
  const source = () =>
    wms
      ? new TileWMS({
          url: wms,
          // In version 1.1.1, east comes first in every CRS.
          params: { LAYERS: layers, STYLES: '', ...(!proj && { VERSION: '1.1.1' }) },
          projection: proj ? MERCATOR : projection,
          tileLoadFunction,
        })
      : new XYZ({ url: tiles, maxZoom, tileLoadFunction });
  const layer = () => new TileLayer({ source: source(), opacity: OPACITY, className: 'basemap' });
  return { ...ground, tiled: { projection, layer } };
}
