import pg from 'pg';
import pgpass from 'pgpass';
import { failure } from '../../model/problem.js';
import { type Explain, explainer, isUnavailable } from './errors.js';
import { Session } from './session.js';

/** The first key of our advisory locks, which PostgreSQL keeps apart by database. */
export const LOCKS = { write: 0x67640001, desk: 0x67640002, views: 0x67640003, indexes: 0x67640004 };
export const WRITE_LOCK = `${LOCKS.write}, 0`;

/** Keeps writers out until the transaction ends, and whoever wants the same lock. False where either is there first. */
export async function turnBetweenWrites(session: Session, lock: number): Promise<boolean> {
  const [taken] = await session.rows<[boolean]>(
    `SELECT pg_try_advisory_xact_lock_shared(${WRITE_LOCK}) AND pg_try_advisory_xact_lock(${lock}, 0)`,
  );
  return taken?.[0] === true;
}

/*
 * Every statement of ours is a walk along an index. The planner cannot know that inside a large import, where its
 * statistics still describe empty tables. The keepalives make the server free the locks of a machine that has died.
 */
export const SETTINGS = `SET search_path = geodelta; SET jit = off; SET enable_seqscan = off; SET enable_sort = off;
  SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_bitmapscan = off;
  SET statement_timeout = 0; SET lock_timeout = 0; SET idle_in_transaction_session_timeout = 0;
  SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 4;
  SELECT set_config('synchronous_commit', 'local', false) WHERE current_setting('synchronous_commit') = 'off';`;

/** Asked only when the server wants one. The driver can read the password file too, but prints a warning. */
async function passwordOnFile(login: object): Promise<string> {
  const password = await new Promise<string | undefined>((resolve) => pgpass(login, resolve));
  if (password !== undefined) return password;
  throw failure('store-denied.password', {});
}

/** A pool would apply the time limit to the wait for a free connection as well. */
export class Client extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super({
      ...config,
      fallback_application_name: 'geodelta',
      connectionTimeoutMillis: 10_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    if (!this.password) Object.assign(this, { password: passwordOnFile });
    // The statement under way, or the next one, reports the loss.
    this.on('error', () => {});
    // Where the driver itself gives up a login, it leaves the socket open until the server loses patience.
    this.connection.on('error', () => this.connection.stream.destroy());
  }
}

export class Connections {
  private readonly pool: pg.Pool;
  private readonly explain: Explain;
  private readonly used = new WeakSet<pg.PoolClient>();

  constructor(url: string, max: number) {
    this.explain = explainer(url);
    this.pool = new pg.Pool({ connectionString: url, max, Client, allowExitOnIdle: true }).on('error', () => {});
  }

  /** Starts a transaction with these statements. A pooled connection that has died meanwhile is replaced. */
  async begin<Row extends unknown[]>(statements: string): Promise<[Session, Row[]]> {
    for (;;) {
      let client: pg.PoolClient;
      try {
        client = await this.pool.connect();
      } catch (cause) {
        throw this.explain(cause);
      }
      const pooled = this.used.has(client);
      this.used.add(client);
      const session = new Session(client, this.explain);
      try {
        if (!pooled) session.send(SETTINGS);
        return [session, await session.rows<Row>(statements)];
      } catch (cause) {
        await session.end('ROLLBACK').catch(() => {});
        if (!pooled || !isUnavailable(cause)) throw cause;
      }
    }
  }

  async transaction<Row extends unknown[], T>(
    statements: string,
    work: (session: Session, rows: Row[]) => Promise<T>,
  ): Promise<T> {
    const [session, rows] = await this.begin<Row>(statements);
    const result = await work(session, rows).catch(async (cause: unknown) => {
      await session.end('ROLLBACK').catch(() => {});
      throw cause;
    });
    await session.end('COMMIT');
    return result;
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }
}
