import type { Derivation } from '../../sync/records/lineage.js';
import { to } from '../links.js';
import { nameOf } from './text.js';

const VERBS = { split: 'was split from', copy: 'was copied from', join: 'was joined into' };

/** The splits, copies and joins of a feature or a revision. */
export function Lineage({ of = [] }: { of?: readonly (Derivation & { readonly revision?: number })[] }) {
  if (of.length === 0) return null;
  return (
    <ul class="notice findings" aria-label="Splits, copies and joins">
      {of.map(({ op, kind, from, into, revision }, i) => {
        const [subject, object] = (op === 'join' ? [from, into] : [into, from]).map((id) => (
          <a key={id} href={to.feature({ kind, id })}>
            {nameOf({ kind, id })}
          </a>
        ));
        return (
          <li key={i}>
            {subject} {VERBS[op]} {object}{' '}
            {revision && (
              <>
                in <a href={to.revision(revision)}>revision {revision}</a>
              </>
            )}
          </li>
        );
      })}
    </ul>
  );
}
