import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { failure, formatProblem, type GeodeltaError } from '../model/problem.js';
import { asGeodeltaError, isUnavailable } from '../sync/base/errors.js';
import { Home } from '../sync/base/home.js';
import { closeContext, reach, withConfig } from '../sync/hub/open.js';
import { invoke } from '../sync/hub/operations.js';
import { expireOverdue } from '../sync/lifecycle/expire.js';
import { upkeep } from '../sync/lifecycle/with-write.js';
import { publish } from '../sync/mailbox/outbox.js';
import type { HubContext, Notice } from '../sync/records/context.js';
import { configWarnings } from '../sync/review/config-check/warnings.js';
import { Alarm } from './alarm.js';
import { Attempts } from './attempts.js';
import type { DaemonContext } from './context.js';
import { serveControl } from './control-server.js';
import type { Perform } from './conversation.js';
import type { HttpService } from './http/service.js';
import { PartnerWorker } from './partner-worker.js';
import { SearchUpkeep } from './search-upkeep.js';
import type { Watchdog } from './watchdog.js';
import { watchedOperations } from './watched-operations.js';

const DEADLINE_CHECK_MS = 1000;
/** How long changes are gathered before the configuration is checked against the data again. */
const CONFIG_CHECK_MS = 1000;
/** How often the log repeats that the store is out of reach. */
const REMINDER_MS = 60_000;

/** Waits for a database that is not up yet. */
async function reachPatiently(home: Home, log: Logger, stopping?: AbortSignal): ReturnType<typeof reach> {
  for (let told = 0; ; await sleep(DEADLINE_CHECK_MS)) {
    try {
      return await reach(home);
    } catch (cause) {
      if (!isUnavailable(cause) || stopping?.aborted) throw cause;
      if (Date.now() - told < REMINDER_MS) continue;
      log.warn({ code: 'store-unavailable' }, (cause as Error).message);
      told = Date.now();
    }
  }
}

export interface DaemonOptions {
  /** Ends the wait for a database that is not up. */
  readonly stopping?: AbortSignal;
  /** Absent: no supervisor enforces the time limits. */
  readonly watchdog?: Watchdog;
}

export class Daemon implements DaemonContext {
  context: HubContext;
  readonly log: Logger;
  readonly attempts: Attempts;
  readonly search: SearchUpkeep = new SearchUpkeep(this);
  /** Resolves with the cause once the store has failed, and only a restart can help. */
  readonly failed: Promise<GeodeltaError>;
  private fail: (cause: GeodeltaError) => void = () => {};
  private workers: PartnerWorker[] = [];
  private http: HttpService | undefined;
  private configText: string | undefined;
  private reloading: Promise<unknown> = Promise.resolve();
  private stopControl: () => Promise<void> = async () => {};
  /** When the log last said that the store is out of reach, for as long as it is. */
  private outage: number | undefined;
  /** The faults of PostgreSQL's views that have been logged. Each is logged once. */
  private readonly viewFaults = new Set<string>();
  /** The warnings about the configuration that the log has had since it was last loaded. */
  private warned = new Set<string>();
  private readonly checking = new Alarm(() => this.checkConfig());
  private stopping = false;
  private readonly deadlines = new Alarm(() => this.checkDeadlines());

  private constructor(
    context: HubContext,
    log: Logger,
    private readonly watchdog: Watchdog,
  ) {
    this.context = { ...context, observer: this };
    this.log = log;
    this.attempts = new Attempts(watchdog);
    this.failed = new Promise((resolve) => {
      this.fail = resolve;
    });
  }

  static async start(
    root: string,
    log: Logger,
    { stopping, watchdog = () => {} }: DaemonOptions = {},
  ): Promise<Daemon> {
    const home = new Home(root);
    const context = await reachPatiently(home, log, stopping);
    if ('socket' in context) {
      context.socket.destroy();
      throw failure('daemon-running.home', { pid: context.address.pid }, { file: home.root });
    }
    const daemon = new Daemon(context, log, watchdog);
    try {
      // On a shared store, commands need no daemon, and a home may have several.
      context.store.sharing?.listen((news) => daemon.onNews(news));
      await daemon.reload();
      if (!context.store.sharing) daemon.stopControl = await serveControl(home, daemon.perform);
    } catch (cause) {
      await daemon.stop();
      throw cause;
    }
    daemon.deadlines.within(0);
    log.info({ home: home.root, partners: [...daemon.context.config.partners.keys()], url: daemon.http?.url }, 'ready');
    return daemon;
  }

