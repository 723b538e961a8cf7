import { printable } from '../../sync/base/describe.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { query, useApi } from '../api.js';
import { useHub } from '../hub-state.js';
import { to } from '../links.js';
import { useAddress, useSettled } from '../navigation.js';
import { inOwnZone } from '../parts/days.js';
import { SelectFilter, TextFilter } from '../parts/filters.js';
import { Loaded, Older, Table, Title } from '../parts/frame.js';
import { PAGE } from '../parts/pager.js';
import { Empty, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';
import { Outcome, Verdict } from '../parts/verdict.js';

const OUTCOMES = [
  'applied',
  'held',
  'refused',
  'rejected',
  'cancelled',
  'replaced',
  'reverted',
  'unchanged',
  'duplicate',
];
/** No partner can have this name. */
const OPERATOR = '-';

function Rows({ deliveries }: { deliveries: readonly Receipt[] }) {
  const { before, ...filters } = useAddress().params;
  if (deliveries.length === 0)
    return Object.keys(filters).length > 0 ? (
      <Empty title="No delivery matches">
        <a href="#/deliveries">Clear the filters</a>
      </Empty>
    ) : (
      <Empty title="No deliveries yet">A file that arrives in a partner's inbox appears here, with its receipt.</Empty>
    );
  return (
    <>
      <Table label="Deliveries" columns={['File', 'Outcome', 'From', 'Time', 'Result']}>
        {deliveries.slice(0, PAGE).map((receipt) => (
          <tr key={receipt.delivery}>
            <th scope="row" class="text">
              <a href={to.delivery(receipt.delivery)}>{printable(receipt.file)}</a>{' '}
              <span class="label">#{receipt.delivery}</span>
            </th>
            <td>
              <Outcome receipt={receipt} />
            </td>
            <td>{senderOf(receipt.from)}</td>
            <td>
              <Time at={receipt.time} />
            </td>
            <td class="wide">
              <Verdict receipt={receipt} />
            </td>
          </tr>
        ))}
      </Table>
      <Older
        newest={before && query('#/deliveries', filters)}
        older={deliveries[PAGE] && query('#/deliveries', { ...filters, before: deliveries[PAGE - 1]?.delivery ?? 0 })}
      />
    </>
  );
}

export function Deliveries() {
  const { partner, outcome, file, since = '', until = '', before } = useAddress().params;
  const path = query('deliveries', {
    partner: partner === OPERATOR ? '' : partner,
    outcome,
    file: useSettled(file),
    since: inOwnZone(since, '00:00'),
    until: inOwnZone(until),
    before,
    limit: PAGE + 1,
  });
  const list = useApi<{ deliveries: Receipt[] }>(path, true);
  const senders = useHub().partners.map(({ name }) => name);
  return (
    <>
      <Title name="Deliveries" facts="Every file that came in, newest first">
        <a class="button" href="#/upload">
          Upload a file
        </a>
      </Title>
      <section class="card stack">
        <div class="bar filters">
          <SelectFilter label="Sender" name="partner" options={[...senders, [OPERATOR, 'the operator']]} />
          <SelectFilter label="Outcome" name="outcome" options={OUTCOMES} />
          <TextFilter label="From day" name="since" isDate />
          <TextFilter label="To day" name="until" isDate />
          <TextFilter label="File name" name="file" />
        </div>
        <Loaded from={{ ...list, data: list.latest }}>{({ deliveries }) => <Rows deliveries={deliveries} />}</Loaded>
      </section>
    </>
  );
}
