import { failure, type Problem } from '../../model/problem.js';
import type { News, Sharing, Store, StoreReader, StoreWriter } from '../store.js';
import { Connections, WRITE_LOCK } from './connections.js';
import { isUnavailable, tooNew } from './errors.js';
import { INDEXED_YET, makeLateIndexes } from './indexes.js';
import { announcement, Listener } from './news.js';
import { PostgresReader, type State } from './reader.js';
import { FORMAT, migrate } from './schema.js';
import { Views } from './views.js';
import { PostgresWriter, SAVEPOINT } from './writer.js';

const READERS = 8;
const STATE = `SELECT format, head, size::float8, last_fid::float8, ${INDEXED_YET} FROM state`;

type StateRow = [format: number, head: number, size: number, lastFid: number, indexed: boolean];

/** A newer release may have migrated the database since it was opened. */
function stateOf([row]: StateRow[]): State {
  if (!row) throw failure('store-damaged.empty-state', {});
  const [format, head, size, lastFid, indexed] = row;
  if (format > FORMAT) throw tooNew(format);
  return { head, size, lastFid, indexed };
}

export class PostgresStore implements Store, Sharing {
  readonly sharing: Sharing = this;
  readonly #url: string;
  private readonly readers: Connections;
  /** Separate from the readers' pool, so that a write that waits for the lock blocks no reader. */
  private readonly writer: Connections;
  private readonly views: Views;
  private listener: Listener | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  /** How many writes are running or queued. */
  private writes = 0;

  private constructor(url: string) {
    this.#url = url;
    this.readers = new Connections(url, READERS);
    this.writer = new Connections(url, 1);
    // Prefer the writer's connection when it is idle: the server process that has just written the rows reads them
    // fastest.
    this.views = new Views(() => (this.writes === 0 ? this.writer : this.readers));
  }

  static async open(url: string): Promise<PostgresStore> {
    const store = new PostgresStore(url);
    // Logging in takes a while, so both kinds of connection do it at once.
    await Promise.all([migrate(store.writer), store.readers.transaction('BEGIN', async () => {})]).catch(
      async (cause: unknown) => {
        await store.close();
        throw cause;
      },
    );
    // The indexes are missing after a migration, or a crash before they were built. `upkeep` reports any failure.
    await makeLateIndexes(store.readers);
    return store;
  }

  read<T>(work: (reader: StoreReader) => Promise<T>): Promise<T> {
    return this.readers.transaction<StateRow, T>(
      `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${STATE}`,
      async (session, rows) => work(new PostgresReader(session, stateOf(rows))),
    );
  }

  write<T>(work: (writer: StoreWriter) => Promise<T>): Promise<T> {
    this.writes++;
    const result = this.queue.then(() => this.writeNow(work)).finally(() => this.writes--);
    this.queue = result.catch(() => {});
    return result;
  }

  private async writeNow<T>(work: (writer: StoreWriter) => Promise<T>): Promise<T> {
    let committing = false;
    // Each statement takes a new snapshot, so those after the lock see all that the last writer committed.
    const begin = `BEGIN ISOLATION LEVEL READ COMMITTED READ WRITE; SELECT pg_advisory_xact_lock(${WRITE_LOCK});
      SAVEPOINT ${SAVEPOINT}; ${STATE}`;
    try {
      return await this.writer.transaction<StateRow, T>(begin, async (session, rows) => {
        const writer = new PostgresWriter(session, stateOf(rows));
        const result = await work(writer);
        await writer.finish();
        committing = true;
        return result;
      });
    } catch (cause) {
      if (!committing || !isUnavailable(cause)) throw cause;
      throw failure('store-unavailable.commit', {});
    }
  }

  listen(hear: (news: News) => void): void {
    this.listener ??= new Listener(this.#url, hear);
  }

  async announce(news: News): Promise<void> {
    // A failure can be ignored: a daemon that has lost its connection checks everything when it reconnects.
    await this.readers.transaction(`BEGIN; ${announcement(news)}`, async () => {}).catch(() => {});
  }

  alone(name: string, work: () => Promise<void>): Promise<boolean> {
    if (!this.listener) throw new Error('only a store that listens can hold a lock');
    return this.listener.alone(name, work);
  }

  async upkeep(crs: string | undefined): Promise<Problem[]> {
    return (await Promise.all([makeLateIndexes(this.readers), this.views.refresh(crs)])).flat();
  }

  async close(): Promise<void> {
    await this.queue;
    await Promise.all([this.listener?.close(), this.readers.close(), this.writer.close()]);
  }
}
