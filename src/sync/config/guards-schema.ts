import * as v from 'valibot';
import type { GuardSettings } from './guard-levels.js';
import { GUARD_NAMES } from './guard-levels.js';
import { choice, section } from './values.js';

const level = choice('hold', 'warn', 'off');

const oneLevel = v.pipe(
  level,
  v.transform((chosen) => ({ default: chosen })),
);
const byName = section(Object.fromEntries(['default', ...GUARD_NAMES].map((name) => [name, level])));

/** One level, or a mapping from the names of guards to their levels. */
export const guards: v.GenericSchema<unknown, GuardSettings> = v.lazy((input) =>
  typeof input === 'string' && input !== '' ? oneLevel : byName,
);
