import { type ComponentChildren, render } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Box } from '../model/geometry.js';
import type { Problem } from '../model/problem.js';
import { printable } from '../sync/base/describe.js';
import type { Receipt } from '../sync/records/receipt.js';
import type { Ground } from '../sync/review/ground.js';
import type { TransactionDetail } from '../sync/review/show.js';
import type { HeaderChange } from '../sync/tools/diff.js';
import { GroundContext } from './map/ground.js';
import { Changes, type ListedChange } from './parts/changes.js';
import { ConflictList, ConflictPane, type ShownConflict } from './parts/conflicts.js';
import { allFindings, Findings, placeOf } from './parts/findings.js';
import { PAGE, pageOf } from './parts/pager.js';
import { Tabs } from './parts/tabs.js';
import { Empty, plural, senderOf } from './parts/text.js';
import { TransactionTitle } from './parts/transaction-facts.js';

// What src/cli/html-report.ts embeds.
interface Common {
  readonly ground: Ground;
  readonly problems: readonly Problem[];
}
interface DiffSummary extends Common {
  readonly type: 'diff';
  readonly files: readonly string[];
  readonly crs: string | null;
  readonly header: readonly HeaderChange[];
}
interface DryRunSummary extends Common, Pick<Receipt, 'file' | 'from' | 'outcome' | 'conflicts'> {
  readonly type: 'dry-run';
  readonly changeCount: number;
}
interface TransactionSummary extends Common {
  readonly type: 'transaction';
  readonly transaction: TransactionDetail;
  /** That of the conflicts' own geometries. */
  readonly senderGround: Ground;
}

const textOf = (id: string): string => document.getElementById(id)?.textContent ?? '';
const summary = JSON.parse(textOf('summary')) as DiffSummary | DryRunSummary | TransactionSummary;
const items = textOf('items')
  .split('\n')
  .flatMap((line) => (line.trim() ? [JSON.parse(line) as ListedChange | ShownConflict] : []));
const changes = items.filter((item) => 'op' in item);
const conflicts = items.filter((item) => 'reason' in item);

function Heading({ title, children }: { title: string; children: ComponentChildren }) {
  document.title = title;
  return (
    <header class="title">
      <div>
        <h1>{title}</h1>
        <p class="facts">
          {children}
          <span>Written by geodelta</span>
        </p>
      </div>
    </header>
  );
}

function LeftOut({ count, noun }: { count: number; noun: string }) {
  return count > 0 ? <p class="notice">This report leaves out {plural(count, noun)}.</p> : null;
}

function DiffReport({ files, crs, header, problems }: DiffSummary) {
  return (
    <>
      <Heading title={`Changes from ${files.map(printable).join(' to ')}`}>
        <span>{plural(changes.length, 'change')}</span>
        <span>{crs ?? 'CRS not stated'}</span>
      </Heading>
      <Findings title="Warnings" findings={problems} />
      {header.length > 0 && (
        <details class="notice">
          <summary>The header differs in {plural(header.length, 'place')}</summary>
          {header.map(({ name, before, after }) => (
            <p key={name} class="value">
              <b>{name}</b>: {before ?? '(none)'} → {after ?? '(none)'}
            </p>
          ))}
        </details>
      )}
      {changes.length > 0 ? (
        <Changes changes={changes} />
      ) : (
        <Empty title="No changes">Both files have the same features.</Empty>
      )}
    </>
  );
}

const WOULD: Readonly<Record<Receipt['outcome'], string>> = {
  applied: 'It would be applied',
  held: 'It would be held',
  refused: 'It would be refused',
  unchanged: 'It would change nothing',
  duplicate: 'It has been delivered before',
};

function DryRunReport({ file, from, outcome, conflicts: undecided, changeCount, problems }: DryRunSummary) {
  const [goTo, setGoTo] = useState<Box | undefined>(undefined);
  const isDrawn = changes.length > 0 || problems.some(({ at }) => at);
  return (
    <>
      <Heading title={`Dry run of ${printable(file)}`}>
        <span>From {senderOf(from)}</span>
        <b>
          {WOULD[outcome]}
          {undecided > 0 && `, with ${plural(undecided, 'conflict')}`}
        </b>
      </Heading>
      <Findings title="Findings" findings={problems} onShow={(finding) => setGoTo(placeOf(finding))} />
      <LeftOut count={changeCount - changes.length} noun="change" />
      {isDrawn ? <Changes changes={changes} faults={problems} goTo={goTo} /> : <Empty title="No changes" />}
    </>
  );
}

function Conflicts({ ground }: { ground: Ground }) {
  const [at, setAt] = useState(0);
  const page = Math.floor(at / PAGE);
  return (
    <div class="split narrow-first">
      <ConflictList
        conflicts={pageOf(conflicts, page)}
        offset={page * PAGE}
        total={conflicts.length}
        at={at}
        onAt={setAt}
      />
      <ConflictPane conflict={conflicts[at] as ShownConflict} ownGround={ground} />
    </div>
  );
}

function TransactionReport({ transaction, problems, senderGround }: TransactionSummary) {
  const findings = useMemo(() => allFindings(transaction.findings, problems), []);
  const tabs = [
    ...(conflicts.length > 0 ? [['conflicts', plural(conflicts.length, 'conflict')] as const] : []),
    ...(changes.length > 0 || findings.some(({ at }) => at)
      ? [['changes', plural(changes.length, 'change')] as const]
      : []),
  ];
  const [tab, setTab] = useState(tabs[0]?.[0]);
  const [goTo, setGoTo] = useState<Box | undefined>(undefined);
  const show = (finding: Problem) => {
    setTab('changes');
    setGoTo(placeOf(finding));
  };
  document.title = `Transaction ${transaction.id}`;
  return (
    <>
      <header class="title">
        <TransactionTitle transaction={transaction} />
      </header>
      <Findings title="Findings" findings={findings} onShow={show} />
      <LeftOut
        count={transaction.conflicts - conflicts.filter(({ decision }) => !decision).length}
        noun="undecided conflict"
      />
      <LeftOut count={transaction.changeCount - changes.length} noun="change" />
      {tab && <Tabs tabs={tabs} current={tab} onTab={setTab} />}
      {tab === 'conflicts' && <Conflicts ground={senderGround} />}
      {tab === 'changes' && <Changes changes={changes} faults={findings} goTo={goTo} />}
      {!transaction.file && <Empty title="Nothing is held">This transaction holds no file to decide on.</Empty>}
    </>
  );
}

render(
  <GroundContext.Provider value={summary.ground}>
    <main>
      {summary.type === 'diff' && <DiffReport {...summary} />}
      {summary.type === 'dry-run' && <DryRunReport {...summary} />}
      {summary.type === 'transaction' && <TransactionReport {...summary} />}
    </main>
  </GroundContext.Provider>,
  document.getElementById('root') as HTMLElement,
);
