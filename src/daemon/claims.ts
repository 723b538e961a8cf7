import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { syncFolder, writeSynced } from '../sync/base/atomic-files.js';
import { unlessMissing } from '../sync/base/errors.js';
import { noteName } from '../sync/base/notes.js';

/**
 * A claim names one stay of a file in an inbox. The store gives a repeated claim its first receipt, so that a crash
 * between the commit and the move to the archive applies nothing twice.
 *
 * A file that is copied in again must get a new claim, but nothing about the file shows that: on a Samba share, even
 * its change time is the old one. So each name gets a random token, which is kept until the file has left the inbox.
 */
export class Claims {
  constructor(private readonly folder: string) {}

  async tokenFor(name: string): Promise<string> {
    const path = join(this.folder, noteName(name));
    const known = await readFile(path, 'utf8').catch(unlessMissing);
    if (known) return known;
    const token = randomUUID();
    await mkdir(this.folder, { recursive: true });
    await writeSynced(path, [Buffer.from(token)]);
    await syncFolder(this.folder);
    return token;
  }

  async release(name: string): Promise<void> {
    await rm(join(this.folder, noteName(name)), { force: true });
  }

  /** Releases the claims of files that their sender has taken back. */
  async keepOnly(names: readonly string[]): Promise<void> {
    const tokens = (await readdir(this.folder).catch(unlessMissing)) ?? [];
    const kept = new Set(tokens.length > 0 ? names.map(noteName) : []);
    for (const token of tokens) if (!kept.has(token)) await rm(join(this.folder, token), { force: true });
  }
}
