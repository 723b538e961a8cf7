import { useEffect, useState } from 'preact/hooks';
import { printable } from '../../sync/base/describe.js';
import { CallError, call, query, useApi } from '../api.js';
import { useHub } from '../hub-state.js';
import { to } from '../links.js';
import { Loaded } from '../parts/frame.js';
import { TransactionTitle } from '../parts/transaction-facts.js';
import { Verdict } from '../parts/verdict.js';
import { Review } from './held/review.js';
import type { Detail, Shown } from './held/shown.js';
import { Decisions, Loan } from './loan.js';
import { LoanActions } from './loan-actions.js';

/*
 * This view never acts on what it has not shown. It keeps the state that it loaded, and every call names that state,
 * so the hub refuses one that has been overtaken. Nor does it swap in a new state by itself, since that could happen
 * between a glance and a click. It says that there is one, and waits to be asked.
 */

const CHECK_MS = 4000;

const staleness = (cause: unknown): string | undefined =>
  cause instanceof CallError ? cause.problems.find(({ code }) => code === 'stale-decision')?.messageKey : undefined;

/** The oldest other file that awaits a decision, so that a pile of them can be worked through. */
function Next({ id }: { id: string }) {
  const next = useHub().held.find((task) => task.id !== id);
  return next ? <a href={to.transaction(next.id)}>Review the next file</a> : <a href="#/inbox">Back to the inbox</a>;
}

function LastFile({ detail: { id, state, receipt } }: { detail: Detail }) {
  if (!receipt) return state === 'cancelled' ? <p class="notice">It was cancelled. Its locks are free.</p> : null;
  return (
    <p class={receipt.outcome === 'applied' ? 'notice good' : 'notice'} role="status">
      Its last file is <a href={to.delivery(receipt.delivery)}>{printable(receipt.file)}</a>.{' '}
      <Verdict receipt={receipt} />{' '}
      <span class="aside">
        <Next id={id} />
      </span>
    </p>
  );
}

function Body({ detail, renew, said }: Pick<Shown, 'detail' | 'renew'> & { said?: string }) {
  const { id, type, state, stateToken, reviews } = detail;
  const [stale, setStale] = useState<string | undefined>(undefined);
  const [moving, setMoving] = useState(0);
  const path: Shown['path'] = (list, params) => query(`transactions/${id}/${list}`, { ...params, state: stateToken });
  const check = () => void call(path('state')).catch((cause) => setStale((old) => staleness(cause) ?? old));
  useEffect(() => {
    const checkIfSeen = () => document.hidden || check();
    const timer = setInterval(checkIfSeen, CHECK_MS);
    document.addEventListener('visibilitychange', checkIfSeen);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', checkIfSeen);
    };
  }, []);
  // The page's own action outdates the state too. That is no news, so it is not announced while one is under way.
  const during = <T,>(work: Promise<T>): Promise<T> => {
    setMoving((count) => count + 1);
    return work.finally(() => setMoving((count) => count - 1));
  };
  const post: Shown['post'] = (verb, body) =>
    during(call<never>(`transactions/${id}/${verb}`, { ...body, state: stateToken })).catch((cause: unknown) => {
      if (!staleness(cause)) throw cause;
      setStale(staleness(cause));
      throw new Error(`Nothing was done, because ${id} is no longer as this page shows it.`);
    });
  const shown: Shown = {
    detail,
    isStale: stale !== undefined,
    path,
    post,
    check,
    renew: (message) => during(renew(message)),
  };
  return (
    <>
      <header class="title">
        <TransactionTitle transaction={detail} />
        <LoanActions shown={shown} />
      </header>
      {said && !stale && (
        <p class={state === 'held' ? 'notice warn' : 'notice good'} role="status">
          {said}
        </p>
      )}
      {stale && moving === 0 && (
        <div class="notice warn actions stale" role="alert">
          <b>
            {stale.endsWith('.hub') ? 'The hub has changed features of this file' : `${id} has changed`} since this page
            was loaded.
          </b>
          <button type="button" class="primary" onClick={() => renew()}>
            Show it as it is now
          </button>
        </div>
      )}
      {state === 'held' ? (
        <Review shown={shown} />
      ) : (
        <>
          <LastFile detail={detail} />
          {type === 'checkout' && <Loan shown={shown} />}
          {type !== 'checkout' && reviews.length > 0 && (
            <div class="card whole">
              <Decisions reviews={reviews} />
            </div>
          )}
        </>
      )}
    </>
  );
}

export function TransactionView({ id }: { id: string }) {
  const hub = useHub();
  const detail = useApi<Detail>(query(`transactions/${id}`, { limit: 0 }));
  const [said, setSaid] = useState<string | undefined>(undefined);
  const renew = async (message?: string) => {
    await Promise.all([detail.reload(), hub.reload()]);
    setSaid(message);
  };
  return (
    <Loaded from={detail}>
      {(data) => (
        <Body
          key={`${data.stateToken} ${data.conflicts} ${data.findings.length}`}
          detail={data}
          renew={renew}
          said={said}
        />
      )}
    </Loaded>
  );
}
