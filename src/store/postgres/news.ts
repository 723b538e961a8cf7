import type { News } from '../store.js';
import { Client, LOCKS, SETTINGS } from './connections.js';
import { type Explain, explainer } from './errors.js';

const CHANNEL = 'geodelta';
const RETRY_MS = 500;

export const announcement = (news: News): string => `NOTIFY ${CHANNEL}, '${news}'`;

/** A daemon's standing connection. It hears the others, and holds the locks that outlast a transaction. */
export class Listener {
  private readonly explain: Explain;
  private client: Client | undefined;
  private connecting: Promise<void>;
  private trouble: unknown;
  private queue: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly url: string,
    private readonly hear: (news: News) => void,
  ) {
    this.explain = explainer(url);
    this.connecting = this.connect();
  }

  private async connect(): Promise<void> {
    let client: Client | undefined;
    let lost = false;
    const lose = (cause: unknown): void => {
      if (lost) return;
      lost = true;
      [this.client, this.trouble] = [undefined, cause];
      client?.end().catch(() => {});
      if (this.closed) return;
      this.timer = setTimeout(() => {
        this.connecting = this.connect();
      }, RETRY_MS);
    };
    try {
      client = new Client({ connectionString: this.url });
      client
        .on('error', lose)
        .on('notification', ({ payload }) => this.hear(payload === 'command' ? payload : 'change'));
      await client.connect();
      await client.query(`${SETTINGS} LISTEN ${CHANNEL}`);
      this.client = client;
      this.hear('connected');
    } catch (cause) {
      lose(cause);
    }
  }

  private async ask(client: Client, call: string, name: string): Promise<boolean> {
    const answer = this.queue.then(() => client.query(`SELECT ${call}(${LOCKS.desk}, hashtext($1)) AS done`, [name]));
    this.queue = answer.catch(() => {});
    return (await answer).rows[0].done;
  }

  async alone(name: string, work: () => Promise<void>): Promise<boolean> {
    await this.connecting;
    const { client } = this;
    if (!client) throw this.explain(this.trouble);
    const locked = await this.ask(client, 'pg_try_advisory_lock', name).catch((cause: unknown) => {
      throw this.explain(cause);
    });
    // Where unlocking fails, the lock has gone with the connection.
    if (locked) await work().finally(() => this.ask(client, 'pg_advisory_unlock', name).catch(() => {}));
    return locked;
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.connecting;
    await this.client?.end();
  }
}
