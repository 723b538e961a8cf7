import type { HubContext } from '../sync/records/context.js';
import type { Search } from '../sync/review/search.js';
import { Alarm } from './alarm.js';

/** How long changes are gathered before the index takes them in. */
const GATHER_MS = 300;

/**
 * Keeps the search index up to date while the daemon serves HTTP, so that no search has to wait for it. A daemon
 * without HTTP never loads SQLite.
 */
export class SearchUpkeep {
  private search: Promise<Search> | undefined;
  private readonly alarm = new Alarm(() => this.update());

  constructor(
    private readonly daemon: { readonly context: HubContext; trouble(cause: unknown, about: object): void },
  ) {}

  get(): Promise<Search> {
    this.search ??= import('../sync/review/search.js').then(({ Search }) => new Search());
    return this.search;
  }

  changed(): void {
    if (this.daemon.context.config.http) this.alarm.within(GATHER_MS);
  }

  private async update(): Promise<void> {
    try {
      await (await this.get()).update(this.daemon.context);
    } catch (cause) {
      this.daemon.trouble(cause, { task: 'search index' });
    }
  }

  async stop(): Promise<void> {
    await Promise.all([
      this.alarm.stop(),
      this.search?.then(
        (search) => search.close(),
        () => {},
      ),
    ]);
  }
}
