// Makes the tables of classes, element order and codes in src/codecs/pl-gml from the official schemas:
//
//   node scripts/generate-pl-gml.mjs FOLDER && npx biome format --write src/codecs/pl-gml
//
// FOLDER has the XSD files of each model, in xsd-2021 and xsd-2015. src/codecs/pl-gml/schema.ts explains the notation.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';

const NUMERIC = /^(?:double|decimal|integer|nonNegativeInteger|positiveInteger|gml:AreaType)$/;
const parser = new XMLParser({ preserveOrder: true, ignoreAttributes: false, attributeNamePrefix: '' });
const local = (name = '') => name.slice(name.indexOf(':') + 1);

function nodeOf(parsed) {
  const tag = Object.keys(parsed).find((key) => key !== ':@');
  return { ...parsed[':@'], tag: local(tag), children: Array.isArray(parsed[tag]) ? parsed[tag].map(nodeOf) : [] };
}

const find = (node, tag) => node.children.flatMap((child) => (child.tag === tag ? [child] : find(child, tag)));

/** The elements of a type. One that is a branch of a choice is optional. */
function elementsOf(node, inChoice = false) {
  return node.children.flatMap((child) =>
    child.tag === 'element'
      ? [inChoice ? { ...child, minOccurs: '0' } : child]
      : elementsOf(child, child.tag === 'choice'),
  );
}

function typeSign(element, types) {
  const type = element.type ?? find(element, 'extension')[0]?.base ?? find(element, 'restriction')[0]?.base ?? '';
  const geometry = /^gml:(\w+)PropertyType$/.exec(type)?.[1];
  if (geometry) return `#${geometry}`;
  if (type === 'gml:DirectPositionType') return '#Position';
  if (type === 'gml:ReferenceType') return '>';
  if (NUMERIC.test(type)) return '%';
  const declared = types.get(local(type));
  if (!declared) return '';
  if (find(declared, 'enumeration').length > 0) return `=${declared.name.replace(/Type$/, '')}`;
  const linkable = find(declared, 'attributeGroup').some(({ ref }) => ref === 'gml:AssociationAttributeGroup');
  return linkable ? `>${local(find(declared, 'element')[0]?.ref)}` : '';
}

function memberText(element, types) {
  const [optional, repeated] = [element.minOccurs === '0', (element.maxOccurs ?? '1') !== '1'];
  return element.name + (repeated ? (optional ? '*' : '+') : optional ? '?' : '') + typeSign(element, types);
}

function tablesOf(folder) {
  const schemas = readdirSync(folder)
    .filter((name) => /\.xsd$/i.test(name))
    .sort()
    .map((name) => parser.parse(readFileSync(join(folder, name), 'utf8')).map(nodeOf))
    .map((nodes) => nodes.find(({ tag }) => tag === 'schema'));
  const typesIn = (some) =>
    some.flatMap(({ children }) => children.filter(({ tag }) => tag.endsWith('Type'))).map((type) => [type.name, type]);
  const tables = {};
  for (const namespace of new Set(schemas.map(({ targetNamespace }) => targetNamespace))) {
    const own = schemas.filter(({ targetNamespace }) => targetNamespace === namespace);
    const types = new Map([...typesIn(schemas), ...typesIn(own)]);
    const [classes, codes] = [{}, {}];
    for (const { tag, name, type } of own.flatMap(({ children }) => children)) {
      if (tag !== 'element') continue;
      const declared = types.get(local(type));
      const base = declared.children.find((child) => child.tag === 'complexContent')?.children[0]?.base ?? '';
      const parent = base.startsWith('gml:') ? '' : local(base).replace(/Type$/, '');
      const members = elementsOf(declared).map((element) => memberText(element, types));
      classes[name] = [...(parent ? [`<${parent}`] : []), ...members].join(' ');
      for (const list of members.flatMap((member) => member.split('=').slice(1))) {
        codes[list] = find(types.get(`${list}Type`) ?? types.get(list), 'enumeration')
          .map(({ value }) => value)
          .join('|');
      }
    }
    tables[namespace] = { classes, codes };
  }
  return tables;
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder that has xsd-2021 and xsd-2015.');
for (const model of [2021, 2015]) {
  const tables = JSON.stringify(tablesOf(join(folder, `xsd-${model}`)), null, 2);
  writeFileSync(
    new URL(`../src/codecs/pl-gml/tables-${model}.ts`, import.meta.url),
    `// Made by scripts/generate-pl-gml.mjs. Do not edit. The notation is explained in schema.ts.\nexport const TABLES_${model} = ${tables};\n`,
  );
}
