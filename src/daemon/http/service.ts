import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { failure } from '../../model/problem.js';
import type { HttpSettings } from '../../sync/config/config.js';
import type { DaemonContext } from '../context.js';
import { buildApp, type HttpContext } from './app.js';
import { CHECK_ROUTES } from './check-routes.js';
import { Gate, inUrl } from './guard.js';
import { HISTORY_ROUTES } from './history-routes.js';
import { Metrics } from './metrics.js';
import { pageRoutes } from './page-routes.js';
import { partnerRoutes } from './partner-routes.js';
import { portalRoutes } from './portal-routes.js';
import { REPORT_ROUTES } from './report-routes.js';
import { serviceRoutes } from './service-routes.js';
import { TOKEN_ROUTES } from './token-routes.js';
import { transactionRoutes } from './transaction-routes.js';

/** How long an upload or a download may hold up a stop. */
const GRACE_MS = 5000;

interface Listener {
  readonly app: FastifyInstance;
  readonly port: number;
  readonly current: { settings: HttpSettings };
}

/** The daemon's HTTP side, across reloads of the configuration. */
export class HttpService {
  private readonly http: Omit<HttpContext, 'settings'>;
  private listener: Listener | undefined;

  constructor(daemon: DaemonContext) {
    const metrics = new Metrics();
    const routes = [
      ...HISTORY_ROUTES,
      ...REPORT_ROUTES,
      ...CHECK_ROUTES,
      ...pageRoutes(),
      ...transactionRoutes(),
      ...partnerRoutes(),
      ...portalRoutes(),
      ...TOKEN_ROUTES,
      ...serviceRoutes(metrics),
    ];
    this.http = { daemon, gate: new Gate(), metrics, routes, running: new Set() };
  }

  get url(): string | undefined {
    if (!this.listener) return undefined;
    const { host } = this.listener.current.settings;
    return `http://${host === '0.0.0.0' || host === '::' ? 'localhost' : inUrl(host)}:${this.listener.port}`;
  }

  /** Listens anew only if the address has changed. If the new one cannot be had, the old one stays. */
  async configure(settings: HttpSettings | undefined): Promise<void> {
    const old = this.listener;
    if (old && settings?.port === old.current.settings.port && settings.host === old.current.settings.host) {
      old.current.settings = settings;
      return;
    }
    await this.stop();
    try {
      if (settings) await this.listen(settings, settings.port);
    } catch (cause) {
      if (old) await this.listen(old.current.settings, old.port);
      throw cause;
    }
  }

  private async listen(settings: HttpSettings, port: number): Promise<void> {
    const current = { settings };
    const app = await buildApp({ ...this.http, settings: () => current.settings });
    await app.ready();
    await app.listen({ port, host: settings.host }).catch(async (cause: Error) => {
      await app.close();
      throw failure('cannot-listen', { cause: cause.message });
    });
    this.listener = { app, current, port: (app.server.address() as AddressInfo).port };
  }

  /** Resolves once the operations under way have ended. */
  async stop(): Promise<void> {
    const app = this.listener?.app;
    if (!app) return;
    this.listener = undefined;
    const impatience = setTimeout(() => app.server.closeAllConnections(), GRACE_MS);
    await app.close();
    clearTimeout(impatience);
    await Promise.allSettled(this.http.running);
  }
}
