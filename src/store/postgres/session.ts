import type { PoolClient, QueryResult } from 'pg';
import type { Load } from './copy.js';
import type { Explain } from './errors.js';
import { Loads } from './loads.js';

const BATCH = 1000;
/** Most scans are shorter than this, and need no cursor. */
const SHORT = 100;
/** How many statements may wait to be sent while the caller prepares more. */
const BACKLOG = 6;
const LOAD_BYTES = 3 * 1024 * 1024;

/**
 * One transaction on one connection. Statements run in the order in which they were asked for, whether or not anyone
 * awaits them. After one has failed, all that follow fail in the same way.
 */
export class Session {
  failure: Error | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly backlog: Promise<unknown>[] = [];
  private readonly cursors = new Set<string>();
  /** The last step in the queue, if that is a group of loads which has not started. */
  private waiting: Loads | undefined;
  private declared = 0;
  private readonly lose = (cause: Error): void => {
    this.failure ??= this.explain(cause);
  };

  constructor(
    private readonly client: PoolClient,
    private readonly explain: Explain,
  ) {
    client.on('error', this.lose);
  }

  private run<T>(step: () => Promise<T>): Promise<T> {
    this.waiting = undefined;
    const result = this.queue.then(async () => {
      if (this.failure) throw this.failure;
      return step().catch((cause: Error) => {
        this.lose(cause);
        throw this.failure;
      });
    });
    this.queue = result.catch(() => {});
    return result;
  }

  /** Rows as arrays. Without values, the text may have several statements, and the last one answers. */
  rows<Row extends unknown[]>(text: string, values?: unknown[]): Promise<Row[]> {
    return this.run(async () => {
      const results: QueryResult | QueryResult[] = await this.client.query({ text, values, rowMode: 'array' });
      return [results].flat().at(-1)?.rows as Row[];
    });
  }

  private unawaited(step: Promise<unknown>): void {
    this.backlog.push(step.catch(() => {}));
  }

  /** A statement that nobody waits for. */
  send(text: string, values?: unknown[]): void {
    this.unawaited(this.rows(text, values));
  }

  /** Loads that queue up while the server is busy go to it together. */
  copy(target: string, load: Load): void {
    if (!this.waiting || this.waiting.bytes > LOAD_BYTES) {
      const loads = new Loads();
      this.unawaited(
        this.run(() => {
          if (this.waiting === loads) this.waiting = undefined;
          return this.client.query(loads).done;
        }),
      );
      this.waiting = loads;
    }
    this.waiting.add(target, load);
  }

  /**
   * Applies back-pressure: waits while too many statements are queued. Await it between batches of `send` and `copy`.
   */
  async throttle(): Promise<void> {
    while (this.backlog.length > BACKLOG) await this.backlog.shift();
    if (this.failure) throw this.failure;
  }

  /** A cursor does not see what is written after it was declared. */
  async *scan<Row extends unknown[]>(text: string, values: unknown[], limit = Infinity): AsyncIterable<Row[]> {
    const few = await this.rows<Row>(`${text} LIMIT ${Math.min(limit, SHORT)}`, values);
    if (few.length < SHORT || limit <= SHORT) {
      if (few.length > 0) yield few;
      return;
    }
    const name = `scan_${++this.declared}`;
    this.cursors.add(name);
    this.send(`DECLARE ${name} NO SCROLL CURSOR FOR ${text}${limit < Infinity ? ` LIMIT ${limit}` : ''}`, values);
    const fetch = (): Promise<Row[]> => this.rows<Row>(`FETCH ${BATCH} FROM ${name}`);
    try {
      // The server reads the next batch while the caller works on this one.
      for (let next: Promise<Row[]> | undefined = fetch(); next; ) {
        const batch: Row[] = await next;
        next = batch.length === BATCH ? fetch() : undefined;
        next?.catch(() => {});
        if (batch.length > 0) yield batch;
      }
    } finally {
      if (this.cursors.delete(name)) this.rows(`CLOSE ${name}`).catch(() => {});
    }
  }

  async rollBackTo(savepoint: string): Promise<void> {
    this.cursors.clear();
    await this.rows(`ROLLBACK TO ${savepoint}`);
  }

  /** Gives the connection back. One that has seen a failure is closed, which also ends its transaction. */
  async end(statement: 'COMMIT' | 'ROLLBACK'): Promise<void> {
    const ended = this.rows(statement);
    this.queue = this.queue.then(() => {
      const broken = this.failure !== undefined;
      this.failure ??= new Error('the transaction has ended');
      if (!broken) this.client.off('error', this.lose);
      this.client.release(broken);
    });
    await this.queue;
    await ended;
  }
}
