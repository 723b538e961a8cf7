import { basename, join } from 'node:path';
import { error, GeodeltaError, type Problem, warning } from '../model/problem.js';
import { asGeodeltaError, isUnavailable } from '../sync/base/errors.js';
import { noteName, writeNote } from '../sync/base/notes.js';
import type { DeliveryRequest } from '../sync/delivery/admit.js';
import { loanOfLayer } from '../sync/delivery/layer-files.js';
import { deliver, turnAway } from '../sync/delivery/pipeline.js';
import { sequenceNumber } from '../sync/delivery/sequence.js';
import { acknowledge } from '../sync/feeds/send.js';
import { deliverySource } from '../sync/io/companions.js';
import { isReady } from '../sync/io/readiness.js';
import { ACKNOWLEDGEMENT, isInterim } from '../sync/mailbox/inbox-names.js';
import type { Receipt } from '../sync/records/receipt.js';
import { claims, deliveries, ordinal } from '../sync/records/tables.js';
import { versionOf } from '../sync/review/waiting-files.js';
import { Archive, destinationOf, hashAt, type ReadFile } from './archive.js';
import { earlierAttempts, isHopeless, type NotedFile } from './attempts.js';
import type { DaemonContext } from './context.js';
import { type Arrival, Inbox, type InboxFile } from './inbox.js';
import { joinLayers } from './loan-layers.js';
import { logDelivery } from './log-delivery.js';
import { Waiting } from './waiting.js';

interface Received {
  readonly receipt: Receipt;
  /** With their hashes, if they were read. */
  readonly files: readonly ReadFile[];
}

/** The code of a system error that concerns one of the arrival's own files. */
function ownFault(cause: unknown, { files }: Arrival): string | undefined {
  const { code, path } = cause as NodeJS.ErrnoException;
  return files.some((file) => file.path === path) ? code : undefined;
}

/** Whether a failure is the disk's or the store's, and may pass, rather than a lasting one of this file. */
function isTemporary(cause: unknown, arrival: Arrival): boolean {
  if (['EACCES', 'EPERM', 'EBUSY'].includes(ownFault(cause, arrival) ?? '')) return false;
  return /^(system-error|folder-missing|store-)/.test(asGeodeltaError(cause).problems[0]?.code ?? '');
}

/** Takes the files in one partner's inbox: delivers each, and moves it to `archive` or `rejected`. */
export class Intake {
  readonly waiting: Waiting;
  private readonly inbox: Inbox;
  private readonly archive: Archive;
  private stopped = false;

  constructor(
    private readonly daemon: DaemonContext,
    private readonly partner: string,
  ) {
    const { home } = daemon.context;
    this.archive = new Archive(home, partner);
    this.waiting = new Waiting(daemon, partner);
    this.inbox = new Inbox(home.box(partner, 'inbox'), {
      isReady: (arrival) => this.isReady(arrival),
      renamed: (file, failure) => this.renamed(file, failure),
    });
  }

  /** No further file is begun. */
  stop(): void {
    this.stopped = true;
  }

  /** Takes what is due. Tells `lookAgain` in how many milliseconds more may be. */
  async takeFiles(lookAgain: (milliseconds: number) => void): Promise<void> {
    const { daemon, partner, waiting } = this;
    waiting.beginRound();
    await this.archive.resume((cause) => daemon.trouble(cause, { partner }));
    const look = await this.inbox.look(daemon.context.config.daemon);
    const { all, incomplete, wait } = look;
    lookAgain(wait);
    await this.archive.claims.prepare(all.map(({ name }) => name));
    for (const { files } of incomplete) waiting.holdUp(files, warning('file-waits.incomplete', {}));
    const { due, later } = await joinLayers(look, (arrival) => this.loanOf(arrival));
    if (later && incomplete.some(({ name }) => name === later.awaited))
      for (const { files } of later.arrivals)
        waiting.holdUp(files, warning('file-waits.layer', { file: later.awaited }));
    // After a temporary failure the later files wait. Applied first, they would be undone by its older values.
    let blocker: string | undefined;
    for (const arrival of this.inOrder(due)) {
      if (this.stopped) return;
      if (await waiting.forSequence(arrival.name)) continue;
      if (blocker !== undefined) waiting.holdUp(arrival.files, warning('file-waits.behind', { file: blocker }));
      else if (!(await this.tryToTake(arrival))) blocker = arrival.name;
    }
    await waiting.announce();
  }

  private noted({ name, files }: Arrival): NotedFile {
    return {
      partner: this.partner,
      file: name,
      version: files.map(({ stats }) => versionOf(stats)).join(),
      notePath: join(this.daemon.context.home.local, 'attempts', noteName(`${this.partner}\0${name}`)),
    };
  }

  private async isReady(arrival: Arrival): Promise<boolean | undefined> {
    const { attempts, context } = this.daemon;
    const noted = this.noted(arrival);
    if (isHopeless(earlierAttempts(noted))) return true;
    return attempts.reading(noted, () => isReady(arrival.path, context.config.limits)).catch(() => undefined);
  }

  /** A file that cannot be read belongs to no loan. Its delivery will say why. */
  private async loanOf(arrival: Arrival): Promise<string | undefined> {
    const noted = this.noted(arrival);
    if (arrival.files.some(({ stats }) => !stats.isFile()) || earlierAttempts(noted).unfinished > 0) return undefined;
    return this.daemon.attempts.reading(noted, () => loanOfLayer(arrival.path)).catch(() => undefined);
  }

  private renamed(file: InboxFile, failure: unknown): void {
    const about = { partner: this.partner, file: file.name };
    if (failure) this.failed([file], failure);
    else this.daemon.log.warn(about, 'the name of the file was not UTF-8, and has been read as windows-1250');
  }

