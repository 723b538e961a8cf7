import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { misuse } from '../../model/problem.js';
import { packageFile } from '../package-file.js';

export const TEMPLATE = packageFile('config/template.yaml');

export const BOXES = ['inbox', 'outbox', 'archive', 'rejected'] as const;
export type BoxName = (typeof BOXES)[number];

/** The paths inside a home, which is the folder with a hub's configuration, store and exchange folders. */
export class Home {
  readonly root: string;

  /** `sharer` is set if several processes can have the store open at once, and identifies this one. */
  constructor(
    root: string,
    private readonly sharer?: string,
  ) {
    this.root = resolve(root);
  }

  get config(): string {
    return join(this.root, 'geodelta.yaml');
  }

  get store(): string {
    return join(this.root, 'store');
  }

  get exchange(): string {
    return join(this.root, 'exchange');
  }

  /** State of this machine, which no backup needs. Only the home's owner can enter it. */
  get local(): string {
    return join(this.root, '.geodelta');
  }

  get scratch(): string {
    return join(this.local, 'scratch', this.sharer ?? '');
  }

  /**
   * Notes on unfinished moves of files out of an inbox. With a shared store they are in the exchange folder, since
   * another daemon may have to finish the move.
   */
  archiveNotes(partner: string): string {
    return this.sharer ? join(this.exchange, '.shelving', partner) : join(this.local, 'shelving', partner);
  }

  /** The tokens of the files that a daemon has begun to deliver. Daemons that share an inbox share these. */
  claims(partner: string): string {
    return join(this.sharer ? join(this.exchange, '.claims') : join(this.local, 'claims'), partner);
  }

  /** The daemon's note on why files stay in an inbox. */
  holdups(partner: string): string {
    return join(this.local, 'holdups', partner);
  }

  box(partner: string, box: BoxName): string {
    return join(this.exchange, partner, box);
  }

  /** Where the copies of a partner's feed files are kept. */
  sent(partner: string): string {
    return join(this.exchange, '.sent', partner);
  }

  /** Has an empty file for each partner whose folders have been made. */
  get partnerMarks(): string {
    return join(this.local, 'partners');
  }

  async makeLocal(): Promise<void> {
    await mkdir(this.local, { recursive: true, mode: 0o700 });
  }

  missingBoxes(partner: string): string[] {
    return BOXES.map((box) => this.box(partner, box)).filter((path) => !existsSync(path));
  }

  /**
   * Creates a partner's folders, but only the first time. If they go missing later, a network share is probably not
   * mounted, and creating new ones would hide that.
   */
  async makeBoxes(partner: string): Promise<void> {
    const mark = join(this.partnerMarks, partner);
    if (existsSync(mark) || (existsSync(this.partnerMarks) && !existsSync(this.exchange))) return;
    for (const box of BOXES) await mkdir(this.box(partner, box), { recursive: true });
    await mkdir(this.partnerMarks, { recursive: true });
    await writeFile(mark, '');
  }
}

/** Makes a home with a commented configuration. A home that exists is left as it is. */
export async function init(root: string): Promise<{ home: string; config: string; created: boolean }> {
  const home = new Home(root);
  const created = !existsSync(home.config);
  await mkdir(created ? home.exchange : home.root, { recursive: true }).catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'ENOTDIR' || cause.code === 'EEXIST'
      ? misuse('no-home.not-folder', {}, { file: root })
      : cause;
  });
  if (created) await writeFile(home.config, await readFile(TEMPLATE));
  return { home: home.root, config: home.config, created };
}
