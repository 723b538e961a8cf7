import { useWords } from '../words.js';
import { deadlineDay } from './days.js';

export function Time({ at }: { at: string }) {
  const { locale } = useWords();
  return (
    <time dateTime={at} title={at}>
      {new Date(at).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })}
    </time>
  );
}

/** A deadline that was given as a date is shown as that date, in whatever time zone the browser is. */
export function Deadline({ at }: { at: string }) {
  const { locale } = useWords();
  const day = deadlineDay(at);
  if (!day) return <Time at={at} />;
  return (
    <time dateTime={at} title={new Date(at).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'long' })}>
      {new Date(day).toLocaleDateString(locale, { dateStyle: 'medium', timeZone: 'UTC' })}
    </time>
  );
}
