import { readFile } from 'node:fs/promises';
import type { Logger } from 'pino';
import { failure, type GeodeltaError } from '../model/problem.js';
import { asGeodeltaError } from '../sync/errors.js';
import { Home } from '../sync/home.js';
import type { Notice } from '../sync/notify.js';
import { reach, withConfig } from '../sync/open.js';
import { invoke, operations } from '../sync/operations.js';
import { publish } from '../sync/outbox.js';
import type { Site } from '../sync/site.js';
import { expireOverdue } from '../sync/transactions/expire.js';
import { Alarm } from './alarm.js';
import { type Perform, serveControl } from './control-server.js';
import { Desk, type Office } from './desk.js';
import type { HttpService } from './http/service.js';

const DEADLINE_CHECK_MS = 1000;

export class Daemon implements Office {
  site: Site;
  readonly log: Logger;
  /** Resolves with the cause once the store has failed, and only a restart can help. */
  readonly failed: Promise<GeodeltaError>;
  private fail: (cause: GeodeltaError) => void = () => {};
  private desks: Desk[] = [];
  private http: HttpService | undefined;
  private configText: string | undefined;
  private reloading: Promise<unknown> = Promise.resolve();
  private stopControl: () => Promise<void> = async () => {};
  private readonly deadlines = new Alarm(() => this.checkDeadlines());

  private constructor(site: Site, log: Logger) {
    this.site = { ...site, observer: this };
    this.log = log;
    this.failed = new Promise((resolve) => {
      this.fail = resolve;
    });
  }

  static async start(root: string, log: Logger): Promise<Daemon> {
    const home = new Home(root);
    const site = await reach(home);
    if ('socket' in site) {
      site.socket.destroy();
      throw failure('daemon-running', `a daemon is already running in this home, as process ${site.address.pid}`, {
        file: home.root,
      });
    }
    const daemon = new Daemon(site, log);
    try {
      await daemon.reload();
      daemon.stopControl = await serveControl(home, daemon.perform);
    } catch (cause) {
      await daemon.stop();
      throw cause;
    }
    daemon.deadlines.within(0);
    log.info({ home: home.root, partners: [...daemon.site.config.partners.keys()], url: daemon.http?.url }, 'ready');
    return daemon;
  }

  /** A command sees the configuration as it is on disk, just as it would without a daemon. */
  private readonly perform: Perform = async (name, args, caller) => {
    await this.reload();
    try {
      return await invoke(operations(this.site, caller), name, args);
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
      const { home } = this.site;
      const text = await readFile(home.config, 'latin1');
      if (text === this.configText && !force) return;
      const site = await withConfig(this.site);
      if (site.config.http) this.http ??= new (await import('./http/service.js')).HttpService(this);
      await this.http?.configure(site.config.http);
      await Promise.all(this.desks.map((desk) => desk.close()));
      if (this.configText !== undefined) this.log.info({ url: this.http?.url }, 'configuration reloaded');
      this.site = site;
      this.configText = text;
      this.desks = [...site.config.partners].map(([name, { feed }]) => new Desk(this, name, feed));
    });
    this.reloading = done.catch(() => {});
    return done;
  }

  changed(): void {
    for (const desk of this.desks) desk.changed();
  }

  noticed(notice: Notice): void {
    if (notice.event === 'expiry')
      this.log.warn({ transaction: notice.transaction.id, partner: notice.partner }, 'check-out expired');
  }

  trouble(cause: unknown, about: object): void {
    const error = asGeodeltaError(cause);
    this.log.error({ ...about, code: error.problems[0]?.code }, error.message);
    this.failIfFatal(error);
  }

  private failIfFatal(error: GeodeltaError): void {
    if (error.problems[0]?.code === 'store-failed') this.fail(error);
  }

  private async checkDeadlines(): Promise<void> {
    this.deadlines.within(DEADLINE_CHECK_MS);
    try {
      await expireOverdue(this.site);
      await publish(this.site);
    } catch (cause) {
      this.trouble(cause, {});
    }
  }

  /** Finishes the work under way, and lets go of the store. */
  async stop(): Promise<void> {
    await this.stopControl();
    await this.reloading;
    await this.http?.stop();
    await Promise.all([this.deadlines.stop(), ...this.desks.map((desk) => desk.close())]);
    await this.site.store.close();
  }
}
