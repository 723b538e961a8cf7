import type { PoolClient } from 'pg';
import type { News } from '../store.js';
import { LOCKS, SETTINGS } from './connections.js';
import { Pools } from './pools.js';

const CHANNEL = 'geodelta';
const RETRY_MS = 500;

export const announcement = (news: News): string => `NOTIFY ${CHANNEL}, '${news}'`;

/** A daemon's standing connection. It receives other processes' notifications, and holds the locks that outlast a transaction. */
export class Listener {
  private readonly pools: Pools;
  private client: PoolClient | undefined;
  private connecting: Promise<void>;
  /** Ends the current connection, unless it has been lost already. */
  private drop: (cause: unknown) => void = () => {};
  private trouble: unknown;
  private queue: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    url: string,
    private readonly hear: (news: News) => void,
  ) {
    this.pools = new Pools(url, 1);
    this.connecting = this.connect();
  }

  private async connect(): Promise<void> {
    let client: PoolClient | undefined;
    let lost = false;
    const lose = (cause: unknown): void => {
      if (lost) return;
      lost = true;
      [this.client, this.trouble] = [undefined, cause];
      client?.release(true);
      if (this.closed) return;
      this.timer = setTimeout(() => {
        this.connecting = this.connect();
      }, RETRY_MS);
    };
    this.drop = lose;
    try {
      client = await this.pools.connect();
      client
        .on('error', lose)
        .on('notification', ({ payload }) => this.hear(payload === 'command' ? payload : 'change'));
      await client.query(`${SETTINGS} LISTEN ${CHANNEL}`);
      this.client = client;
      this.hear('connected');
    } catch (cause) {
      lose(cause);
    }
  }

  private async ask(client: PoolClient, call: string, name: string): Promise<boolean> {
    const answer = this.queue.then(() => client.query(`SELECT ${call}(${LOCKS.worker}, hashtext($1)) AS done`, [name]));
    this.queue = answer.catch(() => {});
    return (await answer).rows[0].done;
  }

  async alone(name: string, work: () => Promise<void>): Promise<boolean> {
    await this.connecting;
    const { client } = this;
    if (!client) throw this.pools.explain(this.trouble);
    const locked = await this.ask(client, 'pg_try_advisory_lock', name).catch((cause: unknown) => {
      throw this.pools.explain(cause);
    });
    // Where unlocking fails, the lock has gone with the connection.
    if (locked) await work().finally(() => this.ask(client, 'pg_advisory_unlock', name).catch(() => {}));
    return locked;
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.connecting;
    this.drop(new Error('the store is closed'));
    await this.pools.close();
  }
}
