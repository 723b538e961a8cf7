import type { Class, Schema } from './schema.js';

/** What a link may lead to. It does not name the class of its target, though the hub knows a feature by kind and ID. */
export interface Role {
  /** The kind that the link has while its target is nowhere to be found. */
  readonly general: string;
  readonly kinds: readonly string[];
}

/** The kind of a target about which nothing is known. */
const ANY_OBJECT = 'Obiekt';

/** The 2015 schemas do not give the classes of targets, so these are inferred from the names of the links. */
const TARGETS_2015: readonly (readonly [RegExp, string])[] = [
  [/^punktGranicy/, 'EGB_PunktGraniczny'],
  [/^podstawaPrawna/, 'EGB_Zmiana'],
  [/^(?:dokument\d|zalacznikDokumentu)/, 'BT_Dokument'],
  [/^operatTechniczny/, 'EGB_OperatTechniczny'],
  [/^JRG/, 'EGB_JednostkaRejestrowaGruntow'],
  [/^(?:JRB|JRdlaBudynku)$/, 'EGB_JednostkaRejestrowaBudynkow'],
  [/^(?:JRL|JRdlaLokalu)$/, 'EGB_JednostkaRejestrowaLokali'],
  [/^adres(?!PRG)/, 'EGB_Adres'],
  [/^budynek/, 'EGB_Budynek'],
  [/^dzialka/, 'EGB_DzialkaEwidencyjna'],
  [/^klasouzytek/, 'EGB_Klasouzytek'],
  [/^lokalizacjaObrebu/, 'EGB_JednostkaEwidencyjna'],
  [/^lokalizacja(?:Arkusza|Dzialki2|JR|Konturu|Uzytku)/, 'EGB_ObrebEwidencyjny'],
  [/^osobaFizyczna/, 'EGB_OsobaFizyczna'],
  [/^instytucja/, 'EGB_Instytucja'],
  [/^malzenstwo/, 'EGB_Malzenstwo'],
  [/^podmiotGrupowy/, 'EGB_PodmiotGrupowy'],
];

const descends = (one: Class | undefined, name: string): boolean =>
  one !== undefined && (one.name === name || descends(one.parent, name));

function findRole(name: string, { classes, model }: Schema): Role {
  const all = [...classes.values()];
  const declared = all.map(({ members }) => members.get(name)?.target).find(Boolean);
  const inferred = model === 2015 ? TARGETS_2015.find(([pattern]) => pattern.test(name))?.[1] : undefined;
  const target = declared ?? inferred;
  const concrete = all.filter((one) => one.members.has('idIIP') && !all.some(({ parent }) => parent === one));
  const kinds = concrete.filter((one) => target === undefined || descends(one, target)).map((one) => one.name);
  return { general: target ?? ANY_OBJECT, kinds };
}

const MOST_REMEMBERED = 1000;
const roles = new WeakMap<Schema['classes'], Map<string, Role>>();

/** `path` is the name of a link's element, or of its field. */
export function roleOf(path: string, schema: Schema): Role {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const known = roles.get(schema.classes) ?? new Map<string, Role>();
  let role = known.get(name);
  if (role) return role;
  role = findRole(name, schema);
  if (known.size < MOST_REMEMBERED) roles.set(schema.classes, known.set(name, role));
  return role;
}
