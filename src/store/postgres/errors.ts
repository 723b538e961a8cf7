import { failure, GeodeltaError } from '../../model/problem.js';

/** SQLSTATEs that pass: a lost connection, a shutdown, too many clients, a standby, a lock or a cancelled query. */
const PASSING = /^(08|57|40|53300|25006|55P03)/;

export const isUnavailable = (cause: unknown): boolean =>
  cause instanceof GeodeltaError && cause.problems[0]?.code === 'store-unavailable';

export const tooNew = (format: number): GeodeltaError => failure('store-too-new.postgres', { format });

export type Explain = (cause: unknown) => GeodeltaError;

/** Turns the driver's errors into problems. They keep neither the error itself nor the URL's password. */
export function explainer(address: string): Explain {
  const url = new URL(address);
  const secrets = [url.password, decodeURIComponent(url.password), url.searchParams.get('password') ?? ''];
  return (cause) => {
    if (cause instanceof GeodeltaError) return cause;
    const { code = '', message, severity } = cause as { code?: string; message?: string; severity?: string };
    const why = secrets.filter(Boolean).reduce((text, secret) => text.replaceAll(secret, '***'), message || code);
    // Only the server's own errors have a severity. The others are the network's, or the driver's at logging in.
    if (severity ? /^(28|3D|42501)/.test(code) : /SASL|password|SSL|certificate|^ENOENT/i.test(why))
      return failure('store-denied.login', { cause: why });
    if (!severity || PASSING.test(code)) return failure('store-unavailable.connection', { cause: why });
    if (/^XX00[12]/.test(code)) return failure('store-damaged.postgres', { cause: why });
    // One value that the server does not take must not stop a daemon.
    if (/^(22|23|54|XX)/.test(code)) return failure('internal-error.postgres', { cause: why });
    return failure('store-failed.postgres', { cause: why });
  };
}
