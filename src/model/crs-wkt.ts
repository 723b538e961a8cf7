/**
 * The built-in systems as well-known text (WKT 1). Esri's form has no EPSG code, and its names vary between programs, so
 * a system is recognised by its datum, projection and parameters.
 */
import { epsgIn, horizontalCrs } from './crs.js';
import { type Datum, namesOf } from './crs-names.js';
import { SYSTEMS, type System } from './systems.js';

type Dialect = 'esri' | 'ogc';
type Method = 'tmerc' | 'sterea' | 'merc' | 'krovak';

/** Each projection's name in Esri's form and in OGC's, and what its name contains in any. */
const METHODS: Record<Method, Record<Dialect, string> & { spelling: RegExp }> = {
  tmerc: { esri: 'Transverse_Mercator', ogc: 'Transverse_Mercator', spelling: /^transversemercator$|gausskruger/ },
  sterea: { esri: 'Double_Stereographic', ogc: 'Oblique_Stereographic', spelling: /(?:double|oblique)stereographic/ },
  merc: { esri: 'Mercator_Auxiliary_Sphere', ogc: 'Mercator_1SP', spelling: /auxiliarysphere|pseudomercator/ },
  krovak: { esri: 'Krovak', ogc: 'Krovak', spelling: /^krovak/ },
};

/** EPSG:2065 counts longitudes from the island of Ferro. */
const FERRO = { code: 2065, longitude: -17.6666666666667 };
const DEGREE = 'UNIT["Degree",0.0174532925199433]';

const termOf = ({ proj }: System, name: string): string | undefined => new RegExp(`\\+${name}=(\\S+)`).exec(proj)?.[1];
const numberOf = (system: System, name: string, usual = 0): number => Number(termOf(system, name) ?? usual);
const methodOf = (system: System): Method => termOf(system, 'proj') as Method;

function parametersOf(system: System, meridian: number, dialect: Dialect): [string, number][] {
  const method = methodOf(system);
  const longitude = Number((numberOf(system, 'lon_0') - meridian).toPrecision(15));
  const [latitude, scale] = [numberOf(system, 'lat_0'), numberOf(system, 'k', 1)];
  const list: [string, number][] = [
    ['False_Easting', numberOf(system, 'x_0')],
    ['False_Northing', numberOf(system, 'y_0')],
  ];
  if (method === 'merc' && dialect === 'esri')
    return [...list, ['Central_Meridian', 0], ['Standard_Parallel_1', 0], ['Auxiliary_Sphere_Type', 0]];
  if (method !== 'krovak')
    return [...list, ['Central_Meridian', longitude], ['Scale_Factor', scale], ['Latitude_Of_Origin', latitude]];
  list.push(['Pseudo_Standard_Parallel_1', 78.5], ['Scale_Factor', scale], ['Azimuth', numberOf(system, 'alpha')]);
  list.push(['Longitude_Of_Center', longitude], ['Latitude_Of_Center', latitude]);
  const isEastNorth = system.axes === 'en';
  if (dialect === 'esri')
    list.push(['X_Scale', isEastNorth ? -1 : 1], ['Y_Scale', 1], ['XY_Plane_Rotation', isEastNorth ? 90 : 0]);
  return list;
}

const real = (value: number): string => (Number.isInteger(value) ? value.toFixed(1) : String(value));

/** Undefined for a CRS that is not built in. Only OGC's form names the EPSG code. */
export function wktOf(crs: string, dialect: Dialect): string | undefined {
  const code = crs.includes('+proj=') ? 0 : (epsgIn(crs)?.code ?? 0);
  const [system, names] = [SYSTEMS.get(code), namesOf(code)];
  if (!system || !names) return undefined;
  const { geographic, name, spheroid } = names.datum;
  const meridian = code === FERRO.code ? FERRO.longitude : 0;
  const base =
    `GEOGCS["${geographic}${meridian ? '_Ferro' : ''}",` +
    `DATUM["${name}",SPHEROID["${spheroid[0]}",${real(spheroid[1])},${spheroid[2]}]],` +
    `PRIMEM["${meridian ? 'Ferro' : 'Greenwich'}",${real(meridian)}],${DEGREE}`;
  const authority = dialect === 'ogc' ? `,AUTHORITY["EPSG","${code}"]` : '';
  if (system.degrees) return `${base}${authority}]`;
  const method = methodOf(system);
  const items = [
    `${base}]`,
    `PROJECTION["${METHODS[method][dialect]}"]`,
    ...parametersOf(system, meridian, dialect).map(([key, value]) => `PARAMETER["${key}",${real(value)}]`),
    'UNIT["Meter",1.0]',
  ];
  if (dialect === 'ogc' && method === 'krovak')
    items.push(system.axes === 'en' ? 'AXIS["X",EAST],AXIS["Y",NORTH]' : 'AXIS["X",SOUTH],AXIS["Y",WEST]');
  // WKT 1 cannot say that this projection treats the ellipsoid as a sphere. GDAL has an extension for that.
  if (dialect === 'ogc' && method === 'merc') items.push(`EXTENSION["PROJ4","${system.proj}"]`);
  return `PROJCS["${names.name}",${items.join(',')}${authority}]`;
}

