import { sameData } from '../../diff/equal.js';
import { invalidity } from '../../diff/predicates.js';
import type { ValueType } from '../../model/codec.js';
import { type Feature, valuesOf } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import { error, type Problem } from '../../model/problem.js';
import { type KindRules, type Range, type Ruleset, wholeMatch } from '../config/rules.js';
import type { Fault, Words } from './fault.js';
import { drawnShapes, isReshaped } from './shapes.js';

// The rules that need nothing but the feature itself. Given its state `before`, they leave out the faults that it had.

function isDate(text: string): boolean {
  const [, d1, m1, y1, y2, m2, d2] =
    /^(?:(\d\d)\.(\d\d)\.(\d{4})|(\d{4})[-.](\d\d)[-.](\d\d))(?:[ T-]\d\d:\d\d.*)?$/.exec(text) ?? [];
  const month = Number(m1 ?? m2) - 1;
  return new Date(Date.UTC(Number(y1 ?? y2), month, Number(d1 ?? d2))).getUTCMonth() === month;
}

const TYPES: Record<ValueType, (text: string) => boolean> = {
  integer: (text) => /^[+-]?\d+$/.test(text),
  number: (text) => parseDecimal(text) !== undefined,
  date: isDate,
  boolean: (text) => /^(0|1|true|false)$/.test(text),
  text: () => true,
};

function isWithin({ min = -Infinity, max = Infinity }: Range, text: string): boolean {
  const value = parseDecimal(text);
  return value !== undefined && value >= min && value <= max;
}

function outOfRange({ min, max }: Range, name: string, value: string): Problem {
  if (min === undefined) return error('out-of-range.max', { name, max: max as number, value });
  if (max === undefined) return error('out-of-range.min', { name, min, value });
  return error('out-of-range.between', { name, min, max, value });
}

/** The values of a property that are not empty. */
export function givenValues(feature: Feature | undefined, name: string): string[] {
  return valuesOf(lookup(feature?.properties, name) ?? '').filter((value) => value !== '');
}

const lacks = (feature: Feature, name: string): boolean =>
  givenValues(feature, name).length === 0 && !lookup(feature.links, name)?.length;

type Describe = Fault['describe'];

function valueFaults(rules: KindRules, feature: Feature, before: Feature | undefined): Describe[] {
  const faults: Describe[] = [];
  /** `problem` gets the property's name and the value in the reader's words. */
  const check = (
    name: string,
    isAllowed: (value: string) => boolean,
    problem: (name: string, value: string, words: Words) => Problem,
  ): void => {
    for (const value of givenValues(feature, name)) {
      if (isAllowed(value) || givenValues(before, name).includes(value)) continue;
      faults.push((words) =>
        words.shows(name) ? problem(words.field(feature, name), words.value(feature, name, value), words) : undefined,
      );
    }
  };
  for (const name of rules.required ?? []) {
    if (!lacks(feature, name) || (before && lacks(before, name))) continue;
    faults.push((words) =>
      words.shows(name) ? error('missing-property', { name: words.field(feature, name) }) : undefined,
    );
  }
  for (const [own, allowed] of rules.values ?? []) {
    const choices = (words: Words): string => allowed.map((one) => words.value(feature, own, one)).join(', ');
    check(
      own,
      (value) => allowed.includes(value),
      (name, value, words) => error('value-not-allowed', { name, choices: choices(words), value }),
    );
  }
  for (const [own, type] of rules.types ?? [])
    check(own, TYPES[type], (name, value) => error('wrong-type', { name, type, value }));
  for (const [own, range] of rules.ranges ?? []) {
    check(
      own,
      (value) => isWithin(range, value),
      (name, value) => outOfRange(range, name, value),
    );
  }
  for (const [own, pattern] of rules.patterns ?? []) {
    check(
      own,
      (value) => wholeMatch(pattern).test(value),
      (name, value) => error('pattern-mismatch', { name, pattern, value }),
    );
  }
  return faults;
}

function geometryTypes(feature: Feature): string[] {
  return [...new Set(drawnShapes(feature).map(({ type }) => (type === 'circle' ? 'line' : type)))];
}

function typeFaults({ geometry: allowed }: KindRules, feature: Feature, before: Feature | undefined): Describe[] {
  if (!allowed) return [];
  const found = geometryTypes(feature);
  if ((found.length > 0 ? found : ['none']).every((type) => allowed.includes(type))) return [];
  return before && sameData(found, geometryTypes(before)) ? [] : [() => error('wrong-geometry', { allowed, found })];
}

/** The faults in a feature's values and in its type of geometry. */
export function contentFaults({ entries, breach }: Ruleset, feature: Feature, before?: Feature): Fault[] {
  return entries
    .flatMap((rules) => [...valueFaults(rules, feature, before), ...typeFaults(rules, feature, before)])
    .map((describe) => ({ feature, breach, describe }));
}

const invalidities = (feature: Feature): Problem[] => drawnShapes(feature).flatMap((shape) => invalidity(shape) ?? []);

/** A fault counts as old if the feature had one of the same sort, since its place moves with any vertex nearby. */
export function validityFaults({ valid, breach }: Ruleset, feature: Feature, before?: Feature): Fault[] {
  if (!valid || !isReshaped(feature, before)) return [];
  const sortOf = ({ messageKey, params }: Problem): string => `${messageKey} ${params?.cause}`;
  const found = invalidities(feature);
  const old = before && found.length > 0 ? invalidities(before).map(sortOf) : [];
  return found.flatMap((problem): Fault[] => {
    const match = old.indexOf(sortOf(problem));
    if (match < 0)
      return [
        { feature, breach, at: problem.at, describe: (words) => (words.showsGeometry(feature) ? problem : undefined) },
      ];
    old.splice(match, 1);
    return [];
  });
}
