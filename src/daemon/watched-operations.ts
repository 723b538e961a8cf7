import type { Operations } from '../sync/hub/hub.js';
import { type Caller, operations } from '../sync/hub/operations.js';
import type { DaemonContext } from './context.js';

/** The operations for a command or an HTTP request. Those that deliver a file have the time limit of an inbox's files. */
export function watchedOperations({ context, attempts }: DaemonContext, caller: Caller): Operations {
  const hub = operations(context, caller);
  return {
    ...hub,
    import: (file, options) => attempts.watched({ partner: options?.from, file }, () => hub.import(file, options)),
    checkin: (file, options) => attempts.watched({ partner: options?.from, file }, () => hub.checkin(file, options)),
    resolve: (id, options) => attempts.watched({ file: options?.file }, () => hub.resolve(id, options)),
  };
}
