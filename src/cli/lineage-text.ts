import type { Derivation } from '../sync/records/lineage.js';

export function derivationText({ op, kind, from, into }: Derivation): string {
  if (op === 'join') return `${kind} ${from} was joined into ${into}`;
  return `${kind} ${into} was ${op === 'split' ? 'split' : 'copied'} from ${from}`;
}
