import type { Problem } from '../../model/problem.js';

const LISTED = 100;

/**
 * How many errors a file had. A receipt lists the first hundred of each severity, and counts all others together. So
 * the count is exact unless both lists are full, and then it is a lower bound.
 */
export function errorCount(problems: readonly Problem[]): { errors: number; exact: boolean } {
  const listed = problems.filter(({ severity }) => severity === 'error').length;
  const rest = problems.find(({ code }) => code === 'more-problems');
  // A receipt of release 0.1 has the number only in its message.
  const unlisted = Number(rest?.params?.count ?? /\d+/.exec(rest?.message ?? '0')?.[0]);
  if (!rest || listed < LISTED) return { errors: listed, exact: true };
  const warningsAreCut = problems.length - listed - 1 >= LISTED;
  return { errors: listed + (warningsAreCut ? 0 : unlisted), exact: !warningsAreCut };
}
