import { render } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Loading, session, useApi } from '../api.js';
import { Loaded } from '../parts/frame.js';
import { Empty } from '../parts/text.js';
import { Deadline } from '../parts/time.js';
import { Deliver } from './deliver.js';
import { Deliveries, Delivery } from './deliveries.js';
import { Feeds } from './feeds.js';
import { type Holder, type Overview, pathOf } from './hub.js';
import { Loans } from './loans.js';
import { SignIn } from './sign-in.js';
import { browserLanguage, InLanguage, useTexts } from './texts.js';

const SECTIONS = ['loans', 'feeds', 'deliver', 'deliveries'] as const;
const EXPIRY_WARNING_MS = 14 * 86_400_000;

/** An address is `#/section/item?page=N`. */
function parse(hash: string) {
  const [, section, item, search] = /^#?\/?([^/?]*)\/?([^?]*)\??(.*)/s.exec(hash) ?? [];
  const page = Number(new URLSearchParams(search).get('page'));
  return { section, item: item || undefined, page: Number.isSafeInteger(page) && page > 0 ? page : 0 };
}

/** A partner that only gets feeds starts at those. */
const startOf = (overview: Overview | undefined): string =>
  overview?.loans.length === 0 && overview.feed.files.length > 0 ? 'feeds' : 'loans';

function View({ hash, section, overview, reload }: { hash: string; section: string } & Known) {
  const { t } = useTexts();
  const { item, page } = parse(hash);
  if (section === 'loans') return <Loans overview={overview} />;
  if (section === 'feeds') return <Feeds overview={overview} onChange={reload} />;
  if (section === 'deliver') return <Deliver overview={overview} loan={item} />;
  if (section === 'deliveries' && !item) return <Deliveries partner={overview.partner} page={page} />;
  if (section === 'deliveries' && /^\d{1,9}$/.test(item ?? ''))
    return <Delivery overview={overview} number={Number(item)} />;
  return <Empty title={t('noPage')} />;
}

interface Known {
  readonly overview: Overview;
  reload(): Promise<void>;
}

function Shell({ holder, overview }: { holder: Holder; overview: Loading<Overview> }) {
  const { t, language } = useTexts();
  const [hash, setHash] = useState(location.hash);
  const main = useRef<HTMLElement>(null);
  const { data, reload } = overview;
  // The start is chosen once, so that the view does not change under the reader when the last file is confirmed.
  const start = useRef<string | undefined>(undefined);
  start.current ??= data && startOf(data);
  const section = parse(hash).section || (start.current ?? 'loans');
  useEffect(() => {
    const follow = () => {
      setHash(location.hash);
      reload();
    };
    // A file that misses the drop zone would replace the page.
    const ignore = (event: Event) => event.preventDefault();
    const listening = new AbortController();
    addEventListener('hashchange', follow, listening);
    for (const name of ['dragover', 'drop']) addEventListener(name, ignore, listening);
    return () => listening.abort();
  }, []);
  useLayoutEffect(() => {
    const known = SECTIONS.find((name) => name === section);
    document.title = `${t(known ?? 'noPage')} · geodelta`;
  }, [section, language]);
  // As on a new page, the keyboard goes on from the top of what has just appeared.
  useLayoutEffect(() => main.current?.focus({ preventScroll: true }), [hash]);

  const waiting = { loans: data?.loans.length, feeds: data?.feed.files.length, deliver: 0, deliveries: 0 };
  const { partner, expires } = holder;
  return (
    <>
      <header class="top">
        <span class="brand">geodelta</span>
        <nav aria-label={t('sections')}>
          {SECTIONS.filter((name) => name !== 'feeds' || data?.feed.sent).map((name) => (
            <a key={name} href={`#/${name}`} aria-current={name === section ? 'page' : undefined}>
              {t(name)} {Boolean(waiting[name]) && <span class="badge open">{waiting[name]}</span>}
            </a>
          ))}
        </nav>
        <span class="who">{partner}</span>
        <button type="button" onClick={() => session.end()}>
          {t('signOut')}
        </button>
      </header>
      <main ref={main} tabIndex={-1}>
        {expires && Date.parse(expires) - Date.now() < EXPIRY_WARNING_MS && (
          <p class="notice warn">
            {t('tokenExpires')} <Deadline at={expires} />.
          </p>
        )}
        <Loaded from={overview}>
          {(known) => <View key={hash} hash={hash} section={section} overview={known} reload={reload} />}
        </Loaded>
      </main>
    </>
  );
}

function Portal({ holder, partner }: { holder: Holder; partner: string }) {
  const overview = useApi<Overview>(pathOf(partner), true);
  lastLanguage = overview.data?.language ?? holder.language;
  return (
    <InLanguage language={lastLanguage}>
      <Shell holder={holder} overview={overview} />
    </InLanguage>
  );
}

function SignedIn() {
  const holder = useApi<Holder>('session');
  const { data } = holder;
  useEffect(() => {
    // An owner's token belongs on the review page.
    if (data?.partner === null) location.replace('./');
  }, [data]);
  if (data?.partner) return <Portal holder={data} partner={data.partner} />;
  return (
    <InLanguage language={lastLanguage}>
      <main>
        <Loaded from={holder}>{() => null}</Loaded>
      </main>
    </InLanguage>
  );
}

/** After signing out, the form stays in the agreement's language. */
let lastLanguage = browserLanguage();

const root = document.getElementById('root') as HTMLElement;
session.onChange = (why) =>
  render(
    session.token() ? (
      <SignedIn />
    ) : (
      <InLanguage language={lastLanguage}>
        <SignIn why={why} />
      </InLanguage>
    ),
    root,
  );
session.resume();
