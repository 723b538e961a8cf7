import { localName } from '../gml/vocabulary.js';
import type { Tree } from '../xml/tree.js';
import type { Schema } from './schema.js';
import { asPrescribed } from './shapes.js';

/** GML puts these before the elements of any class. */
const GML_FIRST = [
  'gml:metaDataProperty',
  'gml:description',
  'gml:descriptionReference',
  'gml:identifier',
  'gml:name',
  'gml:boundedBy',
];
/** How all classes begin, for one that we do not know. */
const COMMON = ['idIIP', 'startObiekt', 'startWersjaObiekt', 'koniecWersjaObiekt', 'cyklZyciaObiektu', 'koniecObiekt'];

interface Run {
  readonly rank: number;
  readonly trees: Tree[];
  readonly name: string;
}

/**
 * Puts the children of an object, or of a value within one, into the order of the schema, and gives its geometries the
 * types that it prescribes.
 *
 * @param settled Given for an object that came in another order than ours, as under an older schema: the names of the
 * children that it had then. Those stay where they are, with all that is in them.
 */
export function arrange(object: Tree, schema: Schema, settled?: ReadonlySet<string>): Tree {
  const members = schema.classes.get(localName(object[0]))?.members;
  const rankOf = (name: string): number => {
    if (GML_FIRST.includes(name)) return GML_FIRST.indexOf(name) - GML_FIRST.length;
    const rank = members ? members.get(name)?.rank : COMMON.indexOf(name);
    return rank === undefined || rank < 0 ? Number.POSITIVE_INFINITY : rank;
  };
  const runs: Run[] = [];
  const loose = new Map<string, Run>();
  for (const child of object[3]) {
    const [name] = child;
    const isSettled = settled?.has(name);
    const run = isSettled ? (runs.at(-1)?.name === name ? runs.at(-1) : undefined) : loose.get(name);
    const tree = isSettled ? child : withArrangedValues(child, schema);
    if (run) run.trees.push(tree);
    else if (isSettled) runs.push({ name, rank: rankOf(name), trees: [tree] });
    else loose.set(name, { name, rank: rankOf(name), trees: [tree] });
  }
  for (const run of loose.values()) runs.splice(runs.findLastIndex(({ rank }) => rank <= run.rank) + 1, 0, run);
  const children = runs.flatMap(({ name, trees }) => {
    const member = members?.get(name);
    return member?.geometry ? asPrescribed(trees, member) : trees;
  });
  return [object[0], object[1], object[2], children];
}

function withArrangedValues(property: Tree, schema: Schema): Tree {
  const [name, attributes, text, values] = property;
  if (!values.some(([type]) => schema.classes.has(type))) return property;
  return [
    name,
    attributes,
    text,
    values.map((value) => (schema.classes.has(value[0]) ? arrange(value, schema) : value)),
  ];
}
