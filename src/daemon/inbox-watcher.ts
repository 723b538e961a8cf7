import { realpathSync } from 'node:fs';
import { type FSWatcher, watch } from 'chokidar';

/** Tells when an inbox may have changed. */
export class InboxWatcher {
  private watcher: FSWatcher | undefined;
  private watched: string | undefined;

  constructor(
    private readonly inbox: string,
    private readonly polling: number | undefined,
    private readonly onChange: () => void,
    private readonly onError: (cause: unknown) => void,
  ) {}

  /** Watches the folder that the inbox now is or links to. Links within it are not followed. */
  async follow(): Promise<void> {
    const folder = realpathSync(this.inbox);
    if (folder === this.watched) return;
    await this.close();
    const { polling, onChange } = this;
    this.watched = folder;
    this.watcher = watch(folder, {
      depth: 0,
      ignoreInitial: true,
      followSymlinks: false,
      ...(polling && { usePolling: true, interval: polling, binaryInterval: polling }),
    })
      .on('all', onChange)
      .on('ready', onChange)
      // chokidar cannot open a file whose name is not UTF-8, so it has only the system's own event for that.
      .on('raw', (_event, name) => (polling || name?.includes('\ufffd')) && onChange())
      .on('error', this.onError);
  }

  async close(): Promise<void> {
    const { watcher } = this;
    this.watcher = this.watched = undefined;
    await watcher?.close();
  }
}
