import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { syncFolder } from '../sync/base/atomic-files.js';
import { unlessMissing } from '../sync/base/errors.js';
import { noteName } from '../sync/base/notes.js';

/** A token is the name of an empty file: a digest of the name that it is for, a dot, and a random part. */
const digestIn = (token: string): string => token.slice(0, token.indexOf('.'));

/**
 * A claim names one stay of a file in an inbox. The store gives a repeated claim its first receipt, so that a crash
 * between the commit and the move to the archive applies nothing twice.
 *
 * A file that is copied in again must get a new claim, but nothing about the file shows that: on a Samba share, even
 * its change time is the old one. So each name gets a random token, which is kept until the file has left the inbox.
 */
export class Claims {
  private tokens = new Map<string, string>();

  constructor(private readonly folder: string) {}

  /**
   * Gives each of these names a token, and drops those of files that their sender has taken back. It is called while
   * the files settle, so that no delivery waits for the sync.
   */
  async prepare(names: readonly string[]): Promise<void> {
    const wanted = new Set(names.map(noteName));
    this.tokens = new Map();
    for (const token of await this.list()) {
      if (wanted.delete(digestIn(token))) this.tokens.set(digestIn(token), token);
      else await rm(join(this.folder, token), { force: true });
    }
    if (wanted.size === 0) return;
    await mkdir(this.folder, { recursive: true });
    for (const digest of wanted) {
      const token = `${digest}.${randomUUID()}`;
      await writeFile(join(this.folder, token), '');
      this.tokens.set(digest, token);
    }
    await syncFolder(this.folder);
  }

  /** For a name that was prepared. */
  tokenFor(name: string): string {
    return this.tokens.get(noteName(name)) as string;
  }

  async release(name: string): Promise<void> {
    const digest = noteName(name);
    // The folder decides, since the move may be one that another daemon began.
    for (const token of await this.list())
      if (digestIn(token) === digest) await rm(join(this.folder, token), { force: true });
  }

  private async list(): Promise<string[]> {
    return (await readdir(this.folder).catch(unlessMissing)) ?? [];
  }
}
