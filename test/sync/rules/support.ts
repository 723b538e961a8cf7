import { gas, line, pipe, point, valve } from '../../support/gas.js';
import { makeHome } from '../../support/home.js';

export const run = (id, corners, fields) => pipe(id, { g: line(...corners), ...fields });
export const tap = (id, at, fields) => valve(id, { g: point(...at), ...fields });
export const gone = (record, id) => record(id, { c: 'd' });

/** A home whose data came in before its rules, so that it may have old faults. `s` is a partner that has been fed. */
export async function homeWith(data, rules, partner = '') {
  const partners = `guards: off\npartners: { s: { ${partner} } }`;
  const home = await makeHome(partners);
  await home.load(Array.isArray(data) ? gas(data) : data);
  await home.restart(`rules: ${rules}\n${partners}`);
  await home.feed('s');
  return home;
}

export const findings = ({ problems }) => problems.map(({ code, kind, id }) => `${code} ${kind} ${id}`);
export const verdict = (receipt) => [receipt.outcome, ...findings(receipt)];

/** `xy(0, 0, 10, 0)` is `[[0, 0], [10, 0]]`. */
export const xy = (...numbers) => numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]]));
export const square = (west, south, east, north) => xy(west, south, east, south, east, north, west, north);

export const featureCollection = (features, crs = 'EPSG:5514') =>
  JSON.stringify({
    type: 'FeatureCollection',
    crs: { type: 'name', properties: { name: crs } },
    features: features.map(([_kind, id, type, coordinates, properties]) => ({
      type: 'Feature',
      id,
      properties: { _kind, ...properties },
      geometry: { type, coordinates },
    })),
  });
