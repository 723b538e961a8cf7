import { formatProblem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { to } from '../links.js';
import { countsOf } from './frame.js';
import { errorCount } from './problem-count.js';
import { Badge, number, plural } from './text.js';

export function Outcome({ receipt: { outcome, fate, awaitsApproval } }: { receipt: Receipt }) {
  return awaitsApproval ? <Badge is="open">awaits approval</Badge> : <Badge is={fate ?? outcome} />;
}

function Refusal({ receipt: { problems, fate, review } }: { receipt: Receipt }) {
  if (fate === 'replaced') return <span>A later file has taken its place</span>;
  if (fate)
    return (
      <span>
        {printable(
          `${fate === 'rejected' ? 'Rejected' : 'Cancelled'} by ${review?.by ?? 'the owner'}${review?.reason ? `: ${review.reason}` : ''}`,
        )}
      </span>
    );
  const first = problems.find(({ severity }) => severity === 'error');
  const { errors, exact } = errorCount(problems);
  return (
    <span>
      {first && printable(formatProblem({ ...first, file: undefined }))}
      {errors > 1 && ` (and ${exact ? '' : 'at least '}${number(errors - 1)} more)`}
    </span>
  );
}

/** What became of a delivery, in one line with links. */
export function Verdict({ receipt }: { receipt: Receipt }) {
  const { outcome, revision, transaction = '', duplicateOf = null, conflicts, pending } = receipt;
  switch (outcome) {
    case 'applied':
      return (
        <span>
          <a href={to.revision(revision)}>Revision {revision}</a>: {countsOf(receipt)}
        </span>
      );
    case 'unchanged':
      return <span>It changed nothing</span>;
    case 'duplicate':
      return (
        <span>
          The same as <a href={to.delivery(duplicateOf)}>delivery {duplicateOf}</a>, and not applied again
        </span>
      );
    case 'held':
      return (
        <span>
          Held as <a href={to.transaction(transaction)}>{transaction}</a>
          {conflicts > 0 ? `, with ${plural(conflicts, 'conflict')}` : pending && `: ${countsOf(pending)}`}
        </span>
      );
    case 'refused':
      return <Refusal receipt={receipt} />;
  }
}
