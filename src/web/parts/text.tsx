import type { ComponentChildren } from 'preact';
import type { Field, FieldValue } from '../../model/field.js';
import { describeValue, printable } from '../../sync/base/describe.js';

export const number = (value: number): string => value.toLocaleString('en');
export const plural = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
export const nameOf = ({ kind, id }: { kind: string; id: string }): string => printable(`${kind} ${id}`);
export const senderOf = (name: string | null): string => name ?? 'the operator';

const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export function Time({ at }: { at: string }) {
  return (
    <time dateTime={at} title={at}>
      {DATE.format(new Date(at))}
    </time>
  );
}

const WARNINGS = ['held', 'behind'];
const FAULTS = ['refused', 'expired', 'error'];
const GOOD = ['applied', 'committed', 'decided'];

export function Badge({ is, children }: { is: string; children?: ComponentChildren }) {
  const tone = WARNINGS.includes(is) ? 'warn' : FAULTS.includes(is) ? 'bad' : GOOD.includes(is) ? 'good' : is;
  return <span class={`badge ${tone}`}>{children ?? is}</span>;
}

/** Text is shown whole, with its spaces, since a decision may rest on any part of it. */
export function Value({ field, value, other }: { field: Field; value: unknown; other?: unknown }) {
  const described = describeValue(field, value as FieldValue, (other ?? undefined) as FieldValue);
  if (value === '' || (typeof value !== 'string' && described === '(none)')) return <span class="none">none</span>;
  if (typeof value === 'string') return <span class="value">{value.split('\n').map(printable).join('\n')}</span>;
  return <span class="value code">{printable(described)}</span>;
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children && <p>{children}</p>}
    </div>
  );
}