  /** A command sees the configuration as it is on disk, just as it would without a daemon. */
  private readonly perform: Perform = async (name, args, caller) => {
    await this.reload();
    try {
      return await invoke(watchedOperations(this, caller), name, args);
    } catch (cause) {
      this.failIfFatal(asGeodeltaError(cause));
      throw cause;
    } finally {
      this.changed();
    }
  };

  /** Takes up a changed configuration. A bad one is thrown, and the old one stays in force. */
  reload(force = false): Promise<void> {
    const done = this.reloading.then(async () => {
      const { home } = this.context;
      const text = await readFile(home.config, 'latin1');
      if (text === this.configText && !force) return;
      const context = await withConfig(this.context);
      if (context.config.http) this.http ??= new (await import('./http/service.js')).HttpService(this);
      await this.http?.configure(context.config.http);
      await Promise.all(this.workers.map((worker) => worker.close()));
      if (this.configText !== undefined) this.log.info({ url: this.http?.url }, 'configuration reloaded');
      this.context = context;
      this.configText = text;
      this.watchdog({ type: 'settings', settings: context.config.daemon });
      this.warned.clear();
      this.checking.within(0);
      this.search.changed();
      this.workers = [...context.config.partners].map(([name, { feed }]) => new PartnerWorker(this, name, feed));
    });
    this.reloading = done.catch(() => {});
    return done;
  }

  changed(): void {
    for (const worker of this.workers) worker.changed();
    this.checking.within(CONFIG_CHECK_MS);
    this.search.changed();
    void this.context.store.sharing?.announce('change');
  }

  private onNews(news: 'change' | 'command' | 'connected'): void {
    if (this.stopping) return;
    this.checking.within(CONFIG_CHECK_MS);
    this.search.changed();
    if (news === 'command') this.reload().catch((cause: unknown) => this.trouble(cause, {}));
    for (const worker of this.workers) {
      if (news === 'connected') worker.reconnected();
      else worker.changed();
    }
  }

  noticed(notice: Notice): void {
    if (notice.event === 'expiry')
      this.log.warn({ transaction: notice.transaction.id, partner: notice.partner }, 'check-out expired');
  }

  trouble(cause: unknown, about: object): void {
    const error = asGeodeltaError(cause);
    if (isUnavailable(error)) {
      if (Date.now() - (this.outage ?? 0) < REMINDER_MS) return;
      // A restart of the database is only a warning. An outage that lasts a minute needs a person.
      this.log[this.outage ? 'error' : 'warn']({ code: 'store-unavailable' }, error.message);
      this.outage = Date.now();
      return;
    }
    this.log.error({ ...about, code: error.problems[0]?.code }, error.message);
    this.failIfFatal(error);
  }

  private failIfFatal(error: GeodeltaError): void {
    if (error.problems[0]?.code === 'store-failed') this.fail(error);
  }

  private async checkConfig(): Promise<void> {
    const { context } = this;
    try {
      const warnings = await this.attempts.shared(() =>
        context.store.read((reader) => configWarnings(context, reader)),
      );
      const earlier = this.warned;
      this.warned = new Set(warnings.map(({ problem }) => problem.message));
      for (const { partner, problem } of warnings)
        if (!earlier.has(problem.message)) this.log.warn({ partner, code: problem.code }, formatProblem(problem));
    } catch (cause) {
      this.trouble(cause, {});
    }
  }

  private async checkDeadlines(): Promise<void> {
    this.deadlines.within(DEADLINE_CHECK_MS);
    try {
      await expireOverdue(this.context);
      await publish(this.context);
      if (this.outage) this.log.info('the store is back');
      this.outage = undefined;
      for (const { code, message } of await upkeep(this.context))
        if (this.viewFaults.size < this.viewFaults.add(message).size) this.log.error({ code }, message);
    } catch (cause) {
      this.trouble(cause, {});
    }
  }

  /** Finishes the work under way, and closes the store. */
  async stop(): Promise<void> {
    this.stopping = true;
    await this.stopControl();
    await this.reloading;
    await this.http?.stop();
    await this.search.stop();
    await Promise.all([this.deadlines.stop(), this.checking.stop(), ...this.workers.map((worker) => worker.close())]);
    await closeContext(this.context);
  }
}
