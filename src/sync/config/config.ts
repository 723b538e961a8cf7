import type { LinkNames } from '../view/links.js';
import type { Terms } from '../view/terms.js';

/** One partner's agreement, with the home's defaults filled in. */
export interface Agreement {
  readonly terms: Terms;
  readonly delivers: 'changes' | 'snapshot';
  readonly returns?: 'whole' | 'partial';
  /** `on-change`, or a cron expression. */
  readonly feed?: string;
  readonly encoding?: string;
  /** Writes and reads the two files of a check-out with their roles exchanged. */
  readonly swapRoles: boolean;
  readonly locks: 'lend' | 'strict';
  /** The standing decision on true conflicts. */
  readonly conflicts: 'hold' | 'hub' | 'partner';
  /** What becomes of records that a file calls auxiliary. */
  readonly auxiliary: 'keep' | 'drop';
  /** What a value is that does not fit the type declared for it. */
  readonly mismatches: 'warning' | 'error';
  /** `vertices`: edits to separate stretches of one geometry are combined without asking. */
  readonly geometry: 'whole' | 'vertices';
  readonly margin?: number;
  /** How long a check-out lasts, in milliseconds. */
  readonly deadline?: number;
}

export interface DaemonSettings {
  /** Milliseconds, all. */
  readonly settle: number;
  readonly debounce: number;
  readonly rescan: number;
  readonly incomplete: number;
}

export interface Config {
  readonly crs?: string;
  readonly partners: ReadonlyMap<string, Agreement>;
  /** What holds where no partner speaks. */
  readonly operator: Agreement;
  readonly links: LinkNames;
  readonly daemon: DaemonSettings;
}
