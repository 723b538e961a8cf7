import { type Place, type Report, warning } from '../../model/problem.js';
import { GML_ID, localName } from '../gml/vocabulary.js';
import type { Tree } from '../xml/tree.js';
import type { Class, Member, Schema } from './schema.js';

const isNil = ([, attributes]: Tree): boolean => attributes.includes('xsi:nil') || attributes.includes('nilReason');

/**
 * Warns of what the tables can tell is against the schema: an element that is unknown, missing or repeated, and a code
 * that is not in its list. Returns whether the tables alone give the order and the namespaces of these elements.
 */
export function checkObject(object: Tree, schema: Schema, report: Report, place: Place): boolean {
  const type = schema.classes.get(localName(object[0]));
  if (!type) return false;
  const met: Member[] = [];
  let required = 0;
  let isRepeated = false;
  let isUsual = true;
  let rank = -1;
  for (const child of object[3]) {
    const written = child[0];
    if (written.startsWith('gml:')) continue;
    const name = localName(written);
    const member = type.members.get(name);
    isUsual &&= member !== undefined && member.rank >= rank && (name === written || type.isBase);
    if (!member) {
      report(warning('type-mismatch.pl-gml-unknown', { name }, place));
      continue;
    }
    rank = member.rank;
    if (met.includes(member)) isRepeated ||= !member.repeated;
    else {
      met.push(member);
      if (member.required) required++;
    }
    const text = child[2];
    if (member.codes && !member.codes.values.has(text) && !isNil(child))
      report(warning('type-mismatch.dictionary', { name, value: text || '""', dictionary: member.codes.list }, place));
    if (member.geometry) continue;
    // An object within another needs its gml:id, which only a layout keeps.
    for (const inner of child[3])
      isUsual = checkObject(inner, schema, report, place) && !inner[1].includes(GML_ID) && isUsual;
  }
  if (isRepeated || required < type.required) checkCounts(object, type, report, place);
  return isUsual;
}

function checkCounts(object: Tree, type: Class, report: Report, place: Place): void {
  const names = object[3].flatMap(([name]) => (name.startsWith('gml:') ? [] : localName(name)));
  for (const { name, required, repeated } of type.members.values()) {
    const count = names.filter((one) => one === name).length;
    if (count === 0 && required) report(warning('type-mismatch.pl-gml-missing', { name }, place));
    else if (count > 1 && !repeated) report(warning('type-mismatch.count', { name, count }, place));
  }
}
