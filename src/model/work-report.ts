import type { Counts, Op } from './change.js';
import type { Position } from './geometry.js';
import type { Problem } from './problem.js';
import type { Ref } from './ref.js';

/** Lengths are in metres, and areas in square metres. */
export interface Quantities extends Counts {
  lengthAdded: number;
  lengthRemoved: number;
  areaAdded: number;
  areaRemoved: number;
}

/** In the order of a report's columns. */
export const QUANTITIES = [
  'inserted',
  'updated',
  'deleted',
  'lengthAdded',
  'lengthRemoved',
  'areaAdded',
  'areaRemoved',
] as const satisfies readonly (keyof Quantities)[];

export interface WorkRow extends Readonly<Quantities> {
  readonly kind: string;
  /** The value of each property that the rows are grouped by. Null where the features have none. */
  readonly group: Readonly<Record<string, string | null>>;
}

/** A revision that is part of the work. */
export interface WorkRevision {
  readonly revision: number;
  readonly time: string;
  /** Null: the operator. */
  readonly sender: string | null;
  readonly file?: string;
  readonly hash?: string;
  readonly transaction?: string;
  readonly reverts?: number;
  /** Who approved it, or made it as a revert. Absent where it was applied as it came. */
  readonly review?: { readonly by: string; readonly time: string; readonly reason?: string };
}

/** What was done in some revisions, taken together. */
export interface WorkReport {
  readonly partner: string | null;
  readonly transaction: string | null;
  /** It covers the revisions after `since`, up to and including `until`. */
  readonly since: number;
  readonly until: number;
  readonly by: readonly string[];
  readonly rows: readonly WorkRow[];
  readonly total: Readonly<Quantities>;
  /** The first revisions of the work, and how many there are. */
  readonly revisions: readonly WorkRevision[];
  readonly revisionCount: number;
  readonly problems: readonly Problem[];
}

/** A feature's shapes for a map, in metres east and north of the map's origin. */
export interface Drawing {
  readonly points: readonly Position[];
  readonly lines: readonly (readonly Position[])[];
  /** Each is a list of rings. */
  readonly areas: readonly (readonly (readonly Position[])[])[];
}

export interface DrawnChange extends Ref {
  readonly op: Op;
  /** The names of the fields that an update has changed. */
  readonly fields: readonly string[];
  /** Absent in an update that leaves the geometry as it was. */
  readonly before?: Drawing;
  readonly after?: Drawing;
}

/** A report with what a printed record adds to it. */
export interface WorkRecord extends WorkReport {
  /** When it was made, in ISO 8601. */
  readonly made: string;
  readonly crs: string | null;
  /** The first changes. */
  readonly changes: readonly DrawnChange[];
  /** The store's coordinates of the place from which the drawings are measured. */
  readonly origin: Position | null;
}
