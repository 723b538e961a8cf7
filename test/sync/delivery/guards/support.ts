import { readFileSync } from 'node:fs';
import { gas, line, pipe, point, valve } from '../../../support/gas.js';
import { makeHome } from '../../../support/home.js';

const [X, Y] = [-745000, -1045000];
export const numbers = (count, first = 1) => Array.from({ length: count }, (_, i) => first + i);

/** Pipes lie end to end from west to east, with a valve at the start of each of the first three. */
export const aPipe = (n, fields, [dx, dy] = [0, 0]) =>
  pipe(n, {
    DN: '90',
    Street: 'Příčná',
    InstallationDate: '1999',
    Owner: `owner ${n}`,
    g: line([X + n * 50 + dx, Y + dy], [X + n * 50 + 50 + dx, Y + 5 + dy]),
    ...fields,
  });
export const aValve = (n, fields) => valve(n, { Number: `V${n}`, g: point(X + n * 50, Y), ...fields });
export const network = (pipes = 6, valves = 3) => [
  ...numbers(pipes).map((n) => aPipe(n)),
  ...numbers(valves).map((n) => aValve(n)),
];

/** The codes of what the guards found, and whether the file was held. */
export const verdict = ({ outcome, problems }) => [outcome, ...problems.map(({ code }) => code)];

/**
 * A home whose whole network is lent to `sub` as GeoJSON. `edited` gives the lent file after a change to its features,
 * and `giveBack` returns that.
 */
export async function lent({ home: settings = 'guards: hold', sub = 'crs: "EPSG:5514"', others = '', data } = {}) {
  const home = await makeHome(
    `crs: EPSG:5514\n${settings}\npartners:\n  sub: { format: geojson, returns: whole, ${sub} }\n  ${others}`,
  );
  await home.load(data ?? gas(network()));
  const loan = await home.hub.checkout('sub', { bbox: [X - 1000, Y - 1000, X + 5000, Y + 1000] });
  const edited = (edit) => {
    const collection = JSON.parse(readFileSync(loan.writable, 'utf8'));
    const result = edit(collection.features, collection);
    return JSON.stringify({ ...collection, features: Array.isArray(result) ? result : collection.features });
  };
  const giveBack = (edit, options) => home.checkin('sub', edited(edit), options);
  return Object.assign(home, { loan, edited, giveBack, tryOut: (edit) => giveBack(edit, { dryRun: true }) });
}

export const ofKind = (features, kind) => features.filter(({ properties }) => properties._kind === kind);

export function move(features, dx, dy) {
  const moved = (value) => (typeof value[0] === 'number' ? [value[0] + dx, value[1] + dy] : value.map(moved));
  for (const { geometry } of features) geometry.coordinates = moved(geometry.coordinates);
}

export function set(features, values) {
  for (const { properties } of features)
    Object.assign(properties, typeof values === 'function' ? values(properties) : values);
}

export const rename = (features, from, to) => set(features, (old) => ({ [to]: old[from], [from]: undefined }));

export function copyOf(feature, values) {
  const copy = structuredClone(feature);
  move([copy], 0, 40);
  set([copy], values);
  return copy;
}
