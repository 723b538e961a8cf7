import { realpathSync } from 'node:fs';
import { type FSWatcher, watch } from 'chokidar';

const PROMPT_MS = 10;
/** The system's own events come with every write to a file. */
const RAW_MS = 250;

/** Tells when an inbox may have changed, and how soon to look. */
export class InboxWatcher {
  private watcher: FSWatcher | undefined;
  private watched: string | undefined;

  constructor(
    private readonly inbox: string,
    private readonly polling: number | undefined,
    private readonly onChange: (milliseconds: number) => void,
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
      // The subfolder for interim returns is watched too.
      depth: 1,
      ignoreInitial: true,
      followSymlinks: false,
      // Taking the file reports that.
      ignorePermissionErrors: true,
      ...(polling && { usePolling: true, interval: polling, binaryInterval: polling }),
    })
      .on('all', () => onChange(PROMPT_MS))
      .on('ready', () => onChange(0))
      // chokidar says nothing of a file that it cannot open, for its mode or because its name is not UTF-8.
      .on('raw', () => onChange(RAW_MS))
      .on('error', this.onError);
  }

  async close(): Promise<void> {
    const { watcher } = this;
    this.watcher = this.watched = undefined;
    await watcher?.close();
  }
}
