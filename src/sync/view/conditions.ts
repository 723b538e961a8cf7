import { type Feature, valuesOf } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import { type Condition, forKind, type Terms } from './terms.js';

/** `PE`, `!= PE`, `>= 100`, or a list of values of which any will do. */
export function parseCondition(given: readonly string[]): Condition | undefined {
  const parts = given.map((text) => /^(?:(!=|<=|>=|<|>|=)\s*)?(.*)$/s.exec(text) ?? []);
  const op = (parts[0]?.[1] ?? '=') as Condition['op'];
  const values = parts.map(([, , value = '']) => value);
  if (parts.length === 0 || parts.some(([, its = '=']) => its !== op)) return undefined;
  const ordered = op !== '=' && op !== '!=';
  return ordered && (values.length > 1 || parseDecimal(values[0] ?? '') === undefined) ? undefined : { op, values };
}

function holds({ op, values }: Condition, actual: readonly string[]): boolean {
  if (op === '=' || op === '!=') return actual.some((value) => values.includes(value)) === (op === '=');
  const limit = parseDecimal(values[0] ?? '') ?? NaN;
  return actual.some((text) => {
    const value = parseDecimal(text) ?? NaN;
    return op === '<' ? value < limit : op === '<=' ? value <= limit : op === '>' ? value > limit : value >= limit;
  });
}

/** A property that is absent counts as empty. */
export function meets(feature: Feature, where: Terms['where']): boolean {
  return forKind(where, feature.kind)
    .flat()
    .every(([name, condition]) => holds(condition, valuesOf(lookup(feature.properties, name) ?? '')));
}
