import type { FastifyError } from 'fastify';
import { GeodeltaError, misuse } from '../../model/problem.js';
import { asGeodeltaError } from '../../sync/base/errors.js';

const BY_CATEGORY = { usage: 400, failure: 500 };

const BY_CODE: Readonly<Record<string, number>> = {
  'bad-token': 401,
  'not-allowed': 403,
  'cross-site': 403,
  'foreign-host': 403,
  'no-such-file': 404,
  'no-such-route': 404,
  'unknown-delivery': 404,
  'unknown-feed': 404,
  'unknown-id': 404,
  'unknown-partner': 404,
  'unknown-revision': 404,
  'unknown-token': 404,
  'unknown-transaction': 404,
  'wrong-state': 409,
  'no-such-conflict': 409,
  'too-many-requests': 429,
  'stale-decision': 409,
  'bad-config': 500,
  'folder-missing': 503,
  'store-unavailable': 503,
};

export function explain(cause: unknown): { status: number; error: GeodeltaError } {
  const { statusCode = 500, message, validation } = (cause ?? {}) as FastifyError;
  if (!(cause instanceof GeodeltaError) && statusCode < 500) {
    const unknown = validation?.[0]?.params.additionalProperty;
    const error = unknown
      ? misuse('bad-call.unknown-field', { name: String(unknown) })
      : misuse('bad-call.request', { cause: message });
    return { status: statusCode, error };
  }
  const error = asGeodeltaError(cause);
  // A refusal may share its code with a wrong call, but is about the input, not the URL.
  if (error.category === 'refused')
    return { status: error.problems[0]?.code === 'upload-too-large' ? 413 : 422, error };
  return { status: BY_CODE[error.problems[0]?.code ?? ''] ?? BY_CATEGORY[error.category], error };
}
