import { makeHome } from '../../support/home.js';

const [X, Y] = [-745000, -1045000];
const inGrid = ([x, y]) => [X + x, Y + y];

export const line = (...points) => ({ type: 'LineString', coordinates: points.map(inGrid) });
export const polygon = (...rings) => ({
  type: 'Polygon',
  coordinates: rings.map((ring) => [...ring, ring[0]].map(inGrid)),
});
export const corners = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
];
export const rectangle = (...sides) => polygon(corners(...sides));

export const feature = (_kind, id, geometry, values) => ({
  type: 'Feature',
  properties: { _kind, _id: String(id), ...values },
  geometry,
});
export const pipe = (id, geometry, values) => feature('pipe', id, geometry, values);
export const parcel = (id, geometry, values) => feature('parcel', id, geometry, values);
export const gone = (kind, id) => feature(kind, id, null, { _change: 'delete' });

export const collection = (features, crs = 'EPSG:5514') =>
  JSON.stringify({ type: 'FeatureCollection', crs: { type: 'name', properties: { name: crs } }, features });

export const sizes = ({ lengthAdded, lengthRemoved, areaAdded, areaRemoved }) => [
  lengthAdded,
  lengthRemoved,
  areaAdded,
  areaRemoved,
];

/** A home with these features as revision 1, and the partners `a` and `b`, who deliver with `put`. */
export async function homeWith(features, settings = '') {
  const partner = '{ format: geojson, crs: "EPSG:5514" }';
  const home = await makeHome(`guards: off\n${settings}\npartners: { a: ${partner}, b: ${partner} }`);
  await home.load(collection(features));
  return Object.assign(home, { put: (from, ...changed) => home.from(from, collection(changed)) });
}

/** A partner has split one pipe, taken one out, laid another and set a valve, and the owner has approved that. */
export async function approvedWork(laid = { DN: '110' }) {
  const old = [pipe(1, line([0, 0], [100, 0]), { DN: '90' }), pipe(2, line([100, 0], [130, 40]), { DN: '90' })];
  const home = await homeWith(old, 'approval: required');
  await home.put(
    'a',
    pipe(1, line([0, 0], [60, 0]), { DN: '90' }),
    pipe(3, line([60, 0], [100, 0]), { DN: '90' }),
    gone('pipe', 2),
    pipe(4, line([60, 0], [60, 70], [110, 70]), laid),
    feature('valve', 1, { type: 'Point', coordinates: inGrid([60, 0]) }),
  );
  await home.hub.approve('T1', { by: 'Eva Nováková', reason: 'Seen on site' });
  return home;
}
