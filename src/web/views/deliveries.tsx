import { formatProblem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';
import { REASONS } from '../../sync/records/conflict.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { query, useApi } from '../api.js';
import { to } from '../links.js';
import { countsOf, Loaded, Older, Table, Title } from '../parts/frame.js';
import { PAGE } from '../parts/pager.js';
import { Badge, Empty, nameOf, number, plural, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';

export function Verdict({ receipt }: { receipt: Receipt }) {
  const { outcome, revision, transaction = '', duplicateOf = null, conflicts, problems } = receipt;
  const [first, ...more] = problems.filter(({ severity }) => severity === 'error');
  switch (outcome) {
    case 'applied':
      return (
        <span>
          <a href={to.revision(revision)}>Revision {revision}</a>: {countsOf(receipt)}
        </span>
      );
    case 'unchanged':
      return <span>Accepted, and changes nothing</span>;
    case 'duplicate':
      return (
        <span>
          The same as <a href={to.delivery(duplicateOf)}>delivery {duplicateOf}</a>, and not applied again
        </span>
      );
    case 'held':
      return (
        <span>
          Held as <a href={to.transaction(transaction)}>{transaction}</a>,{' '}
          {conflicts > 0 ? `with ${plural(conflicts, 'conflict')}` : 'as a whole'}
        </span>
      );
    case 'refused':
      return (
        <span>
          {first && printable(formatProblem({ ...first, file: undefined }))}
          {more.length > 0 && ` (and ${more.length} more)`}
        </span>
      );
  }
}

export function Deliveries({ partner, before }: { partner?: string; before?: string }) {
  const list = useApi<{ deliveries: Receipt[] }>(query('deliveries', { partner, before, limit: PAGE + 1 }), true);
  return (
    <>
      <Title
        name={partner ? `Deliveries from ${partner}` : 'Deliveries'}
        facts="Every file that came in, newest first"
      />
      <section class="card stack">
        <Loaded from={list}>
          {({ deliveries }) =>
            deliveries.length === 0 ? (
              <Empty title="No deliveries yet">
                A file that arrives in a partner's inbox appears here, with its receipt.
              </Empty>
            ) : (
              <>
                <Table columns={['No.', 'File', 'From', 'Time', 'Outcome', 'Result']}>
                  {deliveries.slice(0, PAGE).map((receipt) => (
                    <tr key={receipt.delivery}>
                      <td>{receipt.delivery}</td>
                      <th scope="row">
                        <a href={to.delivery(receipt.delivery)}>{printable(receipt.file)}</a>
                      </th>
                      <td>{senderOf(receipt.from)}</td>
                      <td>
                        <Time at={receipt.time} />
                      </td>
                      <td>
                        <Badge is={receipt.outcome} />
                      </td>
                      <td class="wide">
                        <Verdict receipt={receipt} />
                      </td>
                    </tr>
                  ))}
                </Table>
                <Older
                  newest={before && to.deliveries(partner)}
                  older={
                    deliveries[PAGE] && query('#/deliveries', { partner, before: deliveries[PAGE - 1]?.delivery ?? 0 })
                  }
                />
              </>
            )
          }
        </Loaded>
      </section>
    </>
  );
}

interface ListProps {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | null | undefined)[])[];
  /** How many there are, where the receipt lists only the first. */
  readonly total?: number;
}

function List({ title, columns, rows, total = rows.length }: ListProps) {
  if (rows.length === 0) return null;
  return (
    <section class="card whole">
      <h2 class="bar">
        {title}{' '}
        {total > rows.length && (
          <small>
            the first {rows.length} of {number(total)}
          </small>
        )}
      </h2>
      <Table columns={columns}>
        {rows.map((cells, i) => (
          <tr key={i}>
            {cells.map((cell, j) => (
              <td key={columns[j]} class={columns[j] === 'Feature' ? 'name' : undefined}>
                {printable(String(cell ?? ''))}
              </td>
            ))}
          </tr>
        ))}
      </Table>
    </section>
  );
}

function ReceiptView({ receipt }: { receipt: Receipt }) {
  const { delivery, outcome, file, from, time, hash, problems, disputes, leftAlone, recognised = [] } = receipt;
  const problemList = (title: string, severity: string) => (
    <List
      title={title}
      columns={['Line', 'Feature', 'Cause', 'Code']}
      rows={problems
        .filter((problem) => problem.severity === severity)
        .map(({ line, kind, id, message, code }) => [line, [kind, id].join(' '), message, code])}
    />
  );
  return (
    <>
      <Title
        name={
          <>
            Delivery {delivery} <Badge is={outcome} />
          </>
        }
        facts={
          <>
            <span>{printable(file)}</span>
            <span>
              From <b>{senderOf(from)}</b>
            </span>
            <Time at={time} />
          </>
        }
      />
      <p class={outcome === 'refused' ? 'notice bad' : outcome === 'held' ? 'notice warn' : 'notice'}>
        {outcome === 'refused' ? (
          'Nothing was applied. The sender must correct the file and deliver it again.'
        ) : (
          <Verdict receipt={receipt} />
        )}
      </p>
      {problemList('Why it was refused', 'error')}
      <List
        title="Conflicts"
        columns={['Feature', 'Field', 'Reason', 'Base', 'Hub', 'Partner', 'Taken']}
        rows={disputes.map((one) => [
          nameOf(one),
          one.field,
          REASONS[one.reason],
          one.base,
          one.hub,
          one.partner,
          one.taken,
        ])}
        total={receipt.conflicts + receipt.decided}
      />
      <List
        title="Left alone, because the file only has an older state"
        columns={['Line', 'Feature', 'Fields']}
        rows={leftAlone.map((one) => [one.line, nameOf(one), one.fields.join(', ') || 'inserted or deleted since'])}
        total={receipt.lagging}
      />
      <List
        title="Matched by similarity"
        columns={['Line', 'Feature', 'Score']}
        rows={recognised.map((one) => [one.line, nameOf(one), one.score])}
        total={receipt.matches?.similarity}
      />
      {problemList('Warnings', 'warning')}
      <small class="value">SHA-256 {hash}</small>
    </>
  );
}

export function Delivery({ number: delivery }: { number: string }) {
  return (
    <Loaded from={useApi<Receipt>(`deliveries/${delivery}`)}>{(receipt) => <ReceiptView receipt={receipt} />}</Loaded>
  );
}
