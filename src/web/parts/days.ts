const HOUR_MS = 3_600_000;
const DAY = /^\d{4}-\d\d-\d\d$/;
const LOCAL_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?$/;

/**
 * The date that a deadline was given as, or undefined if it has a time. The hub stores a date as the last millisecond
 * of that day in the time zone of whoever gave it. Seen from further east, that moment is on the next day.
 */
export function deadlineDay(deadline: string): string | undefined {
  const end = new Date(Date.parse(deadline) + 1);
  if (end.getTime() % (HOUR_MS / 4) !== 0) return undefined;
  const isLocalMidnight = end.getHours() === 0 && end.getMinutes() === 0;
  // Half a day before midnight, the date in UTC is the local date, in every zone from UTC-11 to UTC+12.
  const inUtc = end.getTime() - 12 * HOUR_MS - (isLocalMidnight ? end.getTimezoneOffset() * 60_000 : 0);
  return new Date(inUtc).toISOString().slice(0, 10);
}

/**
 * A typed date or time as a moment in the browser's time zone, since the hub would read it in its own. A date alone is
 * the end of that day, unless `clock` says otherwise. Other text, such as a duration, is left for the hub to judge.
 */
export function inOwnZone(typed: string, clock = '23:59:59.999'): string | undefined {
  const text = typed.trim();
  const moment = new Date(DAY.test(text) ? `${text}T${clock}` : LOCAL_TIME.test(text) ? text.replace(' ', 'T') : NaN);
  // JavaScript takes 30 February for a day in March.
  return moment.getDate() === Number(text.slice(8, 10)) ? moment.toISOString() : text || undefined;
}
