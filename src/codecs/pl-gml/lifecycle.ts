import type { Feature } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import type { ObjectVersion } from '../../model/version.js';
import { element, localName, membersOf, NONE } from '../gml/vocabulary.js';
import { detach } from '../text/charset.js';
import { isTree, type Tree } from '../xml/tree.js';
import type { Identity } from './identity.js';
import { isMadeUp, NOTES } from './profile.js';
import type { Schema } from './schema.js';

/*
 * The elements that identify an object and date its version. In 2021, and in the cadastre of 2015, the dates are
 * children of the object. Elsewhere in 2015, two of them are inside `cyklZyciaObiektu`.
 */

/** When a version was closed, and when its object was deleted. */
export type Ending = {
  readonly version?: string;
  readonly object?: string;
  /** The link to the legal basis of the delete. */
  readonly basis?: Tree;
};

export interface Lifecycle {
  readonly identity?: Identity;
  readonly version: ObjectVersion;
  /** Undefined for an open version. */
  readonly ending?: Ending;
}

export const DELETION_BASIS = /^podstawa(?:Prawna)?UsunieciaObiektu$/;
const CYCLES = ['cyklZyciaObiektu', 'cyklZycia'];

export function childOf(tree: Tree | undefined, name: string): Tree | undefined {
  for (const child of tree?.[3] ?? NONE) {
    const written = child[0];
    if (written === name) return child;
    // Few elements have a prefix, and the place of its colon is quicker to test than the name.
    const colon = written.length - name.length - 1;
    if (colon > 0 && written[colon] === ':' && localName(written) === name) return child;
  }
  return undefined;
}

function textOf(tree: Tree | undefined, name: string): string | undefined {
  const text = childOf(tree, name)?.[2].trim();
  return text ? detach(text) : undefined;
}

/** Reads the `idIIP` of an object, or of a reference to one. */
export function identifierIn(owner: Tree | undefined): { identity?: Identity; id?: string } {
  const holder = childOf(owner, 'idIIP');
  const parts = childOf(holder, 'lokalnyId') ? holder : holder?.[3][0];
  const local = textOf(parts, 'lokalnyId');
  if (local === undefined) return {};
  return { identity: { namespace: textOf(parts, 'przestrzenNazw') ?? '', local }, id: textOf(parts, 'wersjaId') };
}

export function lifecycleOf(object: Tree): Lifecycle {
  const { identity, id } = identifierIn(object);
  const cycle = (childOf(object, 'cyklZyciaObiektu') ?? childOf(object, 'cyklZycia'))?.[3][0];
  const start = textOf(object, 'startWersjaObiekt') ?? textOf(cycle, 'poczatekWersjiObiektu');
  const ending = {
    version: textOf(object, 'koniecWersjaObiekt') ?? textOf(cycle, 'koniecWersjiObiektu'),
    object: textOf(object, 'koniecObiekt'),
  };
  return {
    identity,
    version: { id, start: id === undefined && isMadeUp(start ?? '') ? undefined : start },
    ending: (ending.version ?? ending.object) ? ending : undefined,
  };
}

/** How a feature was closed, if it was read from a closed record. */
export function endingOf({ notes }: Feature): Ending | undefined {
  const noted = lookup(notes, NOTES.closed);
  if (noted === undefined) return undefined;
  const { version, object, basis } = membersOf(noted);
  return {
    version: typeof version === 'string' ? version : undefined,
    object: typeof object === 'string' ? object : undefined,
    basis: isTree(basis) && DELETION_BASIS.test(basis[0]) ? basis : undefined,
  };
}

const leaves = (...pairs: (readonly [string, string | undefined])[]): Tree[] =>
  pairs.flatMap(([name, text]) => (text === undefined ? [] : [[name, NONE, text, NONE] as const]));

export function identifierElement({ namespace, local }: Identity, version: string | undefined, schema: Schema): Tree {
  const type = [...schema.classes.keys()].find((name) => name.includes('_Identyfikator')) ?? 'IdentyfikatorIIP';
  const parts = leaves(['lokalnyId', local], ['przestrzenNazw', namespace], ['wersjaId', version]);
  return element('idIIP', [element(type, parts)]);
}

/** The element of a class that holds the dates of its versions, if they are not the object's own children. */
export function cycleOf(kind: string, schema: Schema): string | undefined {
  const members = schema.classes.get(kind)?.members;
  return members ? CYCLES.find((name) => members.has(name)) : schema.model === 2015 ? CYCLES[0] : undefined;
}

/** Documents and records of changes have no versions in some models. A class that we do not know may have them. */
export function hasVersions(kind: string, schema: Schema): boolean {
  return (schema.classes.get(kind)?.members.has('startWersjaObiekt') ?? true) || cycleOf(kind, schema) !== undefined;
}

/** The inverse of `lifecycleOf`. */
export function lifecycleElements({ identity, version, ending }: Lifecycle, kind: string, schema: Schema): Tree[] {
  const cycle = cycleOf(kind, schema);
  const dates = cycle
    ? leaves(['poczatekWersjiObiektu', version.start], ['koniecWersjiObiektu', ending?.version])
    : leaves(['startWersjaObiekt', version.start], ['koniecWersjaObiekt', ending?.version]);
  return [
    ...(identity ? [identifierElement(identity, version.id, schema)] : []),
    ...(cycle && dates.length > 0 ? [element(cycle, [element('BT_CyklZyciaInfo', dates)])] : dates),
    ...leaves(['koniecObiekt', ending?.object]),
    ...(ending?.basis ? [ending.basis] : []),
  ];
}
