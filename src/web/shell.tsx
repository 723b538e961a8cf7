import { useEffect, useErrorBoundary, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { messageOf, query, session, useApi } from './api.js';
import { HubContext, type InboxAnswer, taskCount } from './hub-state.js';
import { withBasemap } from './map/basemap.js';
import { GroundContext } from './map/ground.js';
import { type Address, AddressContext, useAddress, useLocation } from './navigation.js';
import { Loaded } from './parts/frame.js';
import { useKeys } from './parts/keys.js';
import { Empty } from './parts/text.js';
import { NewCheckout } from './views/checkout.js';
import { Deliveries } from './views/deliveries.js';
import { FeatureView } from './views/feature.js';
import { Inbox } from './views/inbox.js';
import { Partners } from './views/partners.js';
import { Delivery } from './views/receipt.js';
import { Revisions, RevisionView } from './views/revisions.js';
import { SearchView } from './views/search.js';
import { TransactionView } from './views/transaction.js';
import { Transactions } from './views/transactions.js';
import { Upload } from './views/upload.js';
import { Work } from './views/work.js';

const SECTIONS = {
  inbox: 'Inbox',
  deliveries: 'Deliveries',
  transactions: 'Loans',
  revisions: 'Revisions',
  partners: 'Partners',
  work: 'Work',
};
/** Views without a place of their own in the bar: their title, and the section that they belong to. */
const OTHERS: Readonly<Record<string, readonly [title: string, section?: string]>> = {
  upload: ['Upload a file', 'deliveries'],
  checkout: ['New check-out', 'transactions'],
  search: ['Search'],
  feature: ['Feature'],
};

function View() {
  const { section, item, params } = useAddress();
  const [fault] = useErrorBoundary();
  if (fault) return <Empty title="This view failed">{messageOf(fault)}. This is a fault in geodelta.</Empty>;
  switch (/^\w*$/.test(item) && section) {
    case 'inbox':
      return <Inbox />;
    case 'deliveries':
      return item ? <Delivery number={item} /> : <Deliveries />;
    case 'upload':
      return <Upload />;
    case 'transactions':
      return item ? <TransactionView id={item} /> : <Transactions />;
    case 'checkout':
      return <NewCheckout />;
    case 'revisions':
      return item ? <RevisionView number={Number(item)} /> : <Revisions />;
    case 'partners':
      return <Partners />;
    case 'work':
      return <Work />;
    case 'search':
      return <SearchView />;
    case 'feature':
      return <FeatureView kind={params.kind ?? ''} id={params.id ?? ''} />;
    default:
      return <Empty title="There is no such page" />;
  }
}

function SearchBox({ address: { section, params, visit } }: { address: Address }) {
  const input = useRef<HTMLInputElement>(null);
  useKeys({ '/': () => input.current?.select() });
  useEffect(() => {
    if (input.current) input.current.value = section === 'search' ? (params.text ?? '') : '';
  }, [visit]);
  const submit = (event: Event) => {
    event.preventDefault();
    location.assign(query('#/search', { text: input.current?.value }));
  };
  return (
    <search>
      <form onSubmit={submit}>
        <input
          ref={input}
          type="search"
          aria-label="Search features"
          placeholder="Find a feature"
          title="By its ID or any value. The key / leads here"
          required
        />
      </form>
    </search>
  );
}

function Content({ inbox, reload, visit }: { inbox: InboxAnswer; reload: () => Promise<void>; visit: number }) {
  // Maps are made anew when the ground changes, so it must keep its identity from one answer to the next.
  const ground = useMemo(() => withBasemap(inbox.ground), [JSON.stringify(inbox.ground)]);
  return (
    <HubContext.Provider value={{ ...inbox, reload }}>
      <GroundContext.Provider value={ground}>
        <View key={visit} />
      </GroundContext.Provider>
    </HubContext.Provider>
  );
}

export function Shell() {
  const address = useLocation();
  const { section, item, visit } = address;
  const inbox = useApi<InboxAnswer>('inbox', true);
  const main = useRef<HTMLElement>(null);
  const tasks = inbox.data ? taskCount(inbox.data) : 0;
  const [title = SECTIONS[section as keyof typeof SECTIONS] ?? 'Not found', current = section] = OTHERS[section] ?? [];
  useLayoutEffect(() => {
    document.title = `${tasks > 0 ? `(${tasks}) ` : ''}${[item, title, 'geodelta'].filter(Boolean).join(' · ')}`;
  }, [title, item, tasks]);
  useLayoutEffect(() => {
    // As on a new page, the keyboard goes on from the top of what has just appeared.
    main.current?.focus({ preventScroll: true });
    for (const scroller of [window, main.current]) scroller?.scrollTo(0, 0);
    if (visit > 0) inbox.reload();
  }, [visit]);
  return (
    <AddressContext.Provider value={address}>
      <header class="top">
        <span class="brand">geodelta</span>
        <nav aria-label="Sections">
          {Object.entries(SECTIONS).map(([name, label]) => (
            <a key={name} href={`#/${name}`} aria-current={name === current ? 'page' : undefined}>
              {label} {name === 'inbox' && tasks > 0 && <span class="count">{tasks}</span>}
            </a>
          ))}
        </nav>
        <SearchBox address={address} />
        <button type="button" onClick={() => session.end()}>
          Sign out
        </button>
      </header>
      <main ref={main} tabIndex={-1}>
        <Loaded from={inbox}>{(data) => <Content inbox={data} reload={inbox.reload} visit={visit} />}</Loaded>
      </main>
    </AddressContext.Provider>
  );
}
