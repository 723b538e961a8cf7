import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { HubContext } from '../../sync/records/context.js';
import { counters } from '../../sync/records/tables.js';
import { status } from '../../sync/review/status.js';

/** What Prometheus scrapes. The hub's figures are read from the store each time, so they survive a restart. */
export class Metrics {
  private readonly process = new Registry();
  readonly requests = new Histogram({
    name: 'geodelta_http_request_duration_seconds',
    help: 'How long requests take',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.01, 0.1, 1, 10, 100],
    registers: [this.process],
  });

  constructor() {
    collectDefaultMetrics({ register: this.process });
  }

  async text(context: HubContext): Promise<string> {
    const { revision, features, partners, transactions, waiting, problems } = await status(context);
    const delivered = await context.store.read((reader) => counters.get(reader, 'deliveries'));
    const hub = new Registry();
    const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
      new Gauge({ name: `geodelta_${name}`, help, labelNames, registers: [hub] });

    gauge('revision', 'The newest revision').set(revision);
    gauge('features', 'How many features exist').set(features);
    gauge('missing_folders', "How many of the partners' folders are missing").set(
      problems.filter(({ code }) => code === 'folder-missing').length,
    );
    gauge('waiting_files', "How many files lie in the partners' inboxes").set(waiting.length);
    new Counter({ name: 'geodelta_deliveries_total', help: 'Deliveries, by any way', registers: [hub] }).inc(
      delivered ?? 0,
    );
    const unfinished = gauge('transactions', 'Unfinished transactions', 'state');
    for (const state of ['open', 'expired', 'held'])
      unfinished.set({ state }, transactions.filter((one) => one.state === state).length);

    const files = gauge('partner_behind_files', 'Feed files that a partner has not confirmed', 'partner');
    const revisions = gauge(
      'partner_behind_revisions',
      'Revisions since the state that it is known to hold',
      'partner',
    );
    const time = gauge('partner_last_delivery_timestamp_seconds', 'When it last delivered', 'partner');
    const refused = gauge('partner_last_delivery_refused', '1 if its last delivery was refused', 'partner');
    for (const { name: partner, behind, lastDelivery } of partners) {
      if (behind) {
        files.set({ partner }, behind.files);
        revisions.set({ partner }, behind.revisions);
      }
      if (lastDelivery) {
        time.set({ partner }, Date.parse(lastDelivery.time) / 1000);
        refused.set({ partner }, Number(lastDelivery.outcome === 'refused'));
      }
    }
    return Registry.merge([hub, this.process]).metrics();
  }
}
