import { misuse } from '../../model/problem.js';
import { parseDuration } from './duration.js';

const DAY = /^(\d{4})-(\d\d)-(\d\d)$/;
const MOMENT = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/;

/** An ISO 8601 date or time. A date alone is the end of that day, and a time without a zone is local. */
export function parseMoment(text: string): Date | undefined {
  const [, year, month, day] = DAY.exec(text.slice(0, 10)) ?? [];
  if (new Date(Number(year), Number(month) - 1, Number(day), 12).getMonth() !== Number(month) - 1) return undefined;
  const date = new Date(DAY.test(text) ? `${text}T23:59:59.999` : MOMENT.test(text) ? text.replace(' ', 'T') : NaN);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** A date or time, or a duration counted from `start`. */
export function parseDeadline(text: string, start: Date, now: Date): Date {
  const duration = parseDuration(text);
  const deadline = duration === undefined ? parseMoment(text) : new Date(start.getTime() + duration);
  if (!deadline) throw misuse('bad-call.deadline', { text });
  if (deadline <= now) throw misuse('bad-call.past-deadline', { text });
  return deadline;
}
