import { useMemo, useState } from 'preact/hooks';
import type { Transaction } from '../../sync/records/transaction.js';
import type { Placed } from '../../sync/review/areas.js';
import { useApi } from '../api.js';
import { to } from '../links.js';
import { extentOfMarks } from '../map/canvas.js';
import { areaOf, cornersOf } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import type { Mark } from '../map/looks.js';
import { StoreMap } from '../map/store-map.js';
import { Loaded, Table, Title } from '../parts/frame.js';
import { Pager, pageOf } from '../parts/pager.js';
import { Badge, Empty, plural, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';

export type Listed = Transaction & Placed;

const DAY_MS = 86_400_000;
const RELATIVE = new Intl.RelativeTimeFormat('en', { numeric: 'always' });

function dueText(deadline: string): string {
  const days = (Date.parse(deadline) - Date.now()) / DAY_MS;
  return `due ${Math.abs(days) < 1 ? RELATIVE.format(Math.round(days * 24), 'hour') : RELATIVE.format(Math.round(days), 'day')}`;
}

export function areaMarks(transactions: readonly Listed[]): Mark[] {
  return transactions.flatMap(({ id, state, region, deadline, closed }, key): Mark[] => {
    const role = state === 'held' || state === 'expired' ? state : closed ? 'finished' : 'open';
    const label = deadline && !closed ? `${id} · ${dueText(deadline)}` : id;
    return region ? [{ role, key, label, shapes: region.shapes ?? [areaOf(cornersOf(region.box))] }] : [];
  });
}

function AreaMap({ transactions, title }: { transactions: readonly Listed[]; title: string }) {
  const marks = useMemo(() => areaMarks(transactions), [transactions]);
  const box = extentOfMarks(marks);
  const focus = useMemo(() => box, [String(box)]);
  return (
    <section class="card stack fill">
      <StoreMap
        label={title}
        marks={marks}
        focus={focus}
        note={!focus && 'No area to show.'}
        onSelect={(key) => location.assign(to.transaction(transactions[key]?.id ?? ''))}
      />
      <Legend roles={[...new Set(marks.map(({ role }) => role)), 'context']} />
    </section>
  );
}

export function AreaOf({ transaction }: { transaction: Listed }) {
  return <AreaMap transactions={useMemo(() => [transaction], [transaction])} title="Map of its area" />;
}

function List({ transactions }: { transactions: readonly Listed[] }) {
  const [wanted, setPage] = useState(0);
  const newest = transactions.toReversed();
  const page = pageOf(newest, wanted).length > 0 ? wanted : 0;
  return (
    <div class="split">
      <AreaMap transactions={transactions} title="Map of the transactions" />
      <section class="card stack">
        <Table columns={['ID', 'Partner', 'State', 'Deadline']}>
          {pageOf(newest, page).map(({ id, type, partner, state, features, conflicts, deadline, closed }) => (
            <tr key={id}>
              <th scope="row">
                <a href={to.transaction(id)}>{id}</a>
              </th>
              <td>
                {senderOf(partner)}
                <small>{type === 'checkout' ? `${plural(features, 'feature')} lent` : 'a delivery'}</small>
              </td>
              <td>
                <Badge is={state} />
                {state === 'held' && <small>{conflicts > 0 ? plural(conflicts, 'conflict') : 'ready to commit'}</small>}
              </td>
              <td>
                {deadline ? <Time at={deadline} /> : <span class="none">none</span>}
                {deadline && !closed && <small>{dueText(deadline)}</small>}
              </td>
            </tr>
          ))}
        </Table>
        <Pager page={page} total={newest.length} onPage={setPage} />
      </section>
    </div>
  );
}

export function Transactions() {
  const [all, setAll] = useState(false);
  const list = useApi<{ transactions: Listed[] }>(all ? 'transactions?all=true' : 'transactions', true);
  return (
    <>
      <Title name="Transactions" facts="Check-outs that await their return, and deliveries that await a decision">
        <label class="check">
          <input type="checkbox" checked={all} onChange={() => setAll(!all)} /> Show finished ones too
        </label>
      </Title>
      <Loaded from={list}>
        {({ transactions }) =>
          transactions.length > 0 ? (
            <List transactions={transactions} />
          ) : (
            <section class="card">
              <Empty title="Nothing is lent or held">
                To lend features for correction, <a href="#/checkout">make a check-out</a>.
              </Empty>
            </section>
          )
        }
      </Loaded>
    </>
  );
}
