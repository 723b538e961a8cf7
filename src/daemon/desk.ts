import { type FSWatcher, watch } from 'chokidar';
import { Cron } from 'croner';
import type { Logger } from 'pino';
import { error, formatProblem } from '../model/problem.js';
import { send } from '../sync/feeds/send.js';
import { fileSource } from '../sync/files/source.js';
import { deliver, turnAway } from '../sync/intake/deliver.js';
import type { Receipt } from '../sync/intake/receipt.js';
import type { Site } from '../sync/site.js';
import { Alarm } from './alarm.js';
import { type Arrival, Inbox } from './inbox.js';
import { shelve } from './shelve.js';

export interface Office {
  readonly site: Site;
  readonly log: Logger;
  /** A delivery may have changed what other partners are due. */
  changed(): void;
  trouble(cause: unknown, about: object): void;
}

/** Serves one partner: its inbox and its feed. Trouble at one desk does not stop another. */
export class Desk {
  private readonly inbox: Inbox;
  private readonly watcher: FSWatcher;
  private readonly schedule: Cron | undefined;
  private readonly intake = new Alarm(() => this.takeFiles());
  private readonly feed = new Alarm(() => this.sendFeed());
  private closing = false;

  constructor(
    private readonly office: Office,
    private readonly partner: string,
    private readonly feedRule: string | undefined,
  ) {
    const folder = office.site.home.box(partner, 'inbox');
    this.inbox = new Inbox(folder);
    this.watcher = watch(folder, { depth: 0, ignoreInitial: true, followSymlinks: false })
      .on('all', () => this.intake.within(10))
      .on('ready', () => this.intake.within(0))
      .on('error', (cause) => office.trouble(cause, { partner }));
    if (feedRule && feedRule !== 'on-change') this.schedule = new Cron(feedRule, () => this.feed.within(0));
    this.intake.within(0);
    this.changed();
  }

  changed(): void {
    if (this.feedRule === 'on-change') this.feed.within(this.office.site.config.daemon.debounce);
  }

  private async takeFiles(): Promise<void> {
    const { office, partner } = this;
    const settings = office.site.config.daemon;
    this.intake.within(settings.rescan);
    try {
      const { due, wait } = await this.inbox.look(settings);
      this.intake.within(wait);
      for (const arrival of due) {
        if (this.closing) return;
        await this.take(arrival).catch((cause: unknown) => office.trouble(cause, { partner, file: arrival.name }));
      }
    } catch (cause) {
      office.trouble(cause, { partner });
    }
  }

  private async receive({ name, path, stats, identity }: Arrival): Promise<Receipt> {
    const { site } = this.office;
    const request = { mode: 'import', from: this.partner, claim: `${this.partner}\0${name}\0${identity}` } as const;
    if (!stats.isFile()) {
      const problem = error('not-a-file', 'this is a link or a special file. Deliver the file itself', { file: name });
      return turnAway(site, name, request, problem);
    }
    return deliver(site, await fileSource(path, { name, expected: stats }), request);
  }

  private async take(arrival: Arrival): Promise<void> {
    const { office, partner } = this;
    const { outcome, delivery, revision, inserted, updated, deleted, transaction, problems } =
      await this.receive(arrival);
    office.changed();
    const box = office.site.home.box(partner, outcome === 'refused' ? 'rejected' : 'archive');
    const movedTo = await shelve(arrival.path, arrival.stats, box, delivery ?? 0);
    const facts = {
      partner,
      file: arrival.name,
      delivery,
      outcome,
      revision,
      inserted,
      updated,
      deleted,
      transaction,
      movedTo,
    };
    const level = outcome === 'refused' || outcome === 'held' ? 'warn' : 'info';
    office.log[level]({ ...facts, problem: problems[0] && formatProblem(problems[0]) }, `delivery ${outcome}`);
  }

  private async sendFeed(): Promise<void> {
    const { office, partner } = this;
    try {
      const { file, revision, inserted, updated, deleted, problems } = await send(office.site, partner);
      if (file) office.log.info({ partner, file, revision, inserted, updated, deleted }, 'feed sent');
      for (const problem of problems) office.log.warn({ partner, code: problem.code }, formatProblem(problem));
    } catch (cause) {
      office.trouble(cause, { partner });
      this.feed.within(office.site.config.daemon.rescan);
    }
  }

  async close(): Promise<void> {
    this.closing = true;
    this.schedule?.stop();
    await Promise.all([this.watcher.close(), this.intake.stop(), this.feed.stop()]);
  }
}