interface Element {
  readonly keyword: string;
  readonly values: string[];
  readonly children: Element[];
}

/** All elements of a text, in the order in which they start. */
function elementsOf(text: string): Element[] {
  const all: Element[] = [];
  const open: Element[] = [];
  for (const [token, quoted, word, bracket] of text.matchAll(/"([^"]*)"|([\w.+-]+)(\s*[[(])?|[\])]/g)) {
    if (bracket) {
      const element = { keyword: (word as string).toUpperCase(), values: [], children: [] };
      open.at(-1)?.children.push(element);
      open.push(element);
      all.push(element);
    } else if (token === ']' || token === ')') open.pop();
    else open.at(-1)?.values.push((quoted ?? word) as string);
  }
  return all;
}

const plain = (name = ''): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');
const child = (parent: Element | undefined, keyword: string): Element | undefined =>
  parent?.children.find((element) => element.keyword === keyword);
const isNear = (a: number, b: number): boolean => Math.abs(a - b) < 1e-7;

function hasDatum(base: Element | undefined, { spelling, spheroid }: Datum): boolean {
  const datum = child(base, 'DATUM');
  const axis = Number(child(datum, 'SPHEROID')?.values[1]);
  return spelling.test(plain(datum?.values[0])) && Math.abs(axis - spheroid[1]) < 0.01;
}

function hasProjection(root: Element, system: System): boolean {
  const parameter = (name: RegExp): number | undefined => {
    const found = root.children.find(({ keyword, values }) => keyword === 'PARAMETER' && name.test(plain(values[0])));
    return found && Number(found.values[1]);
  };
  const meridian = Number(child(child(root, 'GEOGCS'), 'PRIMEM')?.values[1] ?? 0);
  const longitude = (parameter(/^(?:centralmeridian|longitudeof(?:center|origin))$/) ?? 0) + meridian;
  // Some programs leave out what turns Krovak's axes to east and north, and say it only in the system's name.
  const isTurned = parameter(/^xyplanerotation$/);
  const axis = plain(child(root, 'AXIS')?.values[1]);
  const isEastNorth =
    isTurned === undefined ? axis === 'east' || plain(root.values[0]).includes('eastnorth') : isTurned === 90;
  return (
    METHODS[methodOf(system)].spelling.test(plain(child(root, 'PROJECTION')?.values[0])) &&
    Number(child(root, 'UNIT')?.values[1]) === 1 &&
    isNear(longitude, numberOf(system, 'lon_0')) &&
    isNear(parameter(/^latitudeof(?:center|origin)$/) ?? 0, numberOf(system, 'lat_0')) &&
    isNear(parameter(/^scalefactor$/) ?? 1, numberOf(system, 'k', 1)) &&
    isNear(parameter(/^falseeasting$/) ?? 0, numberOf(system, 'x_0')) &&
    isNear(parameter(/^falsenorthing$/) ?? 0, numberOf(system, 'y_0')) &&
    (methodOf(system) !== 'krovak' || isEastNorth === (system.axes === 'en'))
  );
}

const rootOf = (text: string): Element | undefined =>
  elementsOf(text).find(({ keyword }) => /^(?:PROJ|GEOG|GEOD)CR?S$/.test(keyword));

/** `EPSG:n`, if the text names a code or describes a built-in system. */
export function crsOfWkt(text: string): string | undefined {
  const root = rootOf(text);
  if (!root) return undefined;
  const [registry, code] = (child(root, 'AUTHORITY') ?? child(root, 'ID'))?.values ?? [];
  if (plain(registry) === 'epsg' && /^\d{4,5}$/.test(code ?? '')) return horizontalCrs(`EPSG:${code}`);
  const isGeographic = root.keyword === 'GEOGCS';
  const fitting = [...SYSTEMS].flatMap(([code, system]) => {
    const names = namesOf(code);
    if (!names || system.degrees !== isGeographic) return [];
    const fits = isGeographic
      ? hasDatum(root, names.datum)
      : hasDatum(child(root, 'GEOGCS'), names.datum) && hasProjection(root, system);
    return fits ? [{ code, name: names.name }] : [];
  });
  // Some codes differ only in their official order of axes, which files ignore. The name tells those apart.
  const best = fitting.find(({ name }) => plain(name) === plain(root.values[0])) ?? fitting[0];
  return best && `EPSG:${best.code}`;
}

/** What a text calls its system. Undefined for a text that describes none, such as a local grid. */
export function nameInWkt(text: string): string | undefined {
  return rootOf(text)?.values[0];
}
