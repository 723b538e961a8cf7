import { userInfo } from 'node:os';
import { InvalidArgumentError, Option } from 'commander';
import type { Box } from '../model/geometry.js';
import { parseDecimal } from '../model/number.js';
import { FORMAT_NAMES } from '../sync/base/formats.js';

export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}

export function distance(text: string): number {
  const value = parseDecimal(text);
  if (value !== undefined && value >= 0) return value;
  throw new InvalidArgumentError('Give a distance that is not negative.');
}

function box(text: string): Box {
  const [west = NaN, south = NaN, east = NaN, north = NaN, ...rest] = text
    .split(',')
    .map((part) => parseDecimal(part) ?? NaN);
  if (rest.length === 0 && west <= east && south <= north) return [west, south, east, north];
  throw new InvalidArgumentError('Give four numbers: west, south, east, north.');
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export const kindOption = (): Option =>
  new Option('--kind <kind>', 'only this kind; may be repeated').argParser(repeated);
export const bboxOption = (): Option =>
  new Option('--bbox <w,s,e,n>', "only what touches this box, in the store's CRS").argParser(box);
export const outputOption = (): Option => new Option('-o, --output <file>', 'the file to write').makeOptionMandatory();
export const formatOption = (): Option => new Option('--format <format>', 'the format to write').choices(FORMAT_NAMES);
export const encodingOption = (): Option =>
  new Option('--encoding <name>', 'read the input in this encoding, whatever it declares');
export const checksumsOption = (): Option =>
  new Option('--ignore-checksums', 'read a file that was corrected by hand, though its checksums do not fit');
export const dryRunOption = (): Option => new Option('--dry-run', 'say what would happen, and change nothing');
export const forceOption = (): Option =>
  new Option(
    '--force',
    "apply a file that is only in doubt: one that a guard objects to, a stale one, or one that undoes a partner's edit",
  );

/** A revision, or a date for the hub to read. */
export const when = (text: string): number | string => (/^\d+$/.test(text) ? Number(text) : text);
export const atOption = (): Option => new Option('--at <when>', 'as of this revision, date or time').argParser(when);
export const crsOption = (): Option => new Option('--crs <crs>', 'the CRS of input files that name none, as EPSG:5514');

export const limitOption = (what: string): Option =>
  new Option('--limit <n>', `list at most this many ${what} (default: 100)`).argParser(wholeNumber);
export const offsetOption = (): Option =>
  new Option('--offset <n>', 'skip this many first, for the next page').argParser(wholeNumber);
export const reasonOption = (): Option => new Option('--reason <text>', 'why, for the history and for the partner');
export const stateOption = (): Option =>
  new Option('--state <token>', 'refuse if anything has changed since "tx show" gave this token');

/** A container may run under a user that has no name. */
function userName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}

export const byOption = (): Option =>
  new Option('--by <name>', 'who decides, for the history').default(userName(), 'your user name');
