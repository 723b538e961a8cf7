import * as v from 'valibot';
import { number, parsed } from '../../codecs/settings.js';
import type { Box } from '../../model/geometry.js';
import { parseDuration } from '../base/duration.js';

export * from '../../codecs/settings.js';

export const box = v.pipe(
  v.array(number, 'must be a list, as [west, south, east, north]'),
  v.length(4, 'must have four numbers: west, south, east, north'),
  v.transform((numbers) => numbers as unknown as Box),
  v.check(
    ([west, south, east, north]) => west <= east && south <= north,
    'must have west before east, and south before north',
  ),
);

export const duration = parsed(parseDuration, 'a duration such as 500ms, 30s, 10m, 12h or 30d');

export const interval = v.pipe(duration, v.minValue(10, 'must be at least 10ms'));

export const size = parsed((value) => {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([KMGT]?)i?B$/i.exec(value) ?? [];
  return amount ? Math.round(Number(amount) * 1024 ** (unit ? 'KMGT'.indexOf(unit.toUpperCase()) + 1 : 0)) : undefined;
}, 'a size such as 500KB, 64MB or 2GB');
