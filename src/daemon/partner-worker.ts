import { type FSWatcher, watch } from 'chokidar';
import { Cron } from 'croner';
import { error, formatProblem, GeodeltaError } from '../model/problem.js';
import { asGeodeltaError, isUnavailable } from '../sync/base/errors.js';
import { deliver, turnAway } from '../sync/delivery/pipeline.js';
import { sequenceNumber } from '../sync/delivery/sequence.js';
import { acknowledge, send } from '../sync/feeds/send.js';
import { fileSource } from '../sync/io/source.js';
import { ACKNOWLEDGEMENT } from '../sync/mailbox/inbox-names.js';
import { publish, tidyOutbox } from '../sync/mailbox/outbox.js';
import type { Receipt } from '../sync/records/receipt.js';
import { missingFolders } from '../sync/review/status.js';
import { Alarm } from './alarm.js';
import { Archive } from './archive.js';
import type { DaemonContext } from './context.js';
import { type Arrival, claimOf, Inbox } from './inbox.js';
import { sweep } from './retention.js';
import { Waiting } from './waiting.js';

const HOUR_MS = 3_600_000;
/** How soon to try again where another daemon is at work on the inbox, or the store is out of reach. */
const RETRY_MS = 500;

/** Whether a failure is the disk's or the store's, and may pass, rather than a lasting one of this file. */
function isPassing(cause: unknown, { path }: Arrival): boolean {
  const { code = '', path: failed } = cause as NodeJS.ErrnoException;
  if (failed === path && ['EACCES', 'EPERM', 'EBUSY', 'ENOENT'].includes(code)) return false;
  return /^(system-error|folder-missing|store-)/.test(asGeodeltaError(cause).problems[0]?.code ?? '');
}

/** Serves one partner: its inbox and its feed. Trouble at one desk does not stop another. */
export class PartnerWorker {
  private readonly inbox: Inbox;
  private readonly archive: Archive;
  private readonly watcher: FSWatcher;
  private readonly schedule: Cron | undefined;
  private readonly intake = new Alarm(() => this.takeTurn());
  private readonly feed = new Alarm(() => this.sendFeed());
  private readonly waiting: Waiting;
  private readonly housekeeping = new Alarm(() => this.keepHouse());
  private readonly tidying = new Alarm(() => this.tidy());
  private alarmed = false;
  private closing = false;

  constructor(
    private readonly daemon: DaemonContext,
    private readonly partner: string,
    private readonly feedRule: string | undefined,
  ) {
    const folder = daemon.context.home.box(partner, 'inbox');
    this.inbox = new Inbox(folder);
    this.archive = new Archive(daemon.context.home, partner);
    this.waiting = new Waiting(daemon, partner);
    const { polling } = daemon.context.config.daemon;
    this.watcher = watch(folder, {
      depth: 0,
      ignoreInitial: true,
      followSymlinks: false,
      ...(polling && { usePolling: true, interval: polling, binaryInterval: polling }),
    })
      .on('all', () => this.intake.within(10))
      .on('ready', () => this.intake.within(0))
      .on('error', (cause) => daemon.trouble(cause, { partner }));
    if (feedRule && feedRule !== 'on-change') this.schedule = new Cron(feedRule, () => this.feed.within(0));
    this.intake.within(0);
    this.housekeeping.within(0);
    this.tidying.within(0);
    this.changed();
  }

  changed(): void {
    if (this.waiting.any) this.intake.within(0);
    if (this.feedRule === 'on-change') this.feed.within(this.daemon.context.config.daemon.debounce);
  }

  /** After a time without the store, in which other daemons may have left work unfinished. */
  reconnected(): void {
    this.intake.within(0);
    this.tidying.within(0);
    this.changed();
  }

  private async takeTurn(): Promise<void> {
    const { daemon, partner } = this;
    const { config, store } = daemon.context;
    this.intake.within(config.daemon.rescan);
    try {
      if (!store.sharing) await this.takeFiles();
      else if (!(await store.sharing.alone(partner, () => this.takeFiles()))) this.intake.within(RETRY_MS);
    } catch (cause) {
      daemon.trouble(cause, { partner });
      if (isUnavailable(cause)) this.intake.within(RETRY_MS);
    }
  }

  private async takeFiles(): Promise<void> {
    const { daemon, partner } = this;
    if (!(await this.checkFolders())) return;
    await this.archive.resume((cause) => daemon.trouble(cause, { partner }));
    const { due, wait } = await this.inbox.look(daemon.context.config);
    this.intake.within(wait);
    const waiting = new Map<string, string>();
    for (const arrival of this.inOrder(due)) {
      if (this.closing) return;
      const reason = await this.waiting.reasonFor(arrival.name);
      if (reason) waiting.set(arrival.name, reason);
      else if (!(await this.tryToTake(arrival))) return;
    }
    await this.waiting.announce(waiting);
  }

  /** False where the files behind it must wait: applied before it, they would be undone by its older values. */
  private async tryToTake(arrival: Arrival): Promise<boolean> {
    try {
      await this.take(arrival);
      return true;
    } catch (cause) {
      if (isUnavailable(cause)) throw cause;
      // Another daemon has dealt with it, or its sender has taken it back.
      const { code, path } = cause as NodeJS.ErrnoException;
      if (code === 'ENOENT' && path === arrival.path) return true;
      this.daemon.trouble(cause, { partner: this.partner, file: arrival.name });
      return !isPassing(cause, arrival);
    }
  }

