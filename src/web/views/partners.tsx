import { printable } from '../../sync/base/describe.js';
import type { PartnerStatus } from '../../sync/review/status.js';
import { useHub } from '../hub-state.js';
import { to } from '../links.js';
import { Table, Title } from '../parts/frame.js';
import { Badge, Empty, plural } from '../parts/text.js';
import { Time } from '../parts/time.js';
import { Tokens } from './tokens.js';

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

function Row({ partner }: { partner: PartnerStatus }) {
  const { name, lastDelivery: last } = partner;
  const own = useHub().transactions.filter((one) => one.partner === name);
  return (
    <tr>
      <th scope="row">
        <a href={to.deliveries(name)}>{name}</a>
      </th>
      <td class="wide">
        {last ? (
          <>
            <a href={to.delivery(last.delivery)}>{printable(last.file)}</a> <Badge is={last.fate ?? last.outcome} />
            <small>
              <Time at={last.time} />
            </small>
          </>
        ) : (
          <span class="none">no delivery yet</span>
        )}
      </td>
      <td>
        <Behind partner={partner} />
      </td>
      <td class="links">
        {own.map(({ id }) => (
          <a key={id} href={to.transaction(id)}>
            {id}
          </a>
        ))}
      </td>
    </tr>
  );
}

export function Partners() {
  const { partners, home } = useHub();
  return (
    <div class="column">
      <Title name="Partners" facts="Their agreements are in geodelta.yaml" />
      <section class="card">
        {partners.length === 0 ? (
          <Empty title="No partners yet">
            Name them under <code>partners</code> in <code class="value">{home}/geodelta.yaml</code>. This page notices
            the edit within seconds.
          </Empty>
        ) : (
          <Table label="Partners" columns={['Partner', 'Last delivery', 'Feed', 'Lent or held']}>
            {partners.map((partner) => (
              <Row key={partner.name} partner={partner} />
            ))}
          </Table>
        )}
      </section>
      {partners.length > 0 && <Tokens partners={partners.map(({ name }) => name)} />}
    </div>
  );
}
