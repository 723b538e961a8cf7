import { failure, type GeodeltaError } from '../../model/problem.js';

/** LevelDB passes on the system's errors only as text, in the words of POSIX or of Windows. */
const WORDINGS = {
  EACCES: /permission denied|access is denied/i,
  EPERM: /operation not permitted/i,
  EROFS: /read-only file system|write protected/i,
  EMFILE: /too many open files/i,
};

/**
 * The error to report if the cause is the operating system's, such as a missing permission. The store is intact then,
 * and calling it damaged would send the user to an older backup.
 */
export function systemFault({ message }: Error, file?: string): GeodeltaError | undefined {
  const errno = Object.entries(WORDINGS).find(([, wording]) => wording.test(message))?.[0];
  return errno === undefined ? undefined : failure('system-error', { cause: message, errno }, { file });
}
