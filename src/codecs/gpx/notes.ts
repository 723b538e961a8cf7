import type { Feature } from '../../model/feature.js';
import type { Annotated } from '../../model/geometry.js';
import { type Json, lookup } from '../../model/json.js';
import { formatDecimal, parseDecimal } from '../../model/number.js';

/**
 * The children of an element as its source had them, noted only where the schema would not have them so.
 * A number stands for that many points or segments.
 */
export type Order = readonly (string | number)[];

/** One note for the whole record, so that an editor's replaces all of the stored one. */
export const RECORD_NOTE = 'gpx:record';

export type RecordNote = {
  /** How many features came before it. */
  readonly place?: number;
  /** The rank of the last kind in schema order that came before it, where that is later than its own. */
  readonly phase?: number;
  /** Absent: 1.1. */
  readonly version?: string;
  readonly order?: Order;
  /** Namespaces and their prefixes in turn. */
  readonly prefixes?: readonly string[];
};

/** A count of decimals, or the text itself where no count gives it. 0 is the shortest spelling. */
export type Spelling = number | string;

export type ShapeNote = {
  /** Of latitude, longitude and height. */
  readonly 'gpx:digits'?: readonly Spelling[];
  readonly 'gpx:order'?: Order;
};

export const isObject = (value: unknown): value is { readonly [key: string]: Json | undefined } =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isIndex = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

// Notes may come from a change file, so their members are checked where they are used.

export function recordNote({ notes }: Feature): RecordNote | undefined {
  const note = lookup(notes, RECORD_NOTE);
  return isObject(note) ? note : undefined;
}

export function shapeNote({ note }: Annotated): ShapeNote | undefined {
  return isObject(note) ? note : undefined;
}

/** As `String`, whose results V8 caches in the old generation, where millions of them would pile up. */
export const digits = (value: number): string => JSON.stringify(value);

function shortest(value: number): string {
  const text = digits(value);
  return text.includes('e') ? formatDecimal(value) : text;
}

export function readNumber(text: string): number | undefined {
  return parseDecimal(text) ?? parseDecimal(text.replace(',', '.'));
}

const EVERYDAY = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

export function spellingOf(text: string, value: number): Spelling {
  const point = text.indexOf('.');
  const decimals = point < 0 ? 0 : text.length - point - 1;
  // A double keeps any 15 digits, so these need no trial.
  if (text.length <= 16 && point > 0 && value !== 0 && EVERYDAY.test(text)) return text.endsWith('0') ? decimals : 0;
  if (shortest(value) === text) return 0;
  return decimals <= 100 && value.toFixed(decimals) === text ? decimals : Buffer.from(text).toString();
}

/** A spelling holds only while it denotes the value, which may have been edited or rounded since. */
export function spell(value: number, spelling: unknown): string {
  if (typeof spelling === 'string' && readNumber(spelling) === value) return spelling;
  const fixed =
    isIndex(spelling) && spelling > 0 && spelling <= 100 && Math.abs(value) < 1e21 && value.toFixed(spelling);
  return fixed && Number(fixed) === value ? fixed : shortest(value);
}
