import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { printable } from '../sync/describe.js';
import { temporaryPath, writeAtomically } from '../sync/files/output.js';
import { reasonToWait } from '../sync/intake/sequence.js';
import { Party } from '../sync/partners.js';
import type { Office } from './desk.js';

/** Tells a partner, and the log, which of its numbered files wait for an earlier one. */
export class Waiting {
  private told: string | undefined;

  constructor(
    private readonly office: Office,
    private readonly partner: string,
  ) {}

  get any(): boolean {
    return Boolean(this.told);
  }

  async reasonFor(file: string): Promise<string | undefined> {
    const { site } = this.office;
    if (!site.config.partners.get(this.partner)?.sequence) return undefined;
    return site.store.read(async (reader) => reasonToWait(reader, await Party.load(site, reader, this.partner), file));
  }

  /** Keeps `waiting.txt` in the outbox for as long as any file waits. */
  async announce(reasons: ReadonlyMap<string, string>): Promise<void> {
    const { office, partner } = this;
    const text = [...reasons].map(([file, reason]) => `${printable(`${file} waits: ${reason}.`)}\r\n`).join('');
    // Another daemon may have written the file.
    if (text === this.told && (text || !office.site.store.sharing)) return;
    const path = join(office.site.home.box(partner, 'outbox'), 'waiting.txt');
    if (text) await writeAtomically(path, [Buffer.from(text)]);
    else for (const file of [path, temporaryPath(path)]) await rm(file, { force: true });
    for (const [file, reason] of reasons) office.log.warn({ partner, file }, `file waits: ${reason}`);
    this.told = text;
  }
}
