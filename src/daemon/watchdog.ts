import type { DaemonSettings } from '../sync/config/config.js';

/** How often the daemon's thread shows that it still takes turns with its timers. */
export const HEARTBEAT_MS = 500;

/** What became of the earlier attempts at one file in an inbox. */
export interface AttemptNote {
  /** Of the file. A changed file starts afresh. */
  readonly version: string;
  /** Attempts that never ended, for whatever cause. A `kill -9` or a power cut is among them. */
  readonly unfinished: number;
  /** Those of them that ran out of memory or time. */
  readonly strikes: number;
}

/** A delivery under way. */
export interface Watch {
  readonly partner?: string;
  readonly file?: string;
  /** Only a file in an inbox has a note, since only that is tried again without anyone asking. */
  readonly note?: { readonly path: string; readonly before: AttemptNote };
}

/** What the daemon tells the thread that watches it. */
export type Report =
  | { readonly type: 'heartbeat' }
  | { readonly type: 'settings'; readonly settings: DaemonSettings }
  | { readonly type: 'begin'; readonly id: number; readonly watch: Watch; readonly dangerousBytes: number }
  | { readonly type: 'end'; readonly id: number };

/** What that thread asks of the daemon, on a signal. */
export type Order = 'stop' | 'reload';

export type Watchdog = (report: Report) => void;
