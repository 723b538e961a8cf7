import { useState } from 'preact/hooks';
import { printable } from '../../sync/base/describe.js';
import type { Token } from '../../sync/records/token.js';
import { call, useApi } from '../api.js';
import { inOwnZone } from '../parts/days.js';
import { Dialog, type Fields } from '../parts/dialog.js';
import { Loaded, Table } from '../parts/frame.js';
import { Badge, Empty } from '../parts/text.js';
import { Deadline, Time } from '../parts/time.js';

type Made = Token & { readonly token: string };

export function PartnerField({ label, partners }: { label: string; partners: readonly string[] }) {
  return (
    <label>
      {label}
      <select name="partner" required>
        <option value="">Choose a partner</option>
        {partners.map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

function Secret({ made, onClose }: { made: Made; onClose: () => void }) {
  const copyable = (label: string, value: string) => (
    <label>
      {label}
      <input class="secret" readOnly value={value} onFocus={({ currentTarget }) => currentTarget.select()} />
    </label>
  );
  return (
    <Dialog title={`The token for ${made.partner}`} onClose={onClose}>
      <p>Copy it now: the hub cannot show it again. Send it to the partner with the portal's address.</p>
      {copyable('Token', made.token)}
      {copyable('Portal', new URL('portal', location.href).href)}
    </Dialog>
  );
}

function Validity({ token: { revoked, expires } }: { token: Token }) {
  if (revoked) return <Badge is="revoked" />;
  if (!expires) return <span class="muted">no expiry</span>;
  return Date.parse(expires) < Date.now() ? (
    <Badge is="expired" />
  ) : (
    <span>
      until <Deadline at={expires} />
    </span>
  );
}

export function Tokens({ partners }: { partners: readonly string[] }) {
  const list = useApi<{ tokens: Token[] }>('tokens');
  const [making, setMaking] = useState(false);
  const [made, setMade] = useState<Made | undefined>(undefined);
  const [revoking, setRevoking] = useState<Token | undefined>(undefined);
  const make = async (field: Fields) => {
    const expires = inOwnZone(field('expires') ?? '');
    setMade(await call<Made>('tokens', { partner: field('partner'), name: field('name'), expires }));
    await list.reload();
  };
  const rows = (tokens: readonly Token[]) =>
    tokens.toReversed().map((token) => (
      <tr key={token.id}>
        <th scope="row" class="text">
          {token.partner} <span class="label">{printable(token.name ?? '')}</span>
        </th>
        <td data-label="Made">
          <Time at={token.created} />
        </td>
        <td>
          <Validity token={token} />
        </td>
        <td>
          {!token.revoked && (
            <button type="button" class="link" onClick={() => setRevoking(token)}>
              Revoke…
            </button>
          )}
        </td>
      </tr>
    ));
  return (
    <section class="card">
      <div class="bar">
        <h2>Tokens for the portal</h2>
        <button type="button" class="last" onClick={() => setMaking(true)}>
          New token…
        </button>
      </div>
      <Loaded from={list}>
        {({ tokens }) =>
          tokens.some(({ partner }) => partner) ? (
            <Table label="Tokens" columns={['Partner', 'Made', 'Valid', 'Action']}>
              {rows(tokens.filter(({ partner }) => partner))}
            </Table>
          ) : (
            <Empty title="No partner has a token">
              With one, a partner gets its loans and delivers in the browser.
            </Empty>
          )
        }
      </Loaded>
      {making && (
        <Dialog title="A new token" verb="Make token" onSubmit={make} onClose={() => setMaking(false)}>
          <PartnerField label="For" partners={partners} />
          <label>
            <span>
              Name <small>optional; a reminder of who has it</small>
            </span>
            <input name="name" />
          </label>
          <label>
            <span>
              Expires <small>empty: never</small>
            </span>
            <input name="expires" placeholder="90d, or 2027-03-31" />
          </label>
        </Dialog>
      )}
      {made && !making && <Secret made={made} onClose={() => setMade(undefined)} />}
      {revoking && (
        <Dialog
          title={`Revoke this token of ${revoking.partner}?`}
          verb="Revoke"
          onSubmit={() => call(`tokens/${revoking.id}/revoke`, {}).then(list.reload)}
          onClose={() => setRevoking(undefined)}
        >
          <p>Whoever has it is signed out at once. This cannot be undone.</p>
        </Dialog>
      )}
    </section>
  );
}
