import { type Place, type Report, warning } from '../../model/problem.js';
import { GML_ID, localName } from '../gml/vocabulary.js';
import type { Tree } from '../xml/tree.js';
import type { Member, Schema } from './schema.js';

const isNil = ([, attributes]: Tree): boolean => attributes.includes('xsi:nil') || attributes.includes('nilReason');

/**
 * Warns of what the tables can tell is against the schema: an element that is unknown, missing or repeated, and a code
 * that is not in its list. Returns whether the tables alone give the order and the namespaces of these elements.
 */
export function checkObject(object: Tree, schema: Schema, report: Report, place: Place): boolean {
  const type = schema.classes.get(localName(object[0]));
  if (!type) return false;
  const counts = new Map<Member, number>();
  let isUsual = true;
  let rank = -1;
  for (const child of object[3]) {
    const [written, , text, children] = child;
    if (written.startsWith('gml:')) continue;
    const name = localName(written);
    const member = type.members.get(name);
    isUsual &&= member !== undefined && member.rank >= rank && (name === written || type.isBase);
    if (!member) {
      report(warning('type-mismatch.pl-gml-unknown', { name }, place));
      continue;
    }
    rank = member.rank;
    counts.set(member, (counts.get(member) ?? 0) + 1);
    if (member.codes && !member.codes.values.has(text) && !isNil(child))
      report(warning('type-mismatch.dictionary', { name, value: text || '""', dictionary: member.codes.list }, place));
    if (member.geometry) continue;
    // An object within another needs its gml:id, which only a layout keeps.
    for (const inner of children)
      isUsual = checkObject(inner, schema, report, place) && !inner[1].includes(GML_ID) && isUsual;
  }
  for (const member of type.members.values()) {
    const [{ name }, count] = [member, counts.get(member) ?? 0];
    if (count === 0 && member.required) report(warning('type-mismatch.pl-gml-missing', { name }, place));
    else if (count > 1 && !member.repeated) report(warning('type-mismatch.count', { name, count }, place));
  }
  return isUsual;
}
