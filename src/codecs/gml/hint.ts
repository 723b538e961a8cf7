import type { Envelope } from '../../model/codec.js';
import { percentDecoded, percentEncoded } from './vocabulary.js';
export type Hint = Pick<Envelope, 'role' | 'transaction'>;

/** The schema has no place for these, so they go where other software ignores them. A comment cannot hold "--". */
export function hintComments({ role, transaction }: Hint): string {
  const id = transaction && percentEncoded(transaction).replaceAll('--', '-%2D');
  return (role ? `<!-- geodelta role ${role} -->\n` : '') + (id ? `<!-- geodelta transaction ${id} -->\n` : '');
}

export function hintIn(comment: string): Hint {
  const [, key, value = ''] = /^\s*geodelta (role|transaction) (\S+)\s*$/.exec(comment) ?? [];
  if (key === 'transaction') return { transaction: percentDecoded(value) };
  return value === 'writable' || value === 'context' ? { role: value } : {};
}
