import type { Json } from './json.js';
import { codeOf, type MessageKey, type ParamsOf, textOf } from './messages/index.js';

export type { MessageKey, ParamsOf };

/** Something wrong or worth knowing. Each `code` is stable, and listed in docs/problems.md. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  /** The cause, without the file, line and feature. */
  readonly message: string;
  readonly file?: string;
  /** Null where the problem belongs to no line. */
  readonly line: number | null;
  readonly kind?: string;
  readonly id?: string;
  /** Where on the map it is. A receipt has it in its sender's coordinates, and everything else in the store's. */
  readonly at?: { readonly x: number; readonly y: number };
  /** Names the sentence in model/messages. Problems that release 0.1 stored have none. */
  readonly messageKey?: string;
  /** The values in the sentence. Left out where it has none. */
  readonly params?: Readonly<Record<string, Json | undefined>>;
}

export interface Place {
  readonly file?: string;
  readonly line?: number | null;
  readonly kind?: string;
  readonly id?: string;
}

export type Report = (problem: Problem) => void;

export function error<K extends MessageKey>(
  key: K,
  params: ParamsOf<K>,
  { file, line, kind, id }: Place = {},
): Problem {
  const message = textOf(key, params);
  const problem: Problem = {
    severity: 'error',
    code: codeOf(key),
    message,
    file,
    line: line ?? null,
    kind,
    id,
    messageKey: key,
  };
  return Object.keys(params).length > 0 ? { ...problem, params: params as Problem['params'] } : problem;
}

/** Sets the file, line and feature of a problem that was found by code which does not know them. */
export function placed(problem: Problem, { file, line, kind, id }: Place): Problem {
  return { ...problem, file, line: line ?? null, kind, id };
}

export function warning<K extends MessageKey>(key: K, params: ParamsOf<K>, place?: Place): Problem {
  return { ...error(key, params, place), severity: 'warning' };
}

export function formatProblem({ severity, message, file, line, kind, id }: Problem): string {
  const where = file === undefined ? line && `line ${line}` : line ? `${file}:${line}` : file;
  const feature = [kind, id].filter(Boolean).join(' ');
  return [where, severity === 'warning' && 'warning', feature, message].filter(Boolean).join(': ');
}

/** `failure`: the machine or the store. `usage`: the call or the configuration. `refused`: the input. */
export type ErrorCategory = 'failure' | 'usage' | 'refused';

/** The error of every operation. When it is thrown, nothing has changed. */
export class GeodeltaError extends Error {
  override readonly name = 'GeodeltaError';
  readonly category: ErrorCategory;
  readonly problems: readonly Problem[];

  constructor(category: ErrorCategory, problems: readonly Problem[]) {
    super(problems.map(formatProblem).join('\n'));
    this.category = category;
    this.problems = problems;
  }
}

export function refused<K extends MessageKey>(key: K, params: ParamsOf<K>, place?: Place): GeodeltaError {
  return new GeodeltaError('refused', [error(key, params, place)]);
}

export function misuse<K extends MessageKey>(key: K, params: ParamsOf<K>, place?: Place): GeodeltaError {
  return new GeodeltaError('usage', [error(key, params, place)]);
}

export function failure<K extends MessageKey>(key: K, params: ParamsOf<K>, place?: Place): GeodeltaError {
  return new GeodeltaError('failure', [error(key, params, place)]);
}
