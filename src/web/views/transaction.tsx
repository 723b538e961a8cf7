import { useState } from 'preact/hooks';
import { sameRef } from '../../model/feature.js';
import { printable } from '../../sync/base/describe.js';
import type { FeatureHistory } from '../../sync/history/feature.js';
import type { Conflict } from '../../sync/records/conflict.js';
import type { Receipt } from '../../sync/records/receipt.js';
import type { Placed } from '../../sync/review/areas.js';
import type { ResolveOptions } from '../../sync/review/decisions.js';
import type { TransactionDetail } from '../../sync/review/transactions.js';
import { call, query, useAction, useApi } from '../api.js';
import { to } from '../links.js';
import { StoreMap } from '../map/store-map.js';
import { Conflicts, Place } from '../parts/conflicts.js';
import { Findings } from '../parts/findings.js';
import { Alert, Loaded } from '../parts/frame.js';
import { sidesOf, type Take, takenOf } from '../parts/sides.js';
import { nameOf, number, plural } from '../parts/text.js';
import { TransactionTitle } from '../parts/transaction-facts.js';
import { Verdict } from './deliveries.js';
import { AreaOf } from './transactions.js';

type Detail = TransactionDetail & Placed;

/** The most that the API gives. */
const MOST = 50_000;
const BOTH: readonly Take[] = ['hub', 'partner'];

function StoredPlace({ conflict: { kind, id } }: { conflict: Conflict }) {
  return (
    <Loaded from={useApi<FeatureHistory>(query('feature', { kind, id }))}>
      {({ feature }) => <Place geometries={feature?.geometries} On={StoreMap} />}
    </Loaded>
  );
}

interface ChoiceProps {
  readonly label: string;
  readonly takes: readonly Take[];
  readonly taken?: string;
  readonly off: boolean;
  readonly onTake: (take: Take) => void;
}

function Choice({ label, takes, taken, off, onTake }: ChoiceProps) {
  return (
    <fieldset class="choice" aria-label={label}>
      <span class="muted">{label}</span>
      {takes.map((take) => (
        <button
          key={take}
          type="button"
          aria-pressed={take === taken}
          aria-disabled={off}
          onClick={() => off || onTake(take)}
        >
          Take {take}
        </button>
      ))}
    </fieldset>
  );
}

function Outcome({ detail: { state, receipt } }: { detail: Detail }) {
  if (state === 'cancelled') return <p class="notice">It was cancelled. Its locks are free.</p>;
  if (!receipt || receipt.outcome === 'held') return null;
  return (
    <p class={state === 'committed' ? 'notice good' : 'notice'} role="status">
      {state === 'committed' ? 'Committed' : 'Its last file is'}{' '}
      <a href={to.delivery(receipt.delivery)}>{printable(receipt.file)}</a>. <Verdict receipt={receipt} />
    </p>
  );
}

function Body({ detail, reload }: { detail: Detail; reload: () => Promise<unknown> }) {
  const { id, state, details, conflicts: undecided, closed } = detail;
  const { run, busy, error } = useAction();
  const [said, setSaid] = useState('');
  const [extension, setExtension] = useState('');

  // Whatever the answer, the page then shows what the hub has: someone else may have acted first.
  const act = <T,>(verb: string, body: object, tell?: (answer: T) => string) =>
    run(async () => {
      setSaid('');
      const answer = await call<T>(`transactions/${id}/${verb}`, body).finally(reload);
      setSaid(tell?.(answer) ?? '');
    });
  const decide = (options: ResolveOptions) => act('decide', options);
  const commit = () =>
    act<Receipt>('commit', {}, ({ outcome, conflicts }) =>
      outcome === 'held'
        ? `Nothing was applied: the hub has changed since. Decide ${plural(conflicts, 'conflict')} anew.`
        : '',
    );
  const cancel = () => {
    const loss = state === 'held' ? 'The held file will not be applied.' : 'Its files can then no longer be returned.';
    if (confirm(`Cancel ${id}? ${loss}`)) act('cancel', {});
  };
  const extend = (event: Event) => {
    event.preventDefault();
    act('extend', { deadline: extension.trim() || undefined }, () => 'The deadline is moved.');
  };

  const choices = (conflict: Conflict) => {
    const { kind, id: feature, field } = conflict;
    const taken = new Set(details.filter((one) => sameRef(one, conflict)).map(takenOf));
    return (
      <div class="decide">
        {field && (
          <Choice
            label="This field"
            takes={sidesOf(conflict).filter((side) => side !== 'base')}
            taken={takenOf(conflict)}
            off={busy}
            onTake={(take) => decide({ take, kind, id: feature, field: field.name })}
          />
        )}
        <Choice
          label={`All of ${nameOf(conflict)}`}
          takes={BOTH}
          taken={taken.size === 1 ? [...taken][0] : undefined}
          off={busy}
          onTake={(take) => decide({ take, kind, id: feature })}
        />
        <a class="last" href={to.feature(conflict)}>
          History
        </a>
      </div>
    );
  };

  return (
    <>
      <header class="title">
        <TransactionTitle transaction={detail} />
        <div class="actions">
          {(state === 'open' || state === 'expired') && (
            <form class="choice" onSubmit={extend}>
              <input
                aria-label="New deadline, or a duration to add"
                placeholder="14d, or a date"
                size={16}
                value={extension}
                onInput={({ currentTarget }) => setExtension(currentTarget.value)}
              />
              <button type="submit" aria-disabled={busy}>
                Extend
              </button>
            </form>
          )}
          {state === 'open' && (
            <button
              type="button"
              aria-disabled={busy}
              onClick={() => act('refresh', {}, () => "New files are in the partner's outbox.")}
            >
              Refresh its files
            </button>
          )}
          {!closed && (
            <button type="button" class="danger" aria-disabled={busy} onClick={() => busy || cancel()}>
              Cancel {id}
            </button>
          )}
        </div>
      </header>
      <Alert text={error} />
      {said && (
        <p class={state === 'held' ? 'notice warn' : 'notice'} role="status">
          {said}
        </p>
      )}
      {state === 'held' ? (
        <>
          <Findings findings={detail.findings} />
          {details.length === MOST && <p class="notice">Only the first {number(MOST)} conflicts are listed.</p>}
          <Conflicts conflicts={details} place={(conflict) => <StoredPlace conflict={conflict} />} actions={choices} />
          <footer class="card whole commit">
            <Choice
              label="All undecided"
              takes={BOTH}
              off={busy || undecided === 0}
              onTake={(take) => decide({ take })}
            />
            <span class="last" role="status">
              {undecided > 0
                ? `${plural(undecided, 'conflict')} left to decide`
                : `${details.length > 0 ? 'All decided. ' : ''}Nothing is applied until you commit.`}
            </span>
            <button
              type="button"
              class="primary"
              aria-disabled={busy || undecided > 0}
              onClick={() => undecided > 0 || commit()}
            >
              Commit
            </button>
          </footer>
        </>
      ) : (
        <>
          <Outcome detail={detail} />
          {detail.region && <AreaOf transaction={detail} />}
        </>
      )}
    </>
  );
}

export function TransactionView({ id, onChange }: { id: string; onChange: () => Promise<void> }) {
  const detail = useApi<Detail>(query(`transactions/${id}`, { limit: MOST }));
  return (
    <Loaded from={detail}>
      {(data) => <Body detail={data} reload={() => Promise.all([detail.reload(), onChange()])} />}
    </Loaded>
  );
}
