import type { Logger } from 'pino';
import type { HubContext } from '../sync/records/context.js';
import type { Attempts } from './attempts.js';

export interface DaemonContext {
  readonly context: HubContext;
  readonly log: Logger;
  readonly attempts: Attempts;
  /** A delivery may have changed what other partners are due. */
  changed(): void;
  /** Logs a failure, with the given facts. */
  trouble(cause: unknown, about: object): void;
}