  private async tidy(): Promise<void> {
    const { daemon, partner } = this;
    this.tidying.within(daemon.context.config.daemon.rescan);
    await tidyOutbox(daemon.context, partner).catch((cause: unknown) => daemon.trouble(cause, { partner }));
  }

  /** Raises the alarm for as long as a folder is missing. Nothing is taken meanwhile, since it could not be answered. */
  private async checkFolders(): Promise<boolean> {
    const { daemon, partner } = this;
    const missing = missingFolders(daemon.context, partner);
    if (missing.length > 0) daemon.trouble(new GeodeltaError('failure', missing), { partner, alarm: true });
    else if (this.alarmed) {
      daemon.log.info({ partner }, 'folders are back');
      const inbox = daemon.context.home.box(partner, 'inbox');
      this.watcher.unwatch(inbox).add(inbox);
      await publish(daemon.context);
    }
    this.alarmed = missing.length > 0;
    return !this.alarmed;
  }

  private async keepHouse(): Promise<void> {
    const { daemon, partner } = this;
    const { home, config } = daemon.context;
    const { retention } = config.daemon;
    if (retention === undefined) return;
    this.housekeeping.within(Math.min(HOUR_MS, Math.max(retention / 4, 100)));
    for (const folder of [home.box(partner, 'archive'), home.box(partner, 'rejected'), home.sent(partner)]) {
      const removed = await sweep(folder, retention).catch((cause: unknown) => daemon.trouble(cause, { partner }));
      if (removed) daemon.log.info({ partner, folder, removed }, 'old files removed');
    }
  }

  /** Numbered files take each other's places, so that they stand in the order of their numbers. */
  private inOrder(arrivals: readonly Arrival[]): Arrival[] {
    const sequence = this.daemon.context.config.partners.get(this.partner)?.sequence;
    const numberOf = ({ name }: Arrival): number => sequenceNumber(sequence, name) ?? -1;
    const numbered = arrivals.filter((arrival) => numberOf(arrival) >= 0).sort((a, b) => numberOf(a) - numberOf(b));
    return arrivals.map((arrival) => (numberOf(arrival) >= 0 ? (numbered.shift() as Arrival) : arrival));
  }

  /** False where the file is no acknowledgement of a feed file that was sent. */
  private async takeAcknowledgement({ name, stats }: Arrival): Promise<boolean> {
    const { daemon, partner } = this;
    const number = Number(ACKNOWLEDGEMENT.exec(name)?.[1]);
    const done =
      number &&
      (await acknowledge(daemon.context, partner, number).catch((cause: unknown) => {
        if (!(cause instanceof GeodeltaError) || cause.category !== 'usage') throw cause;
      }));
    if (!done) return false;
    await this.archive.move(name, stats, 'archive', number);
    daemon.log.info({ partner, ...done }, 'feed acknowledged');
    return true;
  }

  private async receive(arrival: Arrival): Promise<Receipt> {
    const { name, path, stats } = arrival;
    const { context } = this.daemon;
    const request = { mode: 'import', from: this.partner, claim: `${this.partner}\0${claimOf(arrival)}` } as const;
    if (!stats.isFile()) {
      const problem = error('not-a-file', {}, { file: name });
      return turnAway(context, name, request, problem);
    }
    return deliver(context, await fileSource(path, { name, expected: stats }), request);
  }

  private async take(arrival: Arrival): Promise<void> {
    const { daemon, partner } = this;
    if (await this.takeAcknowledgement(arrival)) return;
    const { outcome, delivery, hash, revision, inserted, updated, deleted, transaction, problems } =
      await this.receive(arrival);
    daemon.changed();
    const box = outcome === 'refused' ? 'rejected' : 'archive';
    const movedTo = await this.archive
      .move(arrival.name, arrival.stats, box, delivery ?? 0, hash)
      .catch((cause: unknown) => daemon.trouble(cause, { partner, file: arrival.name }));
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
    daemon.log[level]({ ...facts, problem: problems[0] && formatProblem(problems[0]) }, `delivery ${outcome}`);
  }

  private async sendFeed(): Promise<void> {
    const { daemon, partner } = this;
    try {
      const { file, revision, inserted, updated, deleted, problems } = await send(daemon.context, partner);
      if (file) daemon.log.info({ partner, file, revision, inserted, updated, deleted }, 'feed sent');
      for (const problem of problems) daemon.log.warn({ partner, code: problem.code }, formatProblem(problem));
    } catch (cause) {
      daemon.trouble(cause, { partner });
      this.feed.within(isUnavailable(cause) ? RETRY_MS : daemon.context.config.daemon.rescan);
    }
  }

  async close(): Promise<void> {
    this.closing = true;
    this.schedule?.stop();
    const alarms = [this.intake, this.feed, this.housekeeping, this.tidying];
    await Promise.all([this.watcher.close(), ...alarms.map((alarm) => alarm.stop())]);
  }
}
