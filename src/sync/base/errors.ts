import { failure, GeodeltaError } from '../../model/problem.js';

/** Whether the store is out of reach for now, so that the same work may succeed later. */
export function isUnavailable(cause: unknown): boolean {
  return cause instanceof GeodeltaError && cause.problems[0]?.code === 'store-unavailable';
}

/** Gives an error of the system, or one that nobody foresaw, the shape of all others. */
export function asGeodeltaError(cause: unknown): GeodeltaError {
  if (cause instanceof GeodeltaError) return cause;
  const { code = '', syscall, message = String(cause), stack } = (cause ?? {}) as NodeJS.ErrnoException;
  if (code.startsWith?.('LEVEL_')) return failure('store-damaged.read', { cause: message });
  if (syscall) return failure('system-error', { cause: message, errno: code });
  return failure('internal-error.unforeseen', {
    trace:
      stack
        ?.split('\n', 4)
        .map((line) => line.trim())
        .join(' ') ?? message,
  });
}
