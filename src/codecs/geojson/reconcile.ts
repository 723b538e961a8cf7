import type { Feature } from '../../model/feature.js';
import { assign, lookup } from '../../model/json.js';
import { ANGLE } from '../table/names.js';
import { reconcileRow } from '../table/reconcile.js';

/** GDAL makes a column `id` of a top-level `id`, and the other way round. */
function withIdAsSent(record: Feature, sent: Feature): Feature {
  const [now, before] = [lookup(record.properties, 'id'), lookup(sent.properties, 'id')];
  if (now === undefined ? before !== record.id : before !== undefined || now !== record.id) return record;
  return { ...record, properties: assign(record.properties, 'id', before) };
}

/** A layer that was saved as GeoJSON brings its column `_angle`. Read without a hub, that is still no new property. */
function withoutAngle(record: Feature, sent: Feature): Feature {
  if (lookup(record.properties, ANGLE) === undefined || lookup(sent.properties, ANGLE) !== undefined) return record;
  return { ...record, properties: assign(record.properties, ANGLE, undefined) };
}

export function reconcileGeoJson(record: Feature, sent: Feature | undefined): Feature {
  return sent ? reconcileRow(withoutAngle(withIdAsSent(record, sent), sent), sent) : record;
}
