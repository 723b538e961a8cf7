import type { Json } from '../../model/json.js';
import { type Axes, ogcNameOf, srsOf } from '../gml/crs.js';
import { noteKeys, type Profile } from '../gml/profile.js';
import { element, NONE, noteOf } from '../gml/vocabulary.js';
import { nameTest } from '../xml/names.js';
import type { Tree } from '../xml/tree.js';
import { ROOT } from './sniff.js';

const KEYS = noteKeys('pl-gml');

/** The elements that the writer makes for straight shapes, if it knows the outermost. */
const isRedrawnName = nameTest(
  /^gml:(?:Point|pos|posList|LineString|Curve|segments|LineStringSegment|Polygon|exterior|interior|LinearRing|Multi(?:Point|Curve|Surface|Geometry)|(?:point|curve|surface|geometry)Member)$/,
);
const isRedrawn = (tree: Tree): boolean => isRedrawnName(tree[0]) && tree[3].every(isRedrawn);

/**
 * Keeping the text of each geometry beside its shapes would more than double what is stored. Nearly all Polish
 * geometries are straight, and for those the name of the outermost element is enough.
 */
function shapeNote(property: Tree): Json | undefined {
  const outermost = property[3][0];
  if (!outermost || !isRedrawn(outermost)) return noteOf(KEYS.spelling, property);
  const type = outermost[0];
  if (type === 'gml:Polygon') return noteOf(KEYS.grouped, true);
  if (type === 'gml:Point' || type === 'gml:LineString') return undefined;
  return noteOf(KEYS.spelling, element('g', [element(type, NONE)]));
}

const isRoot = nameTest(ROOT);

export const PL_GML: Profile = {
  keys: KEYS,
  shapeNote,
  // One file has several namespaces, so the writer gives each element its prefix itself.
  prefix: 'pl',
  packages: [],
  isCodeEntry: () => false,
  isReservedName: (name) => isRoot(name) || name === 'additionalObjects',
};

/** The names of notes. They are stored, so they never change. */
export const NOTES = {
  /** The schema of the object's class. See `schemaNote`. */
  schema: 'pl-gml:schema',
  /** The namespace and the local ID, where they cannot be told from the feature's ID. False: it has no `idIIP`. */
  identity: 'pl-gml:identity',
  /** How `gml:identifier` was written, where that is not as usual in the object's model. */
  identifier: 'pl-gml:identifier',
  /** Only a closed version has it: when and why it was closed. */
  closed: 'pl-gml:closed',
  /** The labels' own identifiers. */
  labels: 'pl-gml:labels',
  /** In the note of a link: how its target was named. */
  href: 'pl-gml:href',
} as const;

/** The element of an object's main geometry. In the hub, that geometry has the name that other formats give theirs. */
export const MAIN_GEOMETRY = 'geometria';

/** The elements that say which object and which version a record is. They are not properties. */
export const BOOKKEEPING: ReadonlySet<string> = new Set([
  'idIIP',
  'startWersjaObiekt',
  'koniecWersjaObiekt',
  'cyklZyciaObiektu',
  'cyklZycia',
  'koniecObiekt',
]);

/**
 * The schemas require dates that a feature from another format lacks. The writer makes them up, in a spelling by which
 * the reader knows to leave them out again, unless the record has got a `wersjaId`.
 */
export const madeUpTime = (time: string): string => `${time}.001`;
export const madeUpDay = (time: string): string => `${time.slice(0, 10)}Z`;
export const isMadeUp = (date: string): boolean => /\.001$|^[\d-]{10}Z$/.test(date);

/** Polish files have the northing first, also where the srsName is missing or has the short form `EPSG:n`. */
export function axesIn(crs: string | undefined): Axes {
  const srsName = ogcNameOf(crs);
  return { srsName, northFirst: srsName === undefined || srsOf(srsName).northFirst };
}