  private failed(files: readonly InboxFile[], cause: unknown): void {
    this.daemon.trouble(cause, { partner: this.partner, file: files[0]?.name });
    this.waiting.holdUp(files, warning('file-waits.failed', { cause: asGeodeltaError(cause).message }));
  }

  /** Numbered files take each other's places, so that they stand in the order of their numbers. */
  private inOrder(arrivals: readonly Arrival[]): Arrival[] {
    const sequence = this.daemon.context.config.partners.get(this.partner)?.sequence;
    const numberOf = ({ name }: Arrival): number => sequenceNumber(sequence, name) ?? -1;
    const numbered = arrivals.filter((arrival) => numberOf(arrival) >= 0).sort((a, b) => numberOf(a) - numberOf(b));
    return arrivals.map((arrival) => (numberOf(arrival) >= 0 ? (numbered.shift() as Arrival) : arrival));
  }

  /** False after a temporary failure. */
  private async tryToTake(arrival: Arrival): Promise<boolean> {
    try {
      if (!(await this.takeAcknowledgement(arrival))) await this.takeDelivery(arrival);
      return true;
    } catch (cause) {
      if (isUnavailable(cause)) throw cause;
      const fault = ownFault(cause, arrival);
      // Another daemon has dealt with it, or its sender has taken it back.
      if (fault === 'ENOENT') return true;
      if (fault === 'EACCES') this.waiting.tellPartner(arrival.name, warning('file-waits.unreadable', {}));
      this.failed(arrival.files, cause);
      return !isTemporary(cause, arrival);
    }
  }

  /** False where the file is no acknowledgement of a feed file that was sent. */
  private async takeAcknowledgement(arrival: Arrival): Promise<boolean> {
    const { daemon, partner } = this;
    const number = Number(ACKNOWLEDGEMENT.exec(arrival.name)?.[1]);
    const done =
      number &&
      (await acknowledge(daemon.context, partner, number).catch((cause: unknown) => {
        if (!(cause instanceof GeodeltaError) || cause.category !== 'usage') throw cause;
      }));
    if (!done) return false;
    await this.archive.move(arrival.files, 'archive', number);
    daemon.log.info({ partner, ...done }, 'feed acknowledged');
    return true;
  }

  private async refuse({ name, files }: Arrival, request: DeliveryRequest, problem: Problem): Promise<Received> {
    return { receipt: await turnAway(this.daemon.context, name, request, problem), files };
  }

  /** Rejects a file unread, because reading it has ended the daemon too often. */
  private async setAside(arrival: Arrival, request: DeliveryRequest, times: number): Promise<Received> {
    const { daemon, partner } = this;
    const { name: file, files } = arrival;
    // The last attempt may have got as far as its commit, and then its receipt stands.
    const receipt = await daemon.context.store.read(async (reader) => {
      const [claimed] = await claims.list(reader, { prefix: request.claim, limit: 1 });
      return claimed && deliveries.get(reader, ordinal(claimed[1]));
    });
    if (receipt) return { receipt, files };
    const problem = error('set-aside', { times }, { file });
    daemon.trouble(new GeodeltaError('refused', [problem]), { partner, file, alarm: true });
    return this.refuse(arrival, request, problem);
  }

  private async read(arrival: Arrival, request: DeliveryRequest): Promise<Received> {
    const { name, path, stats, files } = arrival;
    const siblings = new Map(files.map((file) => [basename(file.name), file.stats]));
    const source = await deliverySource(path, { name, expected: stats, siblings }).catch((cause: unknown) => {
      if (cause instanceof GeodeltaError && cause.category === 'refused') return cause;
      throw cause;
    });
    if (source instanceof GeodeltaError) return this.refuse(arrival, request, source.problems[0] as Problem);
    // A receipt has the hash of a set as a whole, but the archive checks each of its files.
    const hashes = files.length > 1 ? await Promise.all(files.map((file) => hashAt(file.path))) : undefined;
    const receipt = await deliver(this.daemon.context, source, request);
    return { receipt, files: files.map((file, i) => ({ ...file, hash: hashes?.[i] ?? receipt.hash })) };
  }

  private async receive(arrival: Arrival, noted: NotedFile): Promise<Received> {
    const { daemon, partner } = this;
    const { name, files } = arrival;
    const claim = `${partner}\0${name}\0${noted.version} ${this.archive.claims.tokenFor(name)}`;
    const keepOpen = isInterim(name);
    const request = { mode: 'import', from: partner, keepOpen, claim } as const;
    const special = files.find((file) => !file.stats.isFile());
    if (special) return this.refuse(arrival, request, error('not-a-file', {}, { file: special.name }));
    const earlier = earlierAttempts(noted);
    if (isHopeless(earlier)) return this.setAside(arrival, request, earlier.unfinished);
    if (earlier.unfinished > 0)
      daemon.log.warn({ partner, file: name }, 'the daemon ended while it read this file, which is now tried alone');
    return daemon.attempts.reading(noted, () => this.read(arrival, request));
  }

  private async takeDelivery(arrival: Arrival): Promise<void> {
    const { daemon, partner } = this;
    const noted = this.noted(arrival);
    const { receipt, files } = await this.receive(arrival, noted);
    daemon.changed();
    const movedTo = await this.archive
      .move(files, destinationOf(receipt.outcome), receipt.delivery ?? 0)
      .catch((cause: unknown) => this.failed(arrival.files, cause));
    if (movedTo) {
      this.inbox.forget(arrival);
      writeNote(noted.notePath, undefined);
    }
    logDelivery(daemon.log, { partner, file: arrival.name, movedTo }, receipt);
  }
}
