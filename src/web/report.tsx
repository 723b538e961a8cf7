import { render } from 'preact';
import type { Feature } from '../model/feature.js';
import type { Problem } from '../model/problem.js';
import { printable } from '../sync/base/describe.js';
import type { Conflict } from '../sync/records/conflict.js';
import type { Transaction } from '../sync/records/transaction.js';
import type { HeaderChange } from '../sync/tools/diff.js';
import { Changes, type ListedChange } from './parts/changes.js';
import { Conflicts, Place } from './parts/conflicts.js';
import { Findings } from './parts/findings.js';
import { Empty, plural } from './parts/text.js';
import { TransactionTitle } from './parts/transaction-facts.js';

// What src/cli/html-report.ts embeds.
interface DiffSummary {
  readonly type: 'diff';
  readonly files: readonly string[];
  readonly crs: string | null;
  readonly header: readonly HeaderChange[];
}
type Summary = DiffSummary | { readonly type: 'transaction'; readonly transaction: Transaction };
type PlacedConflict = Conflict & { readonly place?: Feature['geometries'] };

const textOf = (id: string): string => document.getElementById(id)?.textContent ?? '';

function items<T>(): T[] {
  return textOf('items')
    .split('\n')
    .flatMap((line) => (line.trim() ? [JSON.parse(line) as T] : []));
}

function diffReport({ files, crs, header }: DiffSummary) {
  const changes = items<ListedChange>();
  document.title = `Changes from ${files.map(printable).join(' to ')}`;
  return (
    <main>
      <header class="title">
        <div>
          <h1>{document.title}</h1>
          <p class="facts">
            <span>{plural(changes.length, 'change')}</span>
            <span>{crs ?? 'CRS not stated'}</span>
            <span>Written by geodelta</span>
          </p>
        </div>
      </header>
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
    </main>
  );
}

function transactionReport(transaction: Transaction & { readonly findings?: readonly Problem[] }) {
  const { findings = [] } = transaction;
  const conflicts = items<PlacedConflict>();
  const unshown = transaction.conflicts - conflicts.filter(({ decision }) => !decision).length;
  document.title = `Transaction ${transaction.id}`;
  return (
    <main>
      <header class="title">
        <TransactionTitle transaction={transaction} />
      </header>
      <Findings findings={findings} />
      {unshown > 0 && <p class="notice">This report leaves out {plural(unshown, 'undecided conflict')}.</p>}
      {conflicts.length + unshown + findings.length === 0 && (
        <Empty title="No conflicts">This transaction holds no file to decide on.</Empty>
      )}
      <Conflicts conflicts={conflicts} place={({ place }) => <Place geometries={place} />} />
    </main>
  );
}

const summary = JSON.parse(textOf('summary')) as Summary;
render(
  summary.type === 'diff' ? diffReport(summary) : transactionReport(summary.transaction),
  document.getElementById('root') as HTMLElement,
);
