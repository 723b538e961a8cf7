import type { Feature } from '../../model/feature.js';
import { type Json, lookup } from '../../model/json.js';
import { BOOKKEEPING, MAIN_GEOMETRY, NOTES } from './profile.js';
import { TABLES_2015 } from './tables-2015.js';
import { TABLES_2021 } from './tables-2021.js';

/*
 * What the official schemas say. The generated tables give each class as a list of words: `<Parent`, and then its own
 * elements in order. An element is its name, then `?`, `*` or `+` unless it occurs exactly once, then its type:
 * `#Surface` for a geometry, `>Class` for a link, `=List` for a code and `%` for a number.
 */

export interface Member {
  readonly name: string;
  /** Its place in the order of the class. */
  readonly rank: number;
  readonly required: boolean;
  readonly repeated: boolean;
  readonly numeric: boolean;
  /** The type of a geometry, such as `MultiSurface`. `Position` is bare coordinates. */
  readonly geometry?: string;
  /** The class of a link's target, which may be abstract. Empty where the schema does not name it. */
  readonly target?: string;
  readonly codes?: { readonly list: string; readonly values: ReadonlySet<string> };
}

export interface Class {
  readonly name: string;
  readonly parent?: Class;
  readonly members: ReadonlyMap<string, Member>;
  /** How many of the members are required. */
  readonly required: number;
  /** It is of the 2015 base model, whose namespace the three databases share. */
  readonly isBase: boolean;
}

export interface Schema {
  readonly namespace: string;
  readonly model: 2015 | 2021;
  /** The customary prefix. Undefined for a namespace that is not an official one. */
  readonly prefix?: string;
  /** With those of the base model. */
  readonly classes: ReadonlyMap<string, Class>;
}

type Table = { readonly classes: Record<string, string>; readonly codes: Record<string, string> };

const WORD = /^([^?*+#>=%]+)([?*+]?)([#>=%]?)(.*)$/;

function memberOf(word: string, rank: number, codes: Table['codes']): Member {
  const [, name = '', count, sign, type = ''] = WORD.exec(word) ?? [];
  return {
    name,
    rank,
    required: count === '' || count === '+',
    repeated: count === '*' || count === '+',
    numeric: sign === '%',
    geometry: sign === '#' ? type : undefined,
    target: sign === '>' ? type : undefined,
    codes: sign === '=' ? { list: type, values: new Set(codes[type]?.split('|')) } : undefined,
  };
}

function classesOf(table: Table, base?: Schema, isBase = false): Map<string, Class> {
  const classes = new Map(base?.classes);
  const define = (name: string): Class => {
    const words = (table.classes[name] as string).split(' ').filter(Boolean);
    const parentName = words[0]?.startsWith('<') ? words.shift()?.slice(1) : undefined;
    const parent = parentName === undefined ? undefined : (classes.get(parentName) ?? define(parentName));
    const members = new Map(parent?.members);
    for (const word of words) {
      const member = memberOf(word, members.size, table.codes);
      members.set(member.name, member);
    }
    const required = [...members.values()].filter((member) => member.required).length;
    const made = { name, parent, members, required, isBase };
    classes.set(name, made);
    return made;
  };
  for (const name of Object.keys(table.classes)) if (!classes.has(name)) define(name);
  return classes;
}

const GUGIK = 'urn:gugik:specyfikacje:gmlas:';
const BASE_NAMESPACE = `${GUGIK}modelPodstawowy:1.0`;

export const BASE: Schema = {
  namespace: BASE_NAMESPACE,
  model: 2015,
  prefix: 'bt',
  classes: classesOf(TABLES_2015[BASE_NAMESPACE], undefined, true),
};

const of2021 = (prefix: string, namespace: keyof typeof TABLES_2021): Schema => ({
  namespace,
  model: 2021,
  prefix,
  classes: classesOf(TABLES_2021[namespace]),
});
const of2015 = (prefix: string, namespace: keyof typeof TABLES_2015): Schema => ({
  namespace,
  model: 2015,
  prefix,
  classes: classesOf(TABLES_2015[namespace], BASE),
});

export const GESUT = of2021('ges', 'geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0');

/** The model in force comes first. */
const SCHEMAS: readonly Schema[] = [
  of2021('egb', 'ewidencjaGruntowIBudynkow:1.0'),
  GESUT,
  of2021('ot', 'bazaDanychObiektowTopograficznych500:1.0'),
  BASE,
  of2015('egb', `${GUGIK}ewidencjaGruntowBudynkow:1.0`),
  of2015('ges', `${GUGIK}geodezyjnaEwidencjaSieciUzbrojeniaTerenu:1.0`),
  of2015('bdz', `${GUGIK}bazaDanychObiektowTopograficznych500:1.0`),
];

/** For the kinds of other formats, which are no class of any model. */
const FOREIGN: Schema = { namespace: 'urn:geodelta:foreign', model: 2021, classes: new Map() };

const databaseOf = (namespace: string): string => namespace.replace(GUGIK, '').replace(/:[\d.]+$/, '');

/** A later version of an official namespace has the classes that we know. Any other has none, as the geodetic control. */
export function schemaIn(namespace: string): Schema {
  const official = SCHEMAS.find((schema) => schema.namespace === namespace);
  if (official) return official;
  const like = SCHEMAS.find((schema) => databaseOf(schema.namespace) === databaseOf(namespace));
  const isOld = namespace.startsWith(GUGIK) || namespace.startsWith('obiektyInstrukcjiK1');
  return { ...(like ?? (isOld ? BASE : FOREIGN)), namespace, prefix: undefined };
}

/** Names a schema in a note, briefly, since every feature has one. */
export const schemaNote = ({ prefix, model, namespace }: Schema): Json => (prefix ? `${prefix}${model}` : [namespace]);

const BY_NOTE = new Map(SCHEMAS.map((schema) => [schemaNote(schema), schema]));

/** How many of a feature's fields the class lacks, and of the class's required elements the feature. */
function misfit({ properties, links = [] }: Feature, { members }: Class): number {
  const names = new Set([...properties, ...links].map(([name]) => name.split(/[/[]/, 1)[0] as string));
  const lacking = [...members.values()].filter(
    ({ name, required }) => required && !names.has(name) && !BOOKKEEPING.has(name) && name !== MAIN_GEOMETRY,
  );
  return lacking.length + [...names].filter((name) => !members.has(name)).length;
}

/** The schema that a feature came in. For one from another format, that whose class of this name fits it best. */
export function schemaOf(feature: Feature): Schema {
  const note = lookup(feature.notes, NOTES.schema);
  const noted = Array.isArray(note) && typeof note[0] === 'string' ? schemaIn(note[0]) : BY_NOTE.get(note ?? null);
  // An agreement may have given the feature another kind since.
  if (noted?.classes.has(feature.kind)) return noted;
  const fitting = SCHEMAS.filter(({ classes }) => classes.has(feature.kind));
  if (fitting.length === 0 || (noted && !noted.prefix)) return noted ?? FOREIGN;
  const misfitIn = ({ classes }: Schema): number => misfit(feature, classes.get(feature.kind) as Class);
  return fitting.reduce((best, schema) => (misfitIn(schema) < misfitIn(best) ? schema : best));
}

/** The member that a field's path ends in, such as `klasouzytek[2]/EGB_Klasouzytek/powierzchnia`. */
export function memberAt(path: string, kind: string, { classes }: Schema): Member | undefined {
  const steps = path.replace(/\[\d+\]/g, '').split('/');
  return classes.get(steps.at(-2) ?? kind)?.members.get(steps.at(-1) as string);
}
