import pg from 'pg';
import pgpass from 'pgpass';
import { failure, misuse } from '../../model/problem.js';
import { type Explain, explainer, isUnavailable, reasonOf } from './errors.js';
import { driverUrls, parseStoreUrl, type StoreUrl } from './url.js';

const CONNECT_SECONDS = 10;

/** The server's state: whether it is a standby, and whether its transactions are read-only unless they say otherwise. */
const STATE = "SELECT pg_is_in_recovery() AS standby, current_setting('transaction_read_only') = 'on' AS readonly";
type Accepts = (state: { standby: boolean; readonly: boolean }) => boolean;

/** For each value of `target_session_attrs`, the test that a server must pass, in each pass over the hosts. */
const PASSES = new Map<string, readonly (Accepts | undefined)[]>([
  ['any', [undefined]],
  ['read-write', [({ readonly }) => !readonly]],
  ['read-only', [({ readonly }) => readonly]],
  ['primary', [({ standby }) => !standby]],
  ['standby', [({ standby }) => standby]],
  ['prefer-standby', [({ standby }) => standby, undefined]],
]);

function targetOf({ hosts, rest }: StoreUrl): string {
  const target = rest.searchParams.get('target_session_attrs') || process.env.PGTARGETSESSIONATTRS || 'any';
  // Each connection chooses for itself. If any host would do, a hub could write to one and read stale rows from another.
  return target === 'any' && hosts.length > 1 ? 'primary' : target;
}

class WrongServer extends Error {}

/** Asked only when the server wants one. The driver can read the password file too, but prints a warning. */
async function passwordOnFile(login: object): Promise<string> {
  const password = await new Promise<string | undefined>((resolve) => pgpass(login, resolve));
  if (password !== undefined) return password;
  throw failure('store-denied.password', {});
}

/** The time limit is set here, because a pool would apply it to the wait for a free connection as well. */
function clientClass(seconds: number): typeof pg.Client {
  return class extends pg.Client {
    constructor(config?: string | pg.ClientConfig) {
      super({
        ...(config as pg.ClientConfig),
        fallback_application_name: 'geodelta',
        connectionTimeoutMillis: 1000 * seconds,
        keepAlive: true,
        keepAliveInitialDelayMillis: 10_000,
      });
      if (!this.password) Object.assign(this, { password: passwordOnFile });
      // Ignore the error here: the current or the next statement reports the lost connection.
      this.on('error', () => {});
      // Where the driver itself gives up a login, it leaves the socket open until the server's own time limit.
      this.connection.on('error', () => this.connection.stream.destroy());
    }
  };
}

const lacksTls = (cause: unknown): boolean => /does not support SSL/.test((cause as Error).message);

/** Whether the same host may let us in with TLS turned on or off. 28000 is a refusal by pg_hba.conf. */
const refusesTransport = (cause: unknown): boolean =>
  lacksTls(cause) || /^(28000|ERR_SSL_)/.test((cause as { code?: string }).code ?? '');

/** Sorts those with open connections first, so that a host which is down is not tried again for every transaction. */
const openFirst = <T>(items: readonly T[], isOpen: (item: T) => boolean): T[] =>
  items.toSorted((a, b) => Number(isOpen(b)) - Number(isOpen(a)));
const isOpen = (pool: pg.Pool): boolean => pool.totalCount > 0;

async function connectToHost(pools: readonly pg.Pool[]): Promise<pg.PoolClient> {
  let refusal: unknown;
  for (const pool of openFirst(pools, isOpen)) {
    try {
      return await pool.connect();
    } catch (cause) {
      if (!refusesTransport(cause)) throw cause;
      // Report why the login was refused, rather than that the server has no TLS for a second attempt.
      if (!refusal || !lacksTls(cause)) refusal = cause;
    }
  }
  throw refusal;
}

/** Connections to the server that a URL leads to. There is one pool of the driver's for each way to reach each host. */
export class Pools {
  readonly explain: Explain;
  readonly #url: StoreUrl;
  private readonly target: string;
  private readonly hosts: readonly { readonly host: string; readonly pools: readonly pg.Pool[] }[];

  constructor(text: string, max: number) {
    const url = parseStoreUrl(text);
    if (!url) throw misuse('bad-config.store-hosts', {});
    this.#url = url;
    this.explain = explainer(url);
    this.target = targetOf(url);
    const passes = PASSES.get(this.target);
    if (!passes) throw misuse('bad-config.store-target', { values: [...PASSES.keys()] });
    const Client = clientClass(Number(url.rest.searchParams.get('connect_timeout')) || CONNECT_SECONDS);
    this.hosts = passes.flatMap((accepts) => {
      const onConnect = async (client: pg.ClientBase): Promise<void> => {
        if (accepts && !accepts((await client.query(STATE)).rows[0])) throw new WrongServer();
      };
      const poolOf = (connectionString: string): pg.Pool =>
        new pg.Pool({ connectionString, max, Client, onConnect, allowExitOnIdle: true }).on('error', () => {});
      return url.hosts.map((host) => ({ host: `${host.name}:${host.port}`, pools: driverUrls(url, host).map(poolOf) }));
    });
  }

  /** Goes on to the next host where one is down or of the wrong kind. A refused login ends the search, as in psql. */
  async connect(): Promise<pg.PoolClient> {
    const tried: { host: string; cause?: string }[] = [];
    for (const { host, pools } of openFirst(this.hosts, ({ pools }) => pools.some(isOpen))) {
      try {
        return await connectToHost(pools);
      } catch (cause) {
        if (cause instanceof WrongServer) tried.push({ host });
        else if (this.hosts.length > 1 && isUnavailable(this.explain(cause)))
          tried.push({ host, cause: reasonOf(cause, this.#url) });
        else throw this.explain(cause);
      }
    }
    throw failure('store-unavailable.hosts', { tried, target: this.target });
  }

  async close(): Promise<void> {
    await Promise.all(this.hosts.flatMap(({ pools }) => pools).map((pool) => pool.ending || pool.end()));
  }
}
