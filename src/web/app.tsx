import { render } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Status } from '../sync/review/status.js';
import { type Loading, messageOf, session, useApi } from './api.js';
import { Loaded } from './parts/frame.js';
import { Badge, Empty } from './parts/text.js';
import { NewCheckout } from './views/checkout.js';
import { Deliveries, Delivery } from './views/deliveries.js';
import { FeatureView } from './views/feature.js';
import { Partners } from './views/partners.js';
import { Revisions, RevisionView } from './views/revisions.js';
import { SignIn } from './views/sign-in.js';
import { TransactionView } from './views/transaction.js';
import { Transactions } from './views/transactions.js';

const SECTIONS = [
  ['partners', 'Partners'],
  ['deliveries', 'Deliveries'],
  ['transactions', 'Transactions'],
  ['revisions', 'Revisions'],
  ['checkout', 'New check-out'],
] as const;

function parse(hash: string) {
  const [, section, item, search] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)/s.exec(hash) ?? [];
  return { section: section || 'partners', item, options: Object.fromEntries(new URLSearchParams(search)) };
}

function View({ hash, status }: { hash: string; status: Loading<Status> }) {
  const [fault] = useErrorBoundary();
  if (fault) return <Empty title="This view failed">{messageOf(fault)}. This is a fault in geodelta.</Empty>;
  const { section, item, options } = parse(hash);
  const { partner, before, kind, id } = options;
  if (item && !/^\w+$/.test(item)) return <Empty title="There is no such page" />;
  switch (section) {
    case 'partners':
      return <Loaded from={status}>{(data) => <Partners status={data} />}</Loaded>;
    case 'deliveries':
      return item ? <Delivery number={item} /> : <Deliveries partner={partner} before={before} />;
    case 'transactions':
      return item ? <TransactionView id={item} onChange={status.reload} /> : <Transactions />;
    case 'revisions':
      return item ? <RevisionView number={Number(item)} /> : <Revisions before={before} />;
    case 'feature':
      return <FeatureView kind={kind ?? ''} id={id ?? ''} />;
    case 'checkout':
      return (
        <Loaded from={status}>{({ partners }) => <NewCheckout partners={partners.map(({ name }) => name)} />}</Loaded>
      );
    default:
      return <Empty title="There is no such page" />;
  }
}

function Shell() {
  const [hash, setHash] = useState(location.hash);
  const status = useApi<Status>('status', true);
  const main = useRef<HTMLElement>(null);
  const { section } = parse(hash);
  const current = section === 'feature' ? 'revisions' : section;
  useEffect(() => {
    const follow = () => {
      setHash(location.hash);
      status.reload();
    };
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  useLayoutEffect(() => {
    document.title = `${SECTIONS.find(([name]) => name === current)?.[1] ?? 'Not found'} · geodelta`;
    // As on a new page, the keyboard goes on from the top of what has just appeared.
    main.current?.focus();
  }, [hash]);
  const held = status.data?.transactions.filter(({ state }) => state === 'held').length ?? 0;
  return (
    <>
      <header class="top">
        <span class="brand">geodelta</span>
        <nav aria-label="Sections">
          {SECTIONS.map(([name, label]) => (
            <a key={name} href={`#/${name}`} aria-current={name === current ? 'page' : undefined}>
              {label} {name === 'transactions' && held > 0 && <Badge is="held">{held} held</Badge>}
            </a>
          ))}
        </nav>
        <button type="button" onClick={() => session.end()}>
          Sign out
        </button>
      </header>
      <main ref={main} tabIndex={-1}>
        <View key={hash} hash={hash} status={status} />
      </main>
    </>
  );
}

const root = document.getElementById('root') as HTMLElement;
session.onChange = (why) => render(session.token() ? <Shell /> : <SignIn why={why} />, root);
session.resume();
