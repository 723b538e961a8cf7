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
}

export interface Place {
  readonly file?: string;
  readonly line?: number | null;
  readonly kind?: string;
  readonly id?: string;
}

export type Report = (problem: Problem) => void;

export function error(code: string, message: string, { file, line, kind, id }: Place = {}): Problem {
  return { severity: 'error', code, message, file, line: line ?? null, kind, id };
}

export function warning(code: string, message: string, place?: Place): Problem {
  return { ...error(code, message, place), severity: 'warning' };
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

export function refused(code: string, message: string, place?: Place): GeodeltaError {
  return new GeodeltaError('refused', [error(code, message, place)]);
}

export function misuse(code: string, message: string, place?: Place): GeodeltaError {
  return new GeodeltaError('usage', [error(code, message, place)]);
}

export function failure(code: string, message: string, place?: Place): GeodeltaError {
  return new GeodeltaError('failure', [error(code, message, place)]);
}
