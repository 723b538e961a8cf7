import type { ComponentChildren } from 'preact';
import type { Ref } from '../../model/feature.js';
import { printable } from '../../sync/base/describe.js';

export const number = (value: number): string => value.toLocaleString('en');
export const plural = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
export const nameOf = ({ kind, id }: Ref): string => printable(`${kind} ${id}`);
export const senderOf = (name: string | null): string => name ?? 'the operator';

const WARNINGS = ['held', 'behind'];
const FAULTS = ['refused', 'rejected', 'expired', 'error'];
const GOOD = ['applied', 'committed', 'decided'];

export function Badge({ is, children }: { is: string; children?: ComponentChildren }) {
  const tone = WARNINGS.includes(is) ? 'warn' : FAULTS.includes(is) ? 'bad' : GOOD.includes(is) ? 'good' : is;
  return <span class={`badge ${tone}`}>{children ?? is}</span>;
}

/** A feature's kind and ID, and beside them its name if it has one. */
export function Name({ of, label }: { of: Ref; label: string | undefined }) {
  return (
    <span class="name">
      {nameOf(of)} {label && <span class="label">{printable(label)}</span>}
    </span>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children && <p>{children}</p>}
    </div>
  );
}
