import { fieldChanges } from '../../../diff/compare.js';
import { EXACT } from '../../../diff/equal.js';
import { invalidity } from '../../../diff/predicates.js';
import { shapesOf } from '../../../model/extent.js';
import { type Feature, valuesOf } from '../../../model/feature.js';
import { lookup } from '../../../model/json.js';
import { parseDecimal } from '../../../model/number.js';
import { error, type Place, type Problem, placed } from '../../../model/problem.js';
import type { KindRules, ValueType } from '../../config/config.js';
import type { PartnerView } from '../../view/partner-view.js';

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

function geometryFaults(rules: KindRules, feature: Feature, place: Place): Problem[] {
  // Labels and dimensions may accompany any geometry.
  const all = shapesOf(feature);
  const drawn = all.filter(({ type }) => type !== 'text' && type !== 'dimension');
  const types = [...new Set((drawn.length > 0 ? drawn : all).map(({ type }) => (type === 'circle' ? 'line' : type)))];
  const faults: Problem[] = [];
  if (rules.geometry && !(types.length > 0 ? types : ['none']).every((type) => rules.geometry?.includes(type))) {
    faults.push(error('wrong-geometry', { allowed: rules.geometry, found: types }, place));
  }
  const reasons = rules.valid ? drawn.flatMap((shape) => invalidity(shape) ?? []) : [];
  return [...faults, ...reasons.map((reason) => placed(reason, place))];
}

/** The faults of what a sender has changed, in its own words. Faults that the feature had before are not its. */
export function faultsOf(
  all: readonly KindRules[],
  before: Feature | undefined,
  after: Feature,
  partnerView: PartnerView,
  place: Place,
): Problem[] {
  const changes = fieldChanges(before, after, EXACT);
  const { fields, values } = partnerView.translation.of(after.kind);
  const changed = (name: string): boolean => changes.some((change) => change.name === name);
  const given = (name: string): string[] =>
    valuesOf(lookup(after.properties, name) ?? '').filter((value) => value !== '');
  const word = (name: string, value: string): string => JSON.stringify(values.get(name)?.out(value) ?? value);
  const faults: Problem[] = [];
  for (const rules of all) {
    for (const name of rules.required ?? []) {
      const lacks = given(name).length === 0 && !lookup(after.links, name)?.length;
      if (lacks && (!before || changed(name)) && partnerView.visibility.shows({ part: 'properties', name })) {
        faults.push(error('missing-property', { name: fields.get('out', name) }, place));
      }
    }
    for (const [name, allowed] of rules.values ?? []) {
      for (const value of changed(name) ? given(name).filter((one) => !allowed.includes(one)) : []) {
        const choices = allowed.map((one) => word(name, one)).join(', ');
        faults.push(
          error('value-not-allowed', { name: fields.get('out', name), choices, value: word(name, value) }, place),
        );
      }
    }
    for (const [name, type] of rules.types ?? []) {
      const test = TYPES[type];
      for (const value of changed(name) ? given(name).filter((one) => !test(one)) : []) {
        faults.push(error('wrong-type', { name: fields.get('out', name), type, value: word(name, value) }, place));
      }
    }
    if (!before || changes.some(({ part }) => part === 'geometries'))
      faults.push(...geometryFaults(rules, after, place));
  }
  return faults;
}
