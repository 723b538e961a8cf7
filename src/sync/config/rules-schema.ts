import * as v from 'valibot';
import { VALUE_TYPES } from '../../model/codec.js';
import { BREACHES, type KindRules, type Range, wholeMatch } from './rules.js';
import { choice, distance, flag, list, number, pairs, requiring, section, text } from './values.js';

const RANGE_FORM = 'must be a range, as [20, 1200] or { min: 20 }';

const limits = v.pipe(
  v.array(number, RANGE_FORM),
  v.length(2, RANGE_FORM),
  v.transform(([min, max]): Range => ({ min, max })),
);

const range = requiring<Range>(
  v.lazy((input) => (input instanceof Map ? section({ min: number, max: number }) : limits)),
  ({ min, max }) => {
    if (min === undefined && max === undefined) return RANGE_FORM;
    return (min ?? -Infinity) > (max ?? Infinity) ? 'must have the lower limit first' : undefined;
  },
);

const pattern = requiring(v.string("must be a regular expression in quotes, as '[A-Z]\\d+'"), (given) => {
  try {
    return wholeMatch(given) && undefined;
  } catch (cause) {
    return `must be a regular expression: ${(cause as Error).message.split(': ').at(-1)?.toLowerCase()}`;
  }
});

const names = v.pipe(list(text), v.minLength(1, 'must not be an empty list'));

const entry = section({
  required: list(text),
  values: pairs(list(v.string('must be a text'))),
  types: pairs(choice(...VALUE_TYPES)),
  ranges: pairs(range),
  patterns: pairs(pattern),
  geometry: list(choice('point', 'line', 'area', 'text', 'dimension', 'mesh', 'none')),
  valid: flag,
  'ends-on': names,
  'lies-on': names,
  unique: list(names),
  overlap: flag,
  stacked: flag,
  links: choice('required', 'optional'),
  tolerance: distance,
  breach: choice(...BREACHES),
});

export const rules = pairs(
  v.pipe(
    entry,
    v.transform(({ 'ends-on': endsOn, 'lies-on': liesOn, ...others }): KindRules => ({ ...others, endsOn, liesOn })),
  ),
);
