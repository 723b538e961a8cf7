import type { Geometry } from '../../model/geometry.js';

export interface Look {
  readonly name: string;
  /** From the palette of Okabe and Ito, darkened for contrast on white. */
  readonly colour: string;
  readonly width: number;
  readonly dash?: number[];
  readonly symbol: 'triangle' | 'circle' | 'cross' | 'square' | 'diamond' | 'ring';
  readonly sign?: string;
  /** It lies under the others. */
  readonly behind?: boolean;
}

const [GREEN, BLUE, RED, AMBER, PURPLE, GREY] = ['#00785a', '#0066a6', '#b8420a', '#9a6400', '#8f4585', '#66707c'];

const looks = {
  insert: { name: 'Inserted', colour: GREEN, width: 3, symbol: 'triangle', sign: '+' },
  update: { name: 'Updated', colour: BLUE, width: 3, dash: [14, 4], symbol: 'circle', sign: '~' },
  delete: { name: 'Deleted', colour: RED, width: 3, dash: [4, 5], symbol: 'cross', sign: '−' },
  old: { name: 'Before the update', colour: GREY, width: 1.5, dash: [2, 3], symbol: 'ring', behind: true },
  context: { name: 'Data in the hub', colour: '#98a2ae', width: 1.5, symbol: 'ring', behind: true },
  base: { name: 'Base', colour: GREY, width: 2, dash: [2, 3], symbol: 'ring', behind: true },
  hub: { name: 'Hub', colour: BLUE, width: 3, symbol: 'square' },
  partner: { name: 'Partner', colour: AMBER, width: 3, dash: [14, 4], symbol: 'diamond' },
  merged: { name: 'Merged', colour: PURPLE, width: 3, dash: [12, 3, 3, 3], symbol: 'triangle' },
  open: { name: 'Open', colour: BLUE, width: 2, symbol: 'square' },
  held: { name: 'Held', colour: AMBER, width: 2.5, dash: [10, 4], symbol: 'diamond' },
  expired: { name: 'Overdue', colour: RED, width: 2.5, dash: [3, 4], symbol: 'cross' },
  finished: { name: 'Finished', colour: GREY, width: 1.5, dash: [2, 3], symbol: 'ring', behind: true },
  fault: { name: 'Fault', colour: '#c2182b', width: 3, dash: [2, 4], symbol: 'diamond', sign: '!' },
  lent: { name: 'Lent', colour: PURPLE, width: 3, symbol: 'circle' },
  undecided: { name: 'Undecided', colour: AMBER, width: 3, symbol: 'diamond' },
  decided: { name: 'Decided', colour: GREEN, width: 2, dash: [10, 4], symbol: 'triangle' },
  found: { name: 'Found', colour: BLUE, width: 3, symbol: 'circle' },
  area: { name: 'New area', colour: GREEN, width: 3, symbol: 'square' },
} satisfies Record<string, Look>;

export type Role = keyof typeof looks;
export const LOOKS: Readonly<Record<Role, Look>> = looks;

/** One state of one thing on a map. */
export interface Mark {
  readonly role: Role;
  readonly shapes: Geometry;
  /** What a click on it selects. */
  readonly key?: number;
  /** Is written on it in place of its role's sign. */
  readonly label?: string;
}
