import { failure, GeodeltaError } from '../../model/problem.js';
import { systemFault } from '../../store/level/system-faults.js';

/** For `catch`, where a file that does not exist is no failure. */
export function unlessMissing(cause: NodeJS.ErrnoException): undefined {
  if (cause.code !== 'ENOENT') throw cause;
}

/** Whether the store is out of reach for now, so that the same work may succeed later. */
export function isUnavailable(cause: unknown): boolean {
  return cause instanceof GeodeltaError && cause.problems[0]?.code === 'store-unavailable';
}

/** Wraps a system error or an unexpected exception as a `GeodeltaError`. */
export function asGeodeltaError(cause: unknown): GeodeltaError {
  if (cause instanceof GeodeltaError) return cause;
  const { code = '', syscall, message = String(cause), stack } = (cause ?? {}) as NodeJS.ErrnoException;
  if (code.startsWith?.('LEVEL_'))
    return systemFault(cause as Error) ?? failure('store-damaged.read', { cause: message });
  if (syscall) return failure('system-error', { cause: message, errno: code });
  return failure('internal-error.unforeseen', {
    trace:
      stack
        ?.split('\n', 4)
        .map((line) => line.trim())
        .join(' ') ?? message,
  });
}
