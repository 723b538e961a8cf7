import { printable } from '../../sync/base/describe.js';
import { receiptFileLines, textFile, verdictLines } from '../../sync/mailbox/receipt-text.js';
import type { Receipt } from '../../sync/records/receipt.js';
import { download, query, useAction, useApi } from '../api.js';
import { Alert, Loaded, Title } from '../parts/frame.js';
import { PAGE, Pager } from '../parts/pager.js';
import { Empty } from '../parts/text.js';
import { Time } from '../parts/time.js';
import { type Overview, pathOf, useLoanMap } from './hub.js';
import { Outcome } from './outcome.js';
import { OwnersText, StateBadge, stateOf, Verdict } from './receipt.js';
import { useTexts } from './texts.js';

function Row({ receipt }: { receipt: Receipt }) {
  const { t, r, language } = useTexts();
  const { delivery, file, time, review } = receipt;
  return (
    <li>
      <div>
        <a href={`#/deliveries/${delivery}`}>
          <b>{t('delivery', { number: delivery })}</b>
        </a>{' '}
        <StateBadge state={stateOf(receipt)} />
        <p class="facts">
          <Time at={time} />
          <span>{printable(file)}</span>
        </p>
        <p>{printable(verdictLines(receipt, language)[0] ?? '')}</p>
        {review?.reason && <OwnersText label={r('reason')} text={review.reason} />}
      </div>
    </li>
  );
}

export function Deliveries({ partner, page }: { partner: string; page: number }) {
  const { t } = useTexts();
  const path = query(pathOf(partner, '/deliveries'), { offset: page * PAGE, limit: PAGE });
  const list = useApi<{ deliveries: Receipt[]; total: number }>(path, true);
  return (
    <div class="blocks narrow">
      <Title name={t('deliveries')} />
      <Loaded from={list}>
        {({ deliveries, total }) =>
          total === 0 ? (
            <Empty title={t('noDeliveries')} />
          ) : (
            <div class="card">
              <ul class="items">
                {deliveries.map((receipt) => (
                  <Row key={receipt.delivery} receipt={receipt} />
                ))}
              </ul>
              <Pager page={page} total={total} onPage={(to) => location.assign(`#/deliveries?page=${to}`)} />
            </div>
          )
        }
      </Loaded>
    </div>
  );
}

const padded = (delivery: number | null): string => String(delivery).padStart(6, '0');

/** Offers the layer of points that the hub has written beside the receipt, for as long as that is in the outbox. */
function LayerButton({ partner, delivery }: { partner: string; delivery: number | null }) {
  const { t } = useTexts();
  const { run, error } = useAction();
  const { data } = useApi<{ files: { name: string }[] }>(pathOf(partner, '/outbox'));
  const names = data?.files.map(({ name }) => name).filter((name) => name.startsWith(`findings-${padded(delivery)}`));
  const name = names?.find((one) => one.includes('-decided')) ?? names?.[0];
  if (!name) return null;
  return (
    <>
      <button
        type="button"
        onClick={() => run(() => download(pathOf(partner, `/outbox/${encodeURIComponent(name)}`), name))}
      >
        {t('saveFindings')}
      </button>
      <Alert text={error} />
    </>
  );
}

function Details({ overview, receipt }: { overview: Overview; receipt: Receipt }) {
  const { t, language } = useTexts();
  const { delivery, file, time, transaction } = receipt;
  const loan = useLoanMap(overview, transaction);
  const save = () => {
    const href = URL.createObjectURL(new Blob([textFile(receiptFileLines(receipt, language))]));
    Object.assign(document.createElement('a'), { href, download: `receipt-${padded(delivery)}.txt` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  const name = (
    <>
      {t('delivery', { number: delivery })} <StateBadge state={stateOf(receipt)} />
    </>
  );
  const facts = (
    <>
      <Time at={time} />
      <span>{printable(file)}</span>
    </>
  );
  return (
    <>
      <Title name={name} facts={facts}>
        <div class="actions">
          <button type="button" onClick={save}>
            {t('saveReceipt')}
          </button>
          {receipt.problems.some(({ at }) => at) && <LayerButton partner={overview.partner} delivery={delivery} />}
        </div>
      </Title>
      <div role="status">
        <Verdict receipt={receipt} />
      </div>
      <Outcome receipt={receipt} ground={overview.ground} loan={loan} />
    </>
  );
}

/** One delivery. It follows the owner's decision while it is open. */
export function Delivery({ overview, number }: { overview: Overview; number: number }) {
  const receipt = useApi<Receipt>(pathOf(overview.partner, `/deliveries/${number}`), true);
  return <Loaded from={receipt}>{(data) => <Details overview={overview} receipt={data} />}</Loaded>;
}
