import { formatProblem } from '../../model/problem.js';
import { printable } from '../../sync/base/describe.js';
import type { PartnerStatus, Status } from '../../sync/review/status.js';
import { to } from '../links.js';
import { Alert, Table, Title } from '../parts/frame.js';
import { Badge, Empty, plural, senderOf } from '../parts/text.js';
import { Time } from '../parts/time.js';

function Behind({ partner: { behind } }: { partner: PartnerStatus }) {
  if (!behind) return <span class="none">no feed yet</span>;
  if (behind.files + behind.revisions === 0) return <Badge is="good">up to date</Badge>;
  return (
    <>
      <Badge is="behind">{plural(behind.revisions, 'revision')} behind</Badge>
      <small>{plural(behind.files, 'file')} not confirmed</small>
    </>
  );
}

export function Partners({ status }: { status: Status }) {
  const { revision, features, crs, partners, transactions, problems } = status;
  const held = transactions.filter(({ state }) => state === 'held');
  return (
    <>
      <Title
        name="Partners"
        facts={
          <>
            <span>Revision {revision}</span>
            <span>{plural(features, 'feature')}</span>
            {crs && <span>{crs}</span>}
          </>
        }
      />
      <Alert text={problems.map(formatProblem).join('\n')} />
      {held.length > 0 && (
        <ul class="notice warn">
          {held.map(({ id, partner, file }) => (
            <li key={id}>
              <b>{printable(file ?? '')}</b> from {senderOf(partner)} awaits your decision.{' '}
              <a href={to.transaction(id)}>Review {id}</a>
            </li>
          ))}
        </ul>
      )}
      <section class="card stack">
        {partners.length === 0 ? (
          <Empty title="No partners yet">Name them under “partners” in geodelta.yaml.</Empty>
        ) : (
          <Table columns={['Partner', 'Last delivery', 'Outcome', 'Feed', 'Files sent', 'Transactions']}>
            {partners.map((partner) => {
              const { name, lastDelivery: last, sent } = partner;
              return (
                <tr key={name}>
                  <th scope="row">
                    <a href={to.deliveries(name)}>{name}</a>
                  </th>
                  <td>
                    {last ? (
                      <>
                        <a href={to.delivery(last.delivery)}>{printable(last.file)}</a>
                        <small>
                          <Time at={last.time} />
                        </small>
                      </>
                    ) : (
                      <span class="none">none</span>
                    )}
                  </td>
                  <td>{last && <Badge is={last.outcome} />}</td>
                  <td>
                    <Behind partner={partner} />
                  </td>
                  <td>{sent}</td>
                  <td class="links">
                    {transactions
                      .filter((one) => one.partner === name)
                      .map(({ id }) => (
                        <a key={id} href={to.transaction(id)}>
                          {id}
                        </a>
                      ))}
                  </td>
                </tr>
              );
            })}
          </Table>
        )}
      </section>
    </>
  );
}
