import { useMemo } from 'preact/hooks';
import type { Transaction } from '../../sync/records/transaction.js';
import type { Placed } from '../../sync/review/areas.js';
import { useApi } from '../api.js';
import { to } from '../links.js';
import { extentOfMarks } from '../map/canvas.js';
import { areaOf, cornersOf } from '../map/figures.js';
import { Legend } from '../map/legend.js';
import type { Mark } from '../map/looks.js';
import { StoreMap } from '../map/store-map.js';
import { countIn, useAddress } from '../navigation.js';
import { Loaded, Table, Title } from '../parts/frame.js';
import { Pager, pageOf } from '../parts/pager.js';
import { Empty, plural, senderOf } from '../parts/text.js';
import { Deadline } from '../parts/time.js';
import { State } from '../parts/transaction-facts.js';

export type Listed = Transaction & Placed;

const RELATIVE = new Intl.RelativeTimeFormat('en', { numeric: 'always' });

function dueText(deadline: string): string {
  const minutes = (Date.parse(deadline) - Date.now()) / 60_000;
  const size = Math.abs(minutes);
  if (size < 1) return 'due now';
  const [length, unit] =
    size < 60 ? [1, 'minute' as const] : size < 1440 ? [60, 'hour' as const] : [1440, 'day' as const];
  return `due ${RELATIVE.format(Math.round(minutes / length), unit)}`;
}

export function areaMarks(transactions: readonly Listed[]): Mark[] {
  return transactions.flatMap(({ id, state, region, deadline, closed }, key): Mark[] => {
    const role = state === 'held' || state === 'expired' ? state : closed ? 'finished' : 'open';
    const label = deadline && !closed ? `${id} · ${dueText(deadline)}` : id;
    return region ? [{ role, key, label, shapes: region.shapes ?? [areaOf(cornersOf(region.box))] }] : [];
  });
}

function AreaMap({ transactions }: { transactions: readonly Listed[] }) {
  const marks = useMemo(() => areaMarks(transactions), [transactions]);
  const box = extentOfMarks(marks);
  const focus = useMemo(() => box, [String(box)]);
  return (
    <section class="card stack fill">
      <StoreMap
        label="Map of the loans"
        marks={marks}
        focus={focus}
        note={!focus && 'No area to show.'}
        onSelect={(key) => location.assign(to.transaction(transactions[key]?.id ?? ''))}
      />
      <Legend roles={[...new Set(marks.map(({ role }) => role)), 'context']} />
    </section>
  );
}

function List({ transactions }: { transactions: readonly Listed[] }) {
  const { params, set } = useAddress();
  const newest = transactions.toReversed();
  const page = pageOf(newest, countIn(params.page)).length > 0 ? countIn(params.page) : 0;
  return (
    <div class="split text-first">
      <AreaMap transactions={transactions} />
      <section class="card stack">
        <Table label="Loans and held files" columns={['Transaction', 'State', 'Deadline']}>
          {pageOf(newest, page).map((one) => (
            <tr key={one.id}>
              <th scope="row" class="text">
                <a href={to.transaction(one.id)}>
                  {one.id}: {senderOf(one.partner)}
                </a>
                <small>{one.type === 'checkout' ? `${plural(one.features, 'feature')} lent` : 'a delivery'}</small>
              </th>
              <td>
                <State transaction={one} />
                {one.conflicts > 0 && <small>{plural(one.conflicts, 'conflict')}</small>}
              </td>
              <td>
                {one.deadline && <Deadline at={one.deadline} />}
                {one.deadline && !one.closed && <small>{dueText(one.deadline)}</small>}
              </td>
            </tr>
          ))}
        </Table>
        <Pager page={page} total={newest.length} onPage={(wanted) => set({ page: wanted })} />
      </section>
    </div>
  );
}

export function Transactions() {
  const { params, set } = useAddress();
  const all = params.all !== undefined;
  const list = useApi<{ transactions: Listed[] }>(all ? 'transactions?all=true' : 'transactions', true);
  return (
    <>
      <Title name="Loans" facts="Check-outs that await their return, and deliveries that await a decision">
        <label class="check">
          <input type="checkbox" checked={all} onChange={() => set({ all: all ? '' : 'yes', page: 0 })} /> Show finished
          ones too
        </label>
        <a class="button" href="#/checkout">
          New check-out
        </a>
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
