import { useEffect, useMemo, useState } from 'preact/hooks';
import { type Change, subjectOf } from '../../../model/change.js';
import type { Box } from '../../../model/geometry.js';
import type { Problem } from '../../../model/problem.js';
import { labelOf } from '../../../model/search-text.js';
import type { ConflictPage } from '../../../sync/review/held-pages.js';
import { useAction, useApi } from '../../api.js';
import { to } from '../../links.js';
import { countIn, useAddress } from '../../navigation.js';
import { allFindings, Findings, placeOf } from '../../parts/findings.js';
import { Alert, Loaded } from '../../parts/frame.js';
import { useKeys } from '../../parts/keys.js';
import { PAGE } from '../../parts/pager.js';
import { RemoteChanges } from '../../parts/remote-changes.js';
import { Tabs } from '../../parts/tabs.js';
import { nameOf, plural } from '../../parts/text.js';
import { Loan } from '../loan.js';
import { ConflictMap } from './conflict-map.js';
import { Conflicts, Key, leaveOut } from './conflicts.js';
import { useDeciding } from './deciding.js';
import { filterIn, sumOf } from './groups.js';
import { type Shown, useLeftOut } from './shown.js';
import { Approve, Reject } from './verdicts.js';

type Tab = 'conflicts' | 'map' | 'changes' | 'loan';

/** A held file: its findings, conflicts and other changes, and the buttons that approve or reject it. */
export function Review({ shown }: { shown: Shown }) {
  const { detail } = shown;
  const { id, type, changeCount, stateToken, receipt } = detail;
  const { params, set } = useAddress();
  const offset = Math.floor(countIn(params.at) / PAGE) * PAGE;
  const list = useApi<ConflictPage>(shown.path('conflicts', { ...filterIn(params), offset, limit: PAGE }));
  const findings = useMemo(() => allFindings(detail.findings, receipt?.problems ?? []), [detail]);
  const [acting, deciding, leftOut] = [useAction(), useDeciding(shown), useLeftOut(detail)];
  const [goTo, setGoTo] = useState<Box | undefined>(undefined);
  const [dialog, setDialog] = useState<'approve' | 'reject' | undefined>(undefined);
  useEffect(() => {
    if (list.error) shown.check();
    // A link or a replaced file may have left the position beyond the end of the list.
    else if (list.data && list.data.conflicts.length === 0 && offset > 0) set({ at: 0 });
  }, [list.error, list.data]);

  const groups = list.latest?.groups ?? [];
  const [conflicts, undecided] = [sumOf(groups, 'count'), sumOf(groups, 'undecided')];
  const changesText = plural(changeCount, conflicts > 0 ? 'other change' : 'change');
  const tabs: (readonly [Tab, string])[] = [
    ...(conflicts > 0 ? [['conflicts', plural(conflicts, 'conflict')] as const] : []),
    ...(conflicts > 1 ? [['map', 'Their map'] as const] : []),
    ['changes', changesText],
    ...(type === 'checkout' ? [['loan', 'The loan'] as const] : []),
  ];
  const [tab = 'changes'] = tabs.find(([name]) => name === params.tab) ?? tabs[0] ?? [];
  const [changesSeen, setChangesSeen] = useState(changeCount === 0);
  useEffect(() => {
    if (list.latest && tab === 'changes') setChangesSeen(true);
  }, [tab, list.latest]);

  const undo = () =>
    acting.run(async () => {
      const step = await deciding.undo().finally(list.reload);
      if (step) set(step.place);
    });
  useKeys({ u: undo });
  const show = (finding: Problem) => {
    set({ tab: 'changes' });
    setGoTo(placeOf(finding));
  };
  const toolsOf = (change: Change) => {
    const feature = subjectOf(change);
    const isOut = leftOut.has(feature);
    const toggle = () =>
      isOut
        ? leftOut.set(feature, undefined, false)
        : acting.run(() => leaveOut(shown, deciding, leftOut, feature, labelOf(feature), {}).finally(list.reload));
    const text = isOut ? 'Put back' : 'Leave out';
    return (
      <>
        {change.op !== 'insert' && <a href={to.feature(feature)}>History</a>}
        <button
          type="button"
          class={isOut ? 'link once left-out' : 'link once'}
          aria-label={`${text} ${nameOf(feature)}`}
          onClick={toggle}
        >
          {text}
        </button>
      </>
    );
  };

  const left = leftOut.features.length;
  const body = (page: ConflictPage) => (
    <>
      <Tabs tabs={tabs} current={tab} onTab={(name) => set({ tab: name })} />
      {tab === 'conflicts' && (
        <Conflicts {...{ shown, page, acting, deciding, leftOut }} loading={!list.data} reload={list.reload} />
      )}
      {tab === 'changes' && (
        <RemoteChanges
          path={`transactions/${id}/changes`}
          state={stateToken}
          onError={shown.check}
          faults={findings}
          goTo={goTo}
          toolsOf={toolsOf}
        />
      )}
      {tab === 'map' && <ConflictMap key={undecided} shown={shown} />}
      {tab === 'loan' && <Loan shown={shown} />}
      <footer class="card whole commit">
        <span role="status">
          {undecided > 0 ? (
            <b>{plural(undecided, 'conflict')} left to decide.</b>
          ) : (
            'Nothing is applied until you approve.'
          )}
          {left > 0 && ` ${plural(left, 'feature')} left out.`}
          {deciding.last && <span class="muted"> {deciding.last.text}.</span>}
        </span>
        <div class="actions">
          {deciding.last && (
            <button type="button" class="once" aria-keyshortcuts="u" aria-disabled={acting.busy} onClick={undo}>
              Undo <Key name="u" />
            </button>
          )}
          <button type="button" class="danger once" onClick={() => setDialog('reject')}>
            Reject…
          </button>
          {undecided === 0 && !changesSeen ? (
            <button type="button" class="primary once" onClick={() => set({ tab: 'changes' })}>
              See the {changesText}
            </button>
          ) : (
            <button
              type="button"
              class="primary once"
              aria-disabled={undecided > 0 || acting.busy}
              onClick={() => undecided > 0 || acting.busy || setDialog('approve')}
            >
              Approve…
            </button>
          )}
        </div>
      </footer>
      {dialog === 'approve' && (
        <Approve
          {...{ shown, leftOut }}
          taken={page.taken}
          onDiffers={list.reload}
          onClose={() => setDialog(undefined)}
        />
      )}
      {dialog === 'reject' && <Reject {...{ shown, leftOut }} onClose={() => setDialog(undefined)} />}
    </>
  );
  return (
    <>
      <Findings title={detail.findings.length > 0 ? 'Why it is held' : 'Warnings'} findings={findings} onShow={show} />
      <Alert text={acting.error} />
      <Loaded from={{ ...list, data: list.latest, error: list.latest && shown.isStale ? undefined : list.error }}>
        {body}
      </Loaded>
    </>
  );
}
