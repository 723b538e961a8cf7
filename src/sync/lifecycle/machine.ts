import { setup, transition } from 'xstate';
import type { TransactionState } from '../records/transaction.js';

export type TransactionEvent =
  | 'lend'
  | 'deliver'
  | 'hold'
  | 'commit'
  | 'keepOpen'
  | 'decide'
  | 'reject'
  | 'reopen'
  | 'refresh'
  | 'extend'
  | 'expire'
  | 'cancel';

/** Work on the store that a transition calls for. It is done in the same commit as the change of state. */
export type Effect = 'releaseLocks' | 'retakeLocks' | 'dropHeldFile' | 'dropLoans' | 'archiveLoans' | 'restoreLoans';

const byCaller = (): void => {};

/** The life of a check-out, and of a held delivery. `returned` lasts only while a file is being judged, so
 * approving is `decide` and then `commit` or `keepOpen`. A held delivery that is no return has no loan to go back to, and
 * is rejected by `cancel`. */
export const transactionMachine = setup({
  types: { events: {} as { type: TransactionEvent } },
  actions: {
    releaseLocks: byCaller,
    retakeLocks: byCaller,
    dropHeldFile: byCaller,
    dropLoans: byCaller,
    archiveLoans: byCaller,
    restoreLoans: byCaller,
  },
}).createMachine({
  id: 'transaction',
  initial: 'new',
  states: {
    new: { on: { lend: 'open', deliver: 'returned' } },
    open: { on: { deliver: 'returned', refresh: 'open', extend: 'open', expire: 'expired', cancel: 'cancelled' } },
    expired: {
      entry: 'releaseLocks',
      on: { deliver: 'returned', extend: { target: 'open', actions: 'retakeLocks' }, cancel: 'cancelled' },
    },
    returned: { on: { commit: 'committed', keepOpen: { target: 'open', actions: 'dropHeldFile' }, hold: 'held' } },
    held: {
      on: {
        decide: 'returned',
        deliver: { target: 'returned', actions: 'dropHeldFile' },
        reject: { target: 'open', actions: 'dropHeldFile' },
        cancel: 'cancelled',
      },
    },
    committed: {
      entry: ['releaseLocks', 'archiveLoans', 'dropLoans', 'dropHeldFile'],
      on: { reopen: { target: 'open', actions: ['restoreLoans', 'retakeLocks'] } },
    },
    cancelled: { type: 'final', entry: ['releaseLocks', 'dropLoans', 'dropHeldFile'] },
  },
});

/** One transition. Undefined if the state does not accept the event, which xstate itself would silently ignore. */
export function step(
  state: TransactionState,
  event: TransactionEvent,
): { state: TransactionState; effects: Effect[] } | undefined {
  const before = transactionMachine.resolveState({ value: state, context: {} });
  if (!before.can({ type: event })) return undefined;
  const [after, actions] = transition(transactionMachine, before, { type: event });
  return { state: after.value, effects: actions.map((action) => action.type as Effect) };
}
