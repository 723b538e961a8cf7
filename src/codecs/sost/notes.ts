import type { Feature } from '../../model/feature.js';
import { type Json, lookup } from '../../model/json.js';
import { isTree, type Tree } from '../xml/tree.js';

export const NOTE = 'sost:layout';

/** Elements that a stream carries unread, each as a detail that is a list of trees, in the order of the file. */
export const CARRIED = {
  /** Children of the root, such as runs without streams, that stand before the stream's run. */
  preceding: 'sost:preceding',
  /** The header of the stream's own section. */
  header: 'sost:header',
  /** Children of the run. */
  before: 'sost:before',
  inside: 'sost:inside',
  after: 'sost:after',
  following: 'sost:following',
} as const;

export type Carried = keyof typeof CARRIED;

/** Where a stream stood and how it was spelled. Only `file` and `rank` are usual. */
export type Layout = {
  /** The first run of its file, which names the file's header. */
  file?: string;
  /** The place of its run in that file. */
  rank?: number;
  /** The first stream of its section. The run of a geographic stream is in its ID. */
  run?: string;
  /** How often the run has started counting anew before it. */
  turn?: number;
  /** The stream before it, where it does not start at that one's end. */
  after?: string;
  /** The header that governs it, where that is not the file's first. */
  header?: Tree;
  /** The values of `wersja_pliku` in its details, where they would be a change in each corrected file. */
  editions?: string[];
  /** By element or attribute: one spelling for all of them, or one for each. */
  spelling?: [key: string, written: string | (string | null)[]][];
  /** Elements that gave no property. */
  bare?: string[];
  /** The flag in force is written in the stream. */
  flagged?: boolean;
  /** The flag that opens the run, where the stream's own overrides it at once. */
  runFlag?: Tree;
  /** The stream's children in order: `metres` for each that is part of its metres. */
  order?: string[];
  /** The children of the run that stand before it, and after it. */
  opening?: string[];
  closing?: string[];
};

const isText = (value: unknown): boolean => typeof value === 'string';
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

const SHAPES: Readonly<Record<keyof Layout, (value: unknown) => boolean>> = {
  file: isText,
  rank: isCount,
  run: isText,
  turn: isCount,
  after: isText,
  header: isTree,
  editions: isTexts,
  spelling: (value) => Array.isArray(value) && value.every(Array.isArray),
  bare: isTexts,
  flagged: (value) => value === true,
  runFlag: isTree,
  order: isTexts,
  opening: isTexts,
  closing: isTexts,
};

/** A note may come from a change file, so what has not the right shape is ignored. */
export function layoutOf({ notes }: Feature): Layout {
  const sound = Object.entries(lookup(notes, NOTE) ?? {}).filter(
    ([key, value]) => Object.hasOwn(SHAPES, key) && SHAPES[key as keyof Layout](value),
  );
  return Object.fromEntries(sound);
}

const DETAILS = new Set<string>(Object.values(CARRIED));

export function isCarried([name, value]: readonly [string, Json]): boolean {
  return DETAILS.has(name) && Array.isArray(value) && value.length > 0 && value.every(isTree);
}

/** The usual children of a stream before its metres. `wgs-list` is the `wgs` that holds others. */
export const HEADS = {
  geo: ['wgs', 'wsparcie_projekcji', 'zdjecia'],
  siec: ['wgs-list', 'lokalizacja', 'km', 'przypisanie', 'zdjecia'],
} as const;
