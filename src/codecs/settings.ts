import * as v from 'valibot';
import type { Named } from '../model/json.js';
import { parseDecimal } from '../model/number.js';

/*
 * The building blocks of the configuration's schema. They are here because a format declares its own section of it.
 *
 * The file is parsed with YAML's failsafe schema: every scalar is text, so that a kind named `007` or `no` stays
 * as written. Mappings arrive as Maps, so that any name is only data.
 */

/** A schema for text that `parse` understands. */
export function parsed<T>(parse: (text: string) => T | undefined, expected: string): v.GenericSchema<unknown, T> {
  return v.pipe(
    v.string(`must be ${expected}`),
    v.check(
      (text) => parse(text) !== undefined,
      (issue) => `must be ${expected}, not "${issue.input}"`,
    ),
    v.transform((text) => parse(text) as T),
  );
}

export function choice<const T extends string>(...options: readonly T[]): v.GenericSchema<unknown, T> {
  return parsed((text) => options.find((option) => option === text.toLowerCase()), `one of ${options.join(', ')}`);
}

export const text = parsed((value) => value || undefined, 'a text that is not empty');
/** A decimal comma is accepted, except before exactly three digits, where it may be a thousands separator. */
export const number = parsed(
  (value) => parseDecimal(value.replace(/^([+-]?\d+),(\d{1,2}|\d{4,})$/, '$1.$2')),
  'a number',
);
export const flag = parsed(
  (value) => (/^(true|yes|on)$/i.test(value) ? true : /^(false|no|off)$/i.test(value) ? false : undefined),
  'true or false',
);

export const distance = v.pipe(number, v.minValue(0, 'must not be negative'));

/** One item needs no brackets. */
export function list<T>(item: v.GenericSchema<unknown, T>): v.GenericSchema<unknown, T[]> {
  return v.pipe(
    v.unknown(),
    v.transform((input) => (typeof input === 'string' ? [input] : input)),
    v.array(item, 'must be a list, as [a, b]'),
  );
}

/** A key with nothing after it is an empty mapping. */
const mapping = v.pipe(
  v.unknown(),
  v.transform((input) => (input === '' || input === null ? new Map() : input)),
  v.instance(Map, 'must be a mapping of keys to values'),
);

/** A mapping whose keys are names that the user chooses. */
export function named<T>(
  value: v.GenericSchema<unknown, T>,
  name: v.GenericSchema<unknown, string> = text,
): v.GenericSchema<unknown, Map<string, T>> {
  return v.pipe(
    mapping,
    v.transform((map): unknown => map),
    v.map(name, value),
  );
}

type Entries = Record<string, v.GenericSchema>;
export type Section<E extends Entries> = { [K in keyof E]?: v.InferOutput<E[K]> };

/** A mapping with known keys, all optional. Every unknown key is reported. */
export function section<const E extends Entries>(entries: E): v.GenericSchema<unknown, Section<E>> {
  return v.pipe(
    mapping,
    v.rawTransform(({ dataset: { value: input }, addIssue }) => {
      const output: Record<string, unknown> = {};
      for (const [key, value] of input as Map<string, unknown>) {
        const step = { type: 'map', origin: 'value', input, key, value } as const;
        const schema = Object.hasOwn(entries, key) ? entries[key] : undefined;
        if (!schema) {
          addIssue({
            message: `is not a known key. Here the keys are ${Object.keys(entries).join(', ')}`,
            path: [step],
          });
          continue;
        }
        const result = v.safeParse(schema, value, { abortPipeEarly: true });
        output[key] = result.output;
        for (const { message, path = [] } of result.issues ?? []) addIssue({ message, path: [step, ...path] });
      }
      return output as Section<E>;
    }),
  );
}

export function wholeNumber(most: number): v.GenericSchema<unknown, number> {
  return parsed(
    (value) => (/^\d+$/.test(value) && Number(value) <= most ? Number(value) : undefined),
    `a whole number up to ${most}`,
  );
}

/** Like `named`, but as a list of pairs, which can be stored as JSON. */
export function pairs<T>(value: v.GenericSchema<unknown, T>): v.GenericSchema<unknown, Named<T>> {
  return v.pipe(
    named(value),
    v.transform((map): Named<T> => [...map]),
  );
}

/**
 * Adds a check of the whole value. `fault` returns a message if it is wrong, optionally with the path of the key at
 * fault.
 */
export function requiring<T>(
  schema: v.GenericSchema<unknown, T>,
  fault: (value: T) => string | { message: string; keys: string[] } | undefined,
): v.GenericSchema<unknown, T> {
  return v.pipe(
    schema,
    v.rawCheck(({ dataset, addIssue }) => {
      const found = dataset.issues ? undefined : fault(dataset.value as T);
      if (!found) return;
      const { message, keys } = typeof found === 'string' ? { message: found, keys: [] } : found;
      const [first, ...rest] = keys.map(
        (key) => ({ type: 'unknown', origin: 'value', input: dataset.value, key, value: undefined }) as const,
      );
      addIssue({ message, path: first && [first, ...rest] });
    }),
  );
}
