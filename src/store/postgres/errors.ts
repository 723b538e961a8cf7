import { failure, GeodeltaError } from '../../model/problem.js';
import type { StoreUrl } from './url.js';

/** SQLSTATEs of temporary failures: a lost connection, a shutdown, too many clients, a standby, a lock or a cancelled query. */
const TRANSIENT = /^(08|57|40|53300|25006|55P03)/;

export const isUnavailable = (cause: unknown): boolean =>
  cause instanceof GeodeltaError && cause.problems[0]?.code === 'store-unavailable';

export const tooNew = (format: number): GeodeltaError => failure('store-too-new.postgres', { format });

export type Explain = (cause: unknown) => GeodeltaError;

/** What the driver's error says, without the URL's password. */
export function reasonOf(cause: unknown, { rest: url }: StoreUrl): string {
  const { code = '', message } = cause as { code?: string; message?: string };
  const secrets = [url.password, decodeURIComponent(url.password), url.searchParams.get('password') ?? ''];
  return secrets.filter(Boolean).reduce((text, secret) => text.replaceAll(secret, '***'), message || code);
}

/** Turns the driver's errors into problems. They keep neither the error itself nor the URL's password. */
export function explainer(url: StoreUrl): Explain {
  return (cause) => {
    if (cause instanceof GeodeltaError) return cause;
    const { code = '', severity } = cause as { code?: string; severity?: string };
    const why = reasonOf(cause, url);
    // Only the server's own errors have a severity. The others are the network's, or the driver's at logging in.
    if (severity ? /^(28|3D|42501)/.test(code) : /SASL|password|SSL|certificate|^ENOENT/i.test(why))
      return failure('store-denied.login', { cause: why });
    if (!severity || TRANSIENT.test(code)) return failure('store-unavailable.connection', { cause: why });
    if (/^XX00[12]/.test(code)) return failure('store-damaged.postgres', { cause: why });
    // One value that the server does not take must not stop a daemon.
    if (/^(22|23|54|XX)/.test(code)) return failure('internal-error.postgres', { cause: why });
    return failure('store-failed.postgres', { cause: why });
  };
}
