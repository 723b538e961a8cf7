import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { warning } from '../model/problem.js';
import { temporaryPath, writeAtomically } from '../sync/base/atomic-files.js';
import { printable } from '../sync/base/describe.js';
import { reasonToWait } from '../sync/delivery/sequence.js';
import { PartnerSession } from '../sync/replica/session.js';
import type { DaemonContext } from './context.js';

/** Tells a partner, and the log, which of its numbered files wait for an earlier one. */
export class Waiting {
  private told: string | undefined;

  constructor(
    private readonly daemon: DaemonContext,
    private readonly partner: string,
  ) {}

  get any(): boolean {
    return Boolean(this.told);
  }

  async reasonFor(file: string): Promise<string | undefined> {
    const { context } = this.daemon;
    if (!context.config.partners.get(this.partner)?.sequence) return undefined;
    const wait = await context.store.read(async (reader) =>
      reasonToWait(reader, await PartnerSession.load(context, reader, this.partner), file),
    );
    return wait && warning('out-of-sequence.waiting', { wait }).message;
  }

  /** Keeps `waiting.txt` in the outbox for as long as any file waits. */
  async announce(reasons: ReadonlyMap<string, string>): Promise<void> {
    const { daemon, partner } = this;
    const text = [...reasons].map(([file, reason]) => `${printable(`${file} waits: ${reason}.`)}\r\n`).join('');
    // Another daemon may have written the file.
    if (text === this.told && (text || !daemon.context.store.sharing)) return;
    const path = join(daemon.context.home.box(partner, 'outbox'), 'waiting.txt');
    if (text) await writeAtomically(path, [Buffer.from(text)]);
    else for (const file of [path, temporaryPath(path)]) await rm(file, { force: true });
    for (const [file, reason] of reasons) daemon.log.warn({ partner, file }, `file waits: ${reason}`);
    this.told = text;
  }
}
