import { keyOf, type Ref } from '../../model/feature.js';

/** The first character of a key names its space. docs/architecture.md gives the layout. */
export const SPACE = {
  newest: 'c',
  history: 'h',
  touched: 't',
  revision: 'r',
  cell: 's',
  use: 'l',
  record: 'x',
  marker: 'b',
  undo: 'u',
  ledger: 'm',
} as const;

/** A number padded with zeros, so that keys sort in numeric order. */
export function ordinal(number: number): string {
  return String(number).padStart(10, '0');
}

export const newestKey = (ref: Ref): string => SPACE.newest + keyOf(ref);
export const historyPrefix = (ref: Ref): string => `${SPACE.history}${keyOf(ref)}\0`;
export const historyKey = (ref: Ref, revision: number): string => historyPrefix(ref) + ordinal(revision);
export const touchedKey = (revision: number, part: number): string => SPACE.touched + ordinal(revision) + ordinal(part);
export const revisionKey = (revision: number): string => SPACE.revision + ordinal(revision);
export const cellKey = (cell: string, ref: Ref): string => SPACE.cell + cell + keyOf(ref);
export const usePrefix = (target: Ref): string => `${SPACE.use}${keyOf(target)}\0`;
export const recordPrefix = (table: string): string => `${SPACE.record}${table}\0`;
