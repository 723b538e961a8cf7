import type { PoolClient } from 'pg';
import { isUnavailable } from './errors.js';
import { Pools } from './pools.js';
import { Session } from './session.js';

/** The first key of our advisory locks, which PostgreSQL keeps apart by database. */
export const LOCKS = { write: 0x67640001, worker: 0x67640002, views: 0x67640003, indexes: 0x67640004 };
export const WRITE_LOCK = `${LOCKS.write}, 0`;

/** Takes `lock` and keeps writers out until the transaction ends. False if a write is under way, or the lock is taken. */
export async function turnBetweenWrites(session: Session, lock: number): Promise<boolean> {
  const [taken] = await session.rows<[boolean]>(
    `SELECT pg_try_advisory_xact_lock_shared(${WRITE_LOCK}) AND pg_try_advisory_xact_lock(${lock}, 0)`,
  );
  return taken?.[0] === true;
}

/**
 * All our statements are meant to use an index, so other plans are turned off. The planner would choose them during a
 * large import, when its statistics still describe empty tables. The keepalives make the server release the locks of a
 * machine that has died. Our statements assume that a backslash in a string is literal, whatever the server's default
 * is.
 */
export const SETTINGS = `SET search_path = geodelta; SET jit = off; SET enable_seqscan = off; SET enable_sort = off;
  SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_bitmapscan = off;
  SET standard_conforming_strings = on;
  SET statement_timeout = 0; SET lock_timeout = 0; SET idle_in_transaction_session_timeout = 0;
  SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 4;
  SELECT set_config('synchronous_commit', 'local', false) WHERE current_setting('synchronous_commit') = 'off';`;

export class Connections {
  private readonly pools: Pools;
  private readonly used = new WeakSet<PoolClient>();

  constructor(url: string, max: number) {
    this.pools = new Pools(url, max);
  }

  /** Starts a transaction with these statements. A pooled connection that has died meanwhile is replaced. */
  async begin<Row extends unknown[]>(statements: string): Promise<[Session, Row[]]> {
    for (;;) {
      const client = await this.pools.connect();
      const pooled = this.used.has(client);
      this.used.add(client);
      const session = new Session(client, this.pools.explain);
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

  close(): Promise<void> {
    return this.pools.close();
  }
}
