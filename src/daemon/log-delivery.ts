import type { Logger } from 'pino';
import { formatProblem } from '../model/problem.js';
import type { Receipt } from '../sync/records/receipt.js';

export function logDelivery(log: Logger, about: object, receipt: Receipt): void {
  const { delivery, outcome, revision, inserted, updated, deleted, transaction, problems } = receipt;
  const problem = problems[0] && formatProblem(problems[0]);
  log[outcome === 'refused' || outcome === 'held' ? 'warn' : 'info'](
    { ...about, delivery, outcome, revision, inserted, updated, deleted, transaction, problem },
    `delivery ${outcome}`,
  );
}
