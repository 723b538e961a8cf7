import type { Logger } from 'pino';
import type { HubContext } from '../sync/records/context.js';

export interface DaemonContext {
  readonly context: HubContext;
  readonly log: Logger;
  /** A delivery may have changed what other partners are due. */
  changed(): void;
  trouble(cause: unknown, about: object): void;
}
