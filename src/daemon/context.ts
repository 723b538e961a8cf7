import type { Logger } from 'pino';
import type { HubContext } from '../sync/records/context.js';
import type { Attempts } from './attempts.js';
import type { SearchUpkeep } from './search-upkeep.js';

export interface DaemonContext {
  readonly context: HubContext;
  readonly log: Logger;
  readonly attempts: Attempts;
  readonly search: SearchUpkeep;
  /** Takes up a changed configuration. A bad one is thrown, and the old one stays in force. */
  reload(): Promise<void>;
  /** A delivery may have changed what other partners are due. */
  changed(): void;
  /** Logs a failure, with the given facts. */
  trouble(cause: unknown, about: object): void;
}
