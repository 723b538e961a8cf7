import { useState } from 'preact/hooks';
import { to } from '../links.js';
import { inOwnZone } from '../parts/days.js';
import { Dialog, type Fields, ReasonField } from '../parts/dialog.js';
import { senderOf } from '../parts/text.js';
import type { Detail, Shown } from './held/shown.js';

interface Action {
  readonly verb: 'extend' | 'refresh' | 'reopen' | 'cancel';
  readonly label: string;
  readonly isOffered: (detail: Detail) => boolean;
  readonly explain: (detail: Detail) => string;
  /** What an empty deadline means. Absent: it takes none. */
  readonly usualDeadline?: string;
  readonly done?: string;
}

const ACTIONS: readonly Action[] = [
  {
    verb: 'extend',
    label: 'Extend',
    isOffered: ({ state }) => state === 'open' || state === 'expired',
    explain: () => 'A duration counts from the old deadline, or from now if that has passed.',
    usualDeadline: 'empty: by the agreed time, or 30 days',
    done: 'The deadline is moved.',
  },
  {
    verb: 'refresh',
    label: 'Refresh',
    isOffered: ({ state }) => state === 'open',
    explain: ({ partner }) => `Writes the loan's files anew for ${senderOf(partner)}, from the newest revision.`,
    done: "New files are in the partner's outbox.",
  },
  {
    verb: 'reopen',
    label: 'Reopen',
    isOffered: ({ state }) => state === 'committed',
    explain: ({ partner }) => `Locks its features again, so that ${senderOf(partner)} can return another file.`,
    usualDeadline: 'empty: as before, unless that has passed',
    done: 'The loan is open again.',
  },
  {
    verb: 'cancel',
    label: 'Cancel',
    isOffered: ({ closed }) => !closed,
    explain: ({ file }) =>
      `${file ? `The held file ${file} is dropped. ` : ''}The loan ends, its locks are freed, and its files can no longer be returned.`,
  },
];

export function LoanActions({ shown }: { shown: Shown }) {
  const { detail } = shown;
  const [chosen, setChosen] = useState<Action | undefined>(undefined);
  const act = async ({ verb, done }: Action, field: Fields) => {
    await shown.post(verb, { reason: field('reason'), deadline: inOwnZone(field('deadline') ?? '') });
    await shown.renew(done);
  };
  return (
    <div class="actions">
      {detail.state === 'committed' && (
        <a class="button" href={to.work(detail.id)}>
          Work report
        </a>
      )}
      {ACTIONS.filter(({ isOffered }) => detail.type === 'checkout' && isOffered(detail)).map((action) => (
        <button
          key={action.verb}
          type="button"
          class={action.verb === 'cancel' ? 'once danger' : 'once'}
          onClick={() => setChosen(action)}
        >
          {action.label} loan…
        </button>
      ))}
      {chosen && (
        <Dialog
          title={`${chosen.label} ${detail.id}?`}
          verb={`${chosen.label} ${detail.id}`}
          onSubmit={(field) => act(chosen, field)}
          onClose={() => setChosen(undefined)}
        >
          <p>{chosen.explain(detail)}</p>
          {chosen.usualDeadline && <DeadlineField usual={chosen.usualDeadline} />}
          {chosen.verb !== 'refresh' && <ReasonField />}
        </Dialog>
      )}
    </div>
  );
}

export function DeadlineField({ usual }: { usual: string }) {
  return (
    <label>
      <span>
        Deadline <small>{usual}</small>
      </span>
      <input name="deadline" placeholder="14d, or 2027-03-31" />
    </label>
  );
}
