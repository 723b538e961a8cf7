import { type Feature, valuesOf } from '../../model/feature.js';
import { lookup } from '../../model/json.js';
import { parseDecimal } from '../../model/number.js';
import { type Condition, forKind, type Terms } from '../config/terms.js';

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
