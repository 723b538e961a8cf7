import type { Envelope } from '../../model/codec.js';

type Hints = Pick<Envelope, 'role' | 'transaction'>;

/** They go where other software ignores them. A comment cannot hold "--". */
export function hintComments({ role, transaction }: Hints): string {
  const id = transaction && encodeURIComponent(transaction).replaceAll('--', '-%2D');
  return (role ? `<!-- geodelta role ${role} -->\n` : '') + (id ? `<!-- geodelta transaction ${id} -->\n` : '');
}

export function hintsIn(comment: string): Hints {
  const [, what, value = ''] = /^\s*geodelta (role|transaction) (\S+)\s*$/.exec(comment) ?? [];
  if (what !== 'transaction') return value === 'writable' || value === 'context' ? { role: value } : {};
  try {
    return { transaction: decodeURIComponent(value) };
  } catch {
    return { transaction: value };
  }
}
