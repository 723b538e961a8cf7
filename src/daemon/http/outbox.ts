import { constants, type Stats } from 'node:fs';
import { lstat, open, readdir, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { type GeodeltaError, misuse } from '../../model/problem.js';
import { syncFolder } from '../../sync/base/atomic-files.js';
import { PASSING } from '../../sync/mailbox/inbox-names.js';
import { requireOutbox } from '../../sync/mailbox/outbox.js';
import type { HubContext } from '../../sync/records/context.js';
import { isPlainName } from './upload.js';

export interface OutboxFile {
  readonly name: string;
  readonly size: number;
  readonly modified: string;
}

const missing = (): GeodeltaError => misuse('no-such-file.outbox', {});

function unlessGone(cause: NodeJS.ErrnoException): undefined {
  if (cause.code !== 'ENOENT' && cause.code !== 'ELOOP') throw cause;
}

/** One partner's outbox. Only finished, regular files are in it: the partner may be able to put links there. */
export class Outbox {
  private readonly folder: string;

  constructor(context: HubContext, partner: string) {
    this.folder = requireOutbox(context, partner);
  }

  private async find(name: string): Promise<Stats | undefined> {
    if (!isPlainName(name) || PASSING.test(name)) return undefined;
    const stats = await lstat(join(this.folder, name)).catch(unlessGone);
    return stats?.isFile() ? stats : undefined;
  }

  /** The names of its regular files. It is quicker than `list`, since it looks at no file. */
  async names(): Promise<string[]> {
    const entries = await readdir(this.folder, { withFileTypes: true });
    return entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  }

  async list(): Promise<OutboxFile[]> {
    const files: OutboxFile[] = [];
    for (const name of (await readdir(this.folder)).sort()) {
      const stats = await this.find(name);
      if (stats) files.push({ name, size: stats.size, modified: stats.mtime.toISOString() });
    }
    return files;
  }

  async read(name: string): Promise<{ size: number; stream: Readable }> {
    if (!(await this.find(name))) throw missing();
    // A link or a pipe may have taken the file's place since.
    const flags = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
    const file = await open(join(this.folder, name), flags).catch(unlessGone);
    if (!file) throw missing();
    try {
      const stats = await file.stat();
      if (!stats.isFile()) throw missing();
      return { size: stats.size, stream: file.createReadStream() };
    } catch (cause) {
      await file.close();
      throw cause;
    }
  }

  async take(name: string): Promise<void> {
    if (!(await this.find(name))) throw missing();
    await unlink(join(this.folder, name)).catch(unlessGone);
    await syncFolder(this.folder);
  }
}

/** RFC 6266: a plain name for old clients, and the true one percent-encoded. */
export function attachment(name: string): string {
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (c) => `%${c.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"; filename*=UTF-8''${encoded}`;
}
