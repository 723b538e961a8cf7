import { failure, GeodeltaError } from '../../model/problem.js';

const ADVICE: Readonly<Record<string, string>> = {
  ENOSPC: 'Free some space, and try again',
  EACCES: 'Check who may read and write there',
  EPERM: 'Check who may read and write there',
  EROFS: 'Check how it is mounted',
};

/** Whether the store is out of reach for now, so that the same work may succeed later. */
export function isUnavailable(cause: unknown): boolean {
  return cause instanceof GeodeltaError && cause.problems[0]?.code === 'store-unavailable';
}

/** Gives an error of the system, or one that nobody foresaw, the shape of all others. */
export function asGeodeltaError(cause: unknown): GeodeltaError {
  if (cause instanceof GeodeltaError) return cause;
  const { code = '', syscall, message = String(cause), stack } = (cause ?? {}) as NodeJS.ErrnoException;
  if (code.startsWith?.('LEVEL_'))
    return failure('store-damaged', `the store cannot be read: ${message}. See "geodelta verify"`);
  if (syscall) return failure('system-error', [message, ADVICE[code]].filter(Boolean).join('. '));
  return failure(
    'internal-error',
    `${
      stack
        ?.split('\n', 4)
        .map((line) => line.trim())
        .join(' ') ?? message
    }. This is a fault in geodelta`,
  );
}
