import { printable } from '../../sync/base/describe.js';
import type { Receipt } from '../../sync/records/receipt.js';
import type { Transaction } from '../../sync/records/transaction.js';
import { Badge, plural, senderOf } from './text.js';
import { Deadline, Time } from './time.js';

type Facts = Transaction & { readonly receipt?: Receipt | null };

export function State({ transaction: { type, state, awaitsApproval, receipt } }: { transaction: Facts }) {
  // A delivery's transaction counts as cancelled whenever its file is dropped.
  if (type === 'delivery' && state === 'cancelled' && receipt?.fate) return <Badge is={receipt.fate} />;
  if (awaitsApproval) return <Badge is="open">awaits approval</Badge>;
  return <Badge is={state}>{state === 'expired' ? 'overdue' : state}</Badge>;
}

export function TransactionTitle({ transaction }: { transaction: Transaction }) {
  const { id, type, partner, opened, deadline, features, file } = transaction;
  return (
    <div>
      <h1>
        {id}: {type === 'checkout' ? 'loan to' : 'delivery from'} {senderOf(partner)}{' '}
        <State transaction={transaction} />
      </h1>
      <p class="facts">
        {file && <b>{printable(file)}</b>}
        {type === 'checkout' && <span>{plural(features, 'feature')} lent</span>}
        <span>
          Opened <Time at={opened} />
        </span>
        {deadline && (
          <span>
            Due <Deadline at={deadline} />
          </span>
        )}
      </p>
    </div>
  );
}
