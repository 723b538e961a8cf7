import { join } from 'node:path';
import { Cron } from 'croner';
import { formatProblem, GeodeltaError } from '../model/problem.js';
import { isUnavailable } from '../sync/base/errors.js';
import { noteName } from '../sync/base/notes.js';
import { operations } from '../sync/hub/operations.js';
import { publish, tidyOutbox } from '../sync/mailbox/outbox.js';
import { missingFolders } from '../sync/review/status.js';
import { Alarm } from './alarm.js';
import type { DaemonContext } from './context.js';
import { InboxWatcher } from './inbox-watcher.js';
import { Intake } from './intake.js';
import { sweep } from './retention.js';

const HOUR_MS = 3_600_000;
/** How soon to try again where another daemon is at work on the inbox, or the store is out of reach. */
const RETRY_MS = 500;

/** Schedules the work for one partner: its inbox, its feed and its folders. A failure here stops no other partner. */
export class PartnerWorker {
  private readonly intake: Intake;
  private readonly watcher: InboxWatcher;
  private readonly schedule: Cron | undefined;
  private readonly looking = new Alarm(() => this.lookAtInbox());
  private readonly feeding = new Alarm(() => this.sendFeed());
  private readonly sweeping = new Alarm(() => this.removeOldFiles());
  private readonly tidying = new Alarm(() => this.tidy());
  private foldersMissing = false;

  constructor(
    private readonly daemon: DaemonContext,
    private readonly partner: string,
    private readonly feedRule: string | undefined,
  ) {
    const { home, config } = daemon.context;
    this.intake = new Intake(daemon, partner);
    this.watcher = new InboxWatcher(
      home.box(partner, 'inbox'),
      config.daemon.polling,
      (milliseconds) => this.looking.within(milliseconds),
      (cause) => daemon.trouble(cause, { partner }),
    );
    if (feedRule && feedRule !== 'on-change') this.schedule = new Cron(feedRule, () => this.feeding.within(0));
    this.looking.within(0);
    this.sweeping.within(0);
    this.tidying.within(0);
    this.changed();
  }

  changed(): void {
    if (this.intake.waiting.inSequence) this.looking.within(0);
    if (this.feedRule === 'on-change') this.feeding.within(this.daemon.context.config.daemon.debounce);
  }

  /** After a time without the store, in which other daemons may have left work unfinished. */
  reconnected(): void {
    this.looking.within(0);
    this.tidying.within(0);
    this.changed();
  }

  private async lookAtInbox(): Promise<void> {
    const { daemon, partner } = this;
    const { config, store } = daemon.context;
    const takeFiles = (): Promise<void> => this.intake.takeFiles((wait) => this.looking.within(wait));
    this.looking.within(config.daemon.rescan);
    try {
      if (!(await this.checkFolders())) return;
      if (!store.sharing) await takeFiles();
      else if (!(await store.sharing.alone(partner, takeFiles))) this.looking.within(RETRY_MS);
    } catch (cause) {
      daemon.trouble(cause, { partner });
      if (isUnavailable(cause)) this.looking.within(RETRY_MS);
    }
  }

  /** Raises the alarm for as long as a folder is missing. Nothing is taken meanwhile, since it could not be answered. */
  private async checkFolders(): Promise<boolean> {
    const { daemon, partner } = this;
    const missing = missingFolders(daemon.context, partner);
    if (missing.length > 0) daemon.trouble(new GeodeltaError('failure', missing), { partner, alarm: true });
    else if (this.foldersMissing) {
      daemon.log.info({ partner }, 'folders are back');
      await publish(daemon.context);
    }
    this.foldersMissing = missing.length > 0;
    await (this.foldersMissing ? this.watcher.close() : this.watcher.follow());
    return !this.foldersMissing;
  }

  private async tidy(): Promise<void> {
    const { daemon, partner } = this;
    this.tidying.within(daemon.context.config.daemon.rescan);
    await tidyOutbox(daemon.context, partner).catch((cause: unknown) => daemon.trouble(cause, { partner }));
  }

  private async removeOldFiles(): Promise<void> {
    const { daemon, partner } = this;
    const { home, config } = daemon.context;
    const { retention } = config.daemon;
    if (retention === undefined) return;
    this.sweeping.within(Math.min(HOUR_MS, Math.max(retention / 4, 100)));
    for (const folder of [home.box(partner, 'archive'), home.box(partner, 'rejected'), home.sent(partner)]) {
      const removed = await sweep(folder, retention, join(home.local, 'retention', noteName(folder))).catch(
        (cause: unknown) => daemon.trouble(cause, { partner }),
      );
      if (removed) daemon.log.info({ partner, folder, removed }, 'old files removed');
    }
  }

  private async sendFeed(): Promise<void> {
    const { daemon, partner } = this;
    try {
      const { file, revision, inserted, updated, deleted, problems } = await daemon.attempts.shared(() =>
        operations(daemon.context, { cwd: daemon.context.home.root }).send(partner),
      );
      if (file) daemon.log.info({ partner, file, revision, inserted, updated, deleted }, 'feed sent');
      for (const problem of problems) daemon.log.warn({ partner, code: problem.code }, formatProblem(problem));
    } catch (cause) {
      daemon.trouble(cause, { partner });
      this.feeding.within(isUnavailable(cause) ? RETRY_MS : daemon.context.config.daemon.rescan);
    }
  }

  async close(): Promise<void> {
    this.intake.stop();
    this.schedule?.stop();
    await Promise.all([this.looking, this.feeding, this.sweeping, this.tidying].map((alarm) => alarm.stop()));
    await this.watcher.close();
  }
}
