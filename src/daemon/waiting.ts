import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { receiptWords } from '../language/catalogues.js';
import { causeText } from '../language/problem-text.js';
import { type Problem, warning } from '../model/problem.js';
import { temporaryPath, writeAtomically } from '../sync/base/atomic-files.js';
import { writeNote } from '../sync/base/notes.js';
import { reasonToWait } from '../sync/delivery/sequence.js';
import { textFile } from '../sync/mailbox/receipt-text.js';
import { PartnerSession } from '../sync/replica/session.js';
import { type Holdup, versionOf } from '../sync/review/waiting-files.js';
import type { DaemonContext } from './context.js';
import type { InboxFile } from './inbox.js';

/**
 * Gathers why files stay in an inbox, during one round over it. `status` learns the reasons from a note. Those that
 * the partner can mend also go to `waiting.txt` in its outbox, and to the log.
 */
export class Waiting {
  /** Whether a numbered file waits, which a change to the store may end. */
  inSequence = false;
  private holdups: Holdup[] = [];
  private forPartner = new Map<string, Problem>();
  private noted: string | undefined;
  private told: string | undefined;

  constructor(
    private readonly daemon: DaemonContext,
    private readonly partner: string,
  ) {}

  beginRound(): void {
    this.holdups = [];
    this.forPartner = new Map();
  }

  holdUp(files: readonly InboxFile[], problem: Problem): void {
    for (const { name, stats } of files) this.holdups.push({ file: name, version: versionOf(stats), problem });
  }

  tellPartner(file: string, problem: Problem): void {
    this.forPartner.set(file, problem);
  }

  /** Whether a numbered file must wait for an earlier one. */
  async forSequence(file: string): Promise<boolean> {
    const { context } = this.daemon;
    if (!context.config.partners.get(this.partner)?.sequence) return false;
    const wait = await context.store.read(async (reader) =>
      reasonToWait(reader, await PartnerSession.load(context, reader, this.partner), file),
    );
    if (wait) this.tellPartner(file, warning('out-of-sequence.waiting', { wait }));
    return Boolean(wait);
  }

  async announce(): Promise<void> {
    const { daemon, partner, holdups, forPartner } = this;
    const { config, home, store } = daemon.context;
    const noted = JSON.stringify(holdups);
    if (noted !== this.noted) writeNote(home.holdups(partner), holdups.length > 0 ? holdups : undefined);
    this.noted = noted;
    // A file that the partner is told of is either held up by a failure, or waits for its turn.
    this.inSequence = [...forPartner.keys()].some((name) => !holdups.some(({ file }) => file === name));

    const language = config.partners.get(partner)?.language ?? 'en';
    const t = receiptWords(language);
    const text = textFile(
      [...forPartner].map(([file, problem]) => t('notice.waits', { file, reason: causeText(problem, language) })),
    );
    // Another daemon may have written the file.
    if (text === this.told && (text || !store.sharing)) return;
    const path = join(home.box(partner, 'outbox'), 'waiting.txt');
    if (text) await writeAtomically(path, [Buffer.from(text)]);
    else for (const file of [path, temporaryPath(path)]) await rm(file, { force: true });
    for (const [file, { message }] of forPartner) daemon.log.warn({ partner, file }, `file waits: ${message}`);
    this.told = text;
  }
}
