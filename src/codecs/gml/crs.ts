import { epsgIn } from '../../model/crs.js';
import { cachedByName } from '../xml/names.js';
import type { Tree } from '../xml/tree.js';
import { attribute } from './vocabulary.js';

/** What an srsName means. */
export interface Srs {
  /** As `EPSG:n`. Undefined for a name that we do not know. */
  readonly crs?: string;
  readonly northFirst: boolean;
  /** It includes a height. */
  readonly compound: boolean;
  readonly degrees: boolean;
}

/** The names that the German surveying authorities (AdV) give to their systems. Their grids have the easting first. */
const ADV = new Map([
  ['DE_DHDN_3GK2', 31466],
  ['DE_DHDN_3GK3', 31467],
  ['DE_DHDN_3GK4', 31468],
  ['DE_DHDN_3GK5', 31469],
  ['DE_PD-83_3GK3', 3396],
  ['DE_PD-83_3GK4', 3397],
  // EPSG has no code for this zone. DHDN's has the same projection, and we give both datums one shift.
  ['DE_PD-83_3GK5', 31469],
  ['DE_RD-83_3GK4', 3398],
  ['DE_RD-83_3GK5', 3399],
  ['DE_42-83_3GK3', 2397],
  ['DE_42-83_3GK4', 2398],
  ['DE_42-83_3GK5', 2399],
  ['ETRS89_UTM31', 25831],
  ['ETRS89_UTM32', 25832],
  ['ETRS89_UTM33', 25833],
]);
const ADV_DEGREES = new Map([
  ['WGS84', 4326],
  ['ETRS89', 4258],
]);

/** Ranges of EPSG codes whose first axis runs north: degrees, and the grids of Germany and Poland. */
const NORTH_FIRST = [
  [2171, 2180],
  [2397, 2399],
  [3034, 3035],
  [3038, 3051],
  [3068, 3068],
  [3120, 3120],
  [3396, 3399],
  [4120, 4326],
  [5651, 5653],
  [31466, 31469],
] as const;

/** By custom, these two spellings have the easting first whatever the registry says. */
const EAST_FIRST_BY_CUSTOM = /^EPSG:|\/epsg\.xml#/i;

function interpret(name: string): Srs {
  const epsg = epsgIn(name);
  const compound = epsg?.heights || /\*|,crs:|crs-compound|[-_]h\)?$|Lat-?LonH$|CRS:?84h$/.test(name);
  const known = (code: number | undefined, northFirst: boolean): Srs => ({
    crs: code === undefined ? undefined : `EPSG:${code}`,
    northFirst,
    compound,
    degrees: code !== undefined && code >= 4120 && code <= 4326,
  });
  if (/CRS:?84h?(?:$|[,&])/.test(name)) return known(4326, false);
  if (epsg) {
    const { code } = epsg;
    const byRegistry = NORTH_FIRST.some(([first, last]) => code >= first && code <= last);
    return known(code, byRegistry && !EAST_FIRST_BY_CUSTOM.test(name));
  }
  const adv = name.replace(/^urn:adv:crs:|^.*\/def\/crs\/adv\/|\*.*$/gi, '');
  const datum = /^(WGS84|ETRS89)_\(?Lat-?Lon/i.exec(adv)?.[1];
  if (datum) return known(ADV_DEGREES.get(datum.toUpperCase()), true);
  // A state adds a suffix for its own realisation of a datum, as in DE_DHDN_3GK3_BW100.
  const grid = adv.replace(/(?<=_3GK\d)_[A-Z]{2}\d+$|(?<=_UTM\d\d)-h$/, '');
  return known(ADV.get(grid), false);
}

export const srsOf = cachedByName((name) => interpret(name.trim()));

/** The OGC's name for a CRS. Undefined for one that has no EPSG code. */
export function ogcNameOf(crs: string | undefined): string | undefined {
  const code = /^EPSG:(\d+)$/.exec(crs ?? '')?.[1];
  return code && `urn:ogc:def:crs:EPSG::${code}`;
}

export function advNameOf(crs: string | undefined): string | undefined {
  const name = [...ADV].find(([, code]) => crs === `EPSG:${code}`)?.[0];
  return name && `urn:adv:crs:${name}`;
}

/** What an element inherits about its coordinates. */
export interface Axes {
  readonly srsName?: string;
  readonly dimension?: string;
  /** That of a bounding box around it. A file with heights may still have geometries without. */
  readonly boxDimension?: number;
  /** The order of the axes, in a format that has its own whatever the spelling of the srsName. */
  readonly northFirst?: boolean;
}

const wordsIn = (text: string): number => text.trim().split(/\s+/).length;

export function axesOf(tree: Tree, outer: Axes): Axes {
  const attributes = tree[1];
  if (attributes.length === 0 || !tree[0].startsWith('gml:')) return outer;
  let srsName: string | undefined;
  let dimension: string | undefined;
  let labels: string | undefined;
  for (let i = 0; i < attributes.length; i += 2) {
    const name = attributes[i];
    if (name === 'srsName') srsName = attributes[i + 1];
    else if (name === 'srsDimension') dimension = attributes[i + 1];
    else if (name === 'axisLabels' || name === 'uomLabels') labels = attributes[i + 1];
  }
  // There is one label for each axis.
  if (labels && outer.dimension === undefined) dimension ??= String(wordsIn(labels));
  if (srsName === undefined && dimension === undefined) return outer;
  const { boxDimension, northFirst } = outer;
  return { srsName: srsName ?? outer.srsName, dimension: dimension ?? outer.dimension, boxDimension, northFirst };
}

/** Adds what a `boundedBy` says about the dimension of the geometries in it. */
export function withinBox(box: Tree | undefined, axes: Axes): Axes {
  const envelope = box?.[3][0];
  const corner = envelope?.[3].find(([name]) => name === 'gml:lowerCorner' || name === 'gml:pos');
  if (!envelope || !corner) return axes;
  return Number(axesOf(envelope, {}).dimension ?? wordsIn(corner[2])) === 3 ? { ...axes, boxDimension: 3 } : axes;
}

export const isInDegrees = ({ srsName }: Axes): boolean => srsName !== undefined && srsOf(srsName).degrees;

export const isNorthFirst = ({ srsName, northFirst }: Axes): boolean =>
  northFirst ?? (srsName !== undefined && srsOf(srsName).northFirst);

/** Every srsName in a tree. */
export function srsNamesIn(tree: Tree, names: string[] = []): string[] {
  const srsName = attribute(tree, 'srsName');
  if (srsName !== undefined && tree[0].startsWith('gml:')) names.push(srsName);
  for (const child of tree[3]) srsNamesIn(child, names);
  return names;
}
