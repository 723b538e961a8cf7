import * as v from 'valibot';
import type { Region } from '../../diff/predicates.js';
import { extentOfShapes } from '../../model/extent.js';
import type { Box, Geometry } from '../../model/geometry.js';
import { lookup, type Named } from '../../model/json.js';
import type { System } from '../../model/systems.js';
import { conversion } from '../crs/conversion.js';
import { crsName, systemOf } from '../crs/systems.js';
import { partsOf } from './dates.js';
import { type Condition, type Dictionary, dictionaryFor, EVERY_KIND, parseCondition } from './terms.js';
import { list, number, pairs, parsed, requiring, section, text } from './values.js';

function isUsable(system: System | undefined): boolean {
  try {
    return system !== undefined && Boolean(conversion(system, systemOf('EPSG:4326') as System));
  } catch {
    return false;
  }
}

/** The store's CRS may be one that geodelta cannot convert. It is then left as it is. */
export const storeCrs = parsed(
  (name) => (name && (!name.includes('+proj') || isUsable(systemOf(name))) ? crsName(name) : undefined),
  'a code such as EPSG:5514, or a proj string',
);

export const polygon = v.lazy((input) =>
  typeof input === 'string'
    ? text
    : v.pipe(
        v.array(
          v.pipe(v.array(number, 'must be a corner, as [x, y]'), v.length(2, 'must be a corner, as [x, y]')),
          'must be a file, or a list of corners',
        ),
        v.minLength(3, 'must have at least three corners'),
        v.transform((corners): Region => {
          const vertices = [...corners, ...corners.slice(0, 1)].map(([x = 0, y = 0]) => ({ x, y }));
          const shapes: Geometry = [{ type: 'area', rings: [{ type: 'line', vertices }] }];
          return { box: extentOfShapes(shapes) as Box, shapes };
        }),
      ),
);

const anyText = v.string('must be a text');

export const where = pairs(
  pairs(
    v.pipe(
      list(anyText),
      v.check(
        (given) => parseCondition(given) !== undefined,
        'must be a value, a list of values, or a comparison such as "!= PE" or ">= 100"',
      ),
      v.transform((given) => parseCondition(given) as Condition),
    ),
  ),
);

/** Why a mapping cannot be reversed, if so. */
function clash(mapping: Named<string> = []): string | undefined {
  const sources = new Map<string, string>();
  for (const [from, to] of mapping) {
    if (sources.has(to)) return `cannot be reversed: ${sources.get(to)} and ${from} both become "${to}"`;
    sources.set(to, from);
  }
  return undefined;
}

const reversible = (value: v.GenericSchema<unknown, string>): v.GenericSchema<unknown, Named<string>> =>
  requiring(pairs(value), clash);

const spellings = v.pipe(
  requiring(section({ hub: text, partner: text }), ({ hub = '', partner = '' }) => {
    const [ours, theirs] = [partsOf(hub), partsOf(partner)];
    if (ours.length === 0 || theirs.length === 0)
      return 'must have two spellings, as { hub: dd.mm.yyyy, partner: yyyy-mm-dd }';
    const fit = ours.toSorted().join() === theirs.toSorted().join() && new Set(ours).size === ours.length;
    return fit
      ? undefined
      : 'cannot be reversed: both spellings must have the same of yyyy, mm, dd, hh, mm and ss, once each';
  }),
  v.transform(({ hub = '', partner = '' }) => ({ hub, partner })),
);

const dictionary = v.pipe(
  section({
    kind: text,
    key: text,
    'key-name': text,
    names: reversible(text),
    values: pairs(reversible(anyText)),
    dates: pairs(spellings),
    constants: pairs(anyText),
  }),
  v.transform(
    ({ kind, key, 'key-name': keyName, names, values, dates, constants }): Dictionary => ({
      kind,
      key,
      keyName,
      names,
      values,
      dates,
      constants,
    }),
  ),
);

/** Constants go by the partner's names, unlike everything else in an agreement, so that mistake is likely. */
function misnamedConstant({ names = [], constants = [] }: Dictionary): string | undefined {
  const isPartners = (name: string): boolean => names.some(([, theirs]) => theirs === name);
  const [ours, theirs] = names.find(([name]) => lookup(constants, name) !== undefined && !isPartners(name)) ?? [];
  return ours && `must give the constant for ${ours} under the partner's name, ${theirs}`;
}

export const translate = requiring(pairs(dictionary), (byKind) => {
  if (byKind.some(([name, { kind }]) => name === EVERY_KIND && kind))
    return 'cannot be reversed: it gives every kind one name';
  const kinds = clash(
    byKind.flatMap(([name, { kind }]) => (name === EVERY_KIND ? [] : [[name, kind ?? name] as const])),
  );
  const dictionaries = byKind.map(([name]) => dictionaryFor(byKind, name));
  return kinds ?? dictionaries.map((one) => clash(one.names) ?? misnamedConstant(one)).find(Boolean);
});

/** Why coordinates cannot be converted between the two, if so. */
export function inconvertible(store: string | undefined, partner: string | undefined): string | undefined {
  if (partner === undefined || partner === store) return undefined;
  const unknown = [partner, store].find((name) => name !== undefined && !systemOf(name));
  return unknown && `cannot be converted, because ${unknown} is not built in. Give it as a proj string`;
}
