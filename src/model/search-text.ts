import { type Feature, valuesOf } from './feature.js';

/** Letters that Unicode does not split into a base letter and an accent, and the final sigma. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = { ł: 'l', đ: 'd', ø: 'o', ı: 'i', ß: 'ss', æ: 'ae', ς: 'σ' };

/** Text as searches compare it: in lower case, without accents or outer spaces, and with single spaces inside. */
export function fold(text: string): string {
  const plain = /^[ -~]*$/.test(text)
    ? text.toLowerCase()
    : text
        .normalize('NFKD')
        .toLowerCase()
        .replace(/[\p{Mn}\p{Cf}\p{Cs}]/gu, '')
        .replace(/[łđøıßæς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
  return plain.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

/** The folded words of a query. A feature matches if it has each of them somewhere. */
export const wordsOf = (query: string): string[] => fold(query).split(' ').filter(Boolean);

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** What a search looks at besides the kind and the ID, each with the name of its field. */
export function searchedValues(feature: Feature): [field: string, value: string][] {
  const found: [string, string][] = [];
  for (const [name, value] of feature.properties) for (const one of valuesOf(value)) found.push([name, one]);
  for (const [name, shapes] of feature.geometries)
    for (const shape of shapes) if (shape.type === 'text') found.push([name, shape.text]);
  for (const [name, links] of feature.links ?? []) for (const { id } of links) found.push([name, id]);
  for (const [name, detail] of feature.details ?? []) for (const one of stringsIn(detail)) found.push([name, one]);
  return found;
}

/** Folded names of the properties that people call a feature by, the most telling first. */
const NAME_PROPERTIES = [
  /^(name|nazev|nazov|nazwa|jmeno|bezeichnung|title)$/,
  /^(label|oznaceni|oznaczenie|number|cislo|numer|nummer)$/,
  /^(street|ulice|ulica|strasse|address|adresa|adres|adresse)$/,
];
const LONGEST_NAME = 80;

/** What to call a feature in a list, beside its ID. */
export function labelOf(feature: Feature | undefined): string | undefined {
  const properties = (feature?.properties ?? []).map(([name, value]) => [fold(name), valuesOf(value)[0]] as const);
  for (const pattern of NAME_PROPERTIES) {
    const label = properties.find(([name, value]) => pattern.test(name) && value?.trim())?.[1]?.trim();
    if (label && label !== feature?.id) return label.length > LONGEST_NAME ? `${label.slice(0, LONGEST_NAME)}…` : label;
  }
  return undefined;
}
