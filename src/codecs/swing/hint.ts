import type { Envelope, Role } from '../../model/codec.js';
import { isoBytes } from './alphabet.js';

/** Our comment line. Its three letters have other bytes in windows-1250 and UTF-8, so they show a change of encoding. */
const START = 'geodelta ISO-8859-2 ąśź';
const ROLES: readonly Role[] = ['writable', 'context'];

type Hinted = Pick<Envelope, 'role' | 'transaction'>;

export function hintLine({ role, transaction }: Hinted): string {
  const query = new URLSearchParams({ ...(role && { role }), ...(transaction && { transaction }) });
  return `C;${START} ${query}`.trimEnd();
}

export function isHint(comment: string): boolean {
  return /^\s*geodelta ISO-8859-2 /.test(comment);
}

export function readHint(comment = ''): Hinted {
  const query = new URLSearchParams(comment.trimEnd().split(' ').at(-1));
  return { role: ROLES.find((role) => role === query.get('role')), transaction: query.get('transaction') ?? undefined };
}

/** Whether the first bytes of a file have our line as we wrote it. */
export function hasIntactHint(head: Buffer): boolean {
  return head.includes(isoBytes(`C;${START}`));
}
