import { printable } from '../../sync/base/describe.js';
import type { Transaction } from '../../sync/records/transaction.js';
import { Badge, plural, senderOf } from './text.js';
import { Time } from './time.js';

export function TransactionTitle({ transaction }: { transaction: Transaction }) {
  const { id, type, state, partner, opened, deadline, features, file } = transaction;
  return (
    <div>
      <h1>
        Transaction {id} <Badge is={state} />
      </h1>
      <p class="facts">
        <span>
          {type === 'checkout' ? `${plural(features, 'feature')} lent to` : 'A delivery from'}{' '}
          <b>{senderOf(partner)}</b>
        </span>
        {file && <span>{printable(file)}</span>}
        <span>
          Opened <Time at={opened} />
        </span>
        {deadline && (
          <span>
            Due <Time at={deadline} />
          </span>
        )}
      </p>
    </div>
  );
}
