import { QUANTITIES, type Quantities, type WorkReport } from '../../model/work-report.js';
import { printable } from '../../sync/base/describe.js';
import { download, query, useAction, useApi } from '../api.js';
import { useHub } from '../hub-state.js';
import { useAddress, useSettled } from '../navigation.js';
import { inOwnZone } from '../parts/days.js';
import { SelectFilter, TextFilter } from '../parts/filters.js';
import { Findings } from '../parts/findings.js';
import { Alert, Loaded, Table, Title } from '../parts/frame.js';
import { Empty, plural } from '../parts/text.js';

const HEADS: Readonly<Record<keyof Quantities, string>> = {
  inserted: 'Inserted',
  updated: 'Updated',
  deleted: 'Deleted',
  lengthAdded: 'Added, m',
  lengthRemoved: 'Removed, m',
  areaAdded: 'Added, m²',
  areaRemoved: 'Removed, m²',
};
const FILES = { csv: 'CSV', xlsx: 'Excel', html: 'Record of acceptance' };

function Figures({ of }: { of: Quantities }) {
  return (
    <>
      {QUANTITIES.map((name) => {
        const digits = /^(length|area)/.test(name) ? 2 : 0;
        return (
          <td key={name} class={of[name] ? 'figure' : 'figure muted'}>
            {of[name].toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits })}
          </td>
        );
      })}
    </>
  );
}

function Rows({ report: { rows, total, by, problems, revisionCount } }: { report: WorkReport }) {
  if (rows.length === 0) return <Empty title="No work matches">Choose another partner or period.</Empty>;
  const figures = QUANTITIES.map((name) => HEADS[name]);
  return (
    <>
      <Findings title="Warnings" findings={problems} />
      <Table label="Work done" columns={['Kind', ...by.map(printable), ...figures]} figures={figures}>
        {rows.map((row, i) => (
          <tr key={i}>
            <th scope="row">{printable(row.kind)}</th>
            {by.map((name) => (
              <td key={name}>{printable(row.group[name] ?? '')}</td>
            ))}
            <Figures of={row} />
          </tr>
        ))}
        <tr class="total">
          <th scope="row" colSpan={by.length + 1}>
            Total of {plural(revisionCount, 'revision')}
          </th>
          <Figures of={total} />
        </tr>
      </Table>
    </>
  );
}

export function Work() {
  const { partner, transaction, since = '', until = '', by = '' } = useAddress().params;
  const groups = by.split(',').flatMap((name) => (name.trim() ? [`&by=${encodeURIComponent(name.trim())}`] : []));
  const filter = {
    partner,
    transaction: transaction?.trim(),
    since: inOwnZone(since, '00:00'),
    until: inOwnZone(until),
  };
  const pathFor = (format: string) => query('report', { ...filter, format }) + groups.join('');
  const path = useSettled(pathFor('json'));
  // Without a filter the report reads the whole history, so it is not started unasked.
  const isChosen = Object.values(filter).some(Boolean);
  const { run, busy, error } = useAction();
  const name = ['work', partner, filter.transaction].filter(Boolean).join('-');
  return (
    <>
      <Title name="Work" facts="What was done, by kind, with lengths and areas on the ground">
        {isChosen &&
          Object.entries(FILES).map(([format, label]) => (
            <button
              key={format}
              type="button"
              aria-disabled={busy}
              onClick={() => run(() => download(pathFor(format), `${name}.${format}`))}
            >
              {label}
            </button>
          ))}
      </Title>
      <Alert text={error} />
      <section class="card stack">
        <div class="bar filters">
          <SelectFilter label="Partner" name="partner" options={useHub().partners.map((one) => one.name)} />
          <TextFilter label="Loan, as T1" name="transaction" />
          <TextFilter label="From day" name="since" isDate />
          <TextFilter label="To day" name="until" isDate />
          <TextFilter label="Group by, as DN, Material" name="by" />
        </div>
        {isChosen ? (
          path === pathFor('json') && <Report path={path} />
        ) : (
          <Empty title="Choose a partner, a loan or a period" />
        )}
      </section>
    </>
  );
}

function Report({ path }: { path: string }) {
  return <Loaded from={useApi<WorkReport>(path)}>{(report) => <Rows report={report} />}</Loaded>;
}
