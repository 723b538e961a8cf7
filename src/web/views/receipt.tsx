import type { Problem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';
import { REASONS } from '../../sync/records/conflict.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { useApi } from '../api.js';
import { Loaded, Table, Title } from '../parts/frame.js';
import { errorCount } from '../parts/problem-count.js';
import { nameOf, number, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';
import { Outcome, Verdict } from '../parts/verdict.js';

interface ListProps {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | null | undefined)[])[];
  /** How many there are, where the receipt lists only the first. */
  readonly total?: number;
}

const CLASSES: Readonly<Record<string, string>> = { Line: '', Score: '', Code: '', Cause: 'wide', Remark: 'wide' };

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
      <Table label={title} columns={columns}>
        {rows.map((cells, i) => (
          <tr key={i}>
            {columns.map((column, j) => (
              <td key={column} class={CLASSES[column] ?? 'text'} data-label={column}>
                {printable(String(cells[j] ?? '')) || undefined}
              </td>
            ))}
          </tr>
        ))}
      </Table>
    </section>
  );
}

export function ProblemList({ problems, severity }: { problems: readonly Problem[]; severity: Problem['severity'] }) {
  const rows = problems
    .filter((problem) => problem.severity === severity)
    .map(({ line, kind, id, message, code }) => [line, [kind, id].join(' ').trim(), message, code]);
  const [title, total] = severity === 'error' ? ['Why it is refused', errorCount(problems).errors] : ['Warnings'];
  return <List title={title} columns={['Line', 'Feature', 'Cause', 'Code']} rows={rows} total={total} />;
}

function ReceiptView({ receipt }: { receipt: Receipt }) {
  const { delivery, outcome, file, from, time, hash, problems, disputes, leftAlone, recognised = [] } = receipt;
  const { fate, review } = receipt;
  const isRefused = outcome === 'refused' && !fate;
  return (
    <div class="column">
      <Title
        name={
          <>
            Delivery {delivery} <Outcome receipt={receipt} />
          </>
        }
        facts={
          <>
            <b>{printable(file)}</b>
            <span>From {senderOf(from)}</span>
            <Time at={time} />
          </>
        }
      />
      <p class={isRefused ? 'notice bad' : outcome === 'held' ? 'notice warn' : 'notice'}>
        {isRefused ? (
          'Nothing was applied. The sender must correct the file and deliver it again.'
        ) : (
          <Verdict receipt={receipt} />
        )}
        {review && outcome !== 'refused' && (
          <>
            {`\n${fate === 'reverted' ? 'Reverted' : 'Decided'} by ${printable(review.by)}, `}
            <Time at={review.time} />
            {review.reason && `: ${review.reason}`}
          </>
        )}
      </p>
      <ProblemList problems={problems} severity="error" />
      <List
        title="The owner's remarks"
        columns={['Feature', 'Remark']}
        rows={(review?.remarks ?? []).map((one) => [nameOf(one), one.text])}
      />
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
      <ProblemList problems={problems} severity="warning" />
      <small class="value">SHA-256 {hash}</small>
    </div>
  );
}

export function Delivery({ number: delivery }: { number: string }) {
  const receipt = useApi<Receipt>(`deliveries/${delivery}`, true);
  return <Loaded from={receipt}>{(data) => <ReceiptView receipt={data} />}</Loaded>;
}
