import type { Stats } from 'node:fs';
import { lstat, rename } from 'node:fs/promises';
import { basename, dirname, join, posix } from 'node:path';
import type { DaemonSettings } from '../sync/config/config.js';
import { groupFiles } from '../sync/io/companions.js';
import {
  ACKNOWLEDGEMENT,
  type InboxEntry,
  inboxEntries,
  isCompanionName,
  isPassing,
} from '../sync/mailbox/inbox-names.js';
import { freeName } from './free-name.js';

export interface InboxFile {
  readonly name: string;
  readonly path: string;
  readonly stats: Stats;
}

/** What becomes one delivery. Its name, path and stats are those of the main file. */
export interface Arrival extends InboxFile {
  /** The main file, then its companions. */
  readonly files: readonly InboxFile[];
}

export interface Look {
  readonly all: readonly Arrival[];
  /** Those to take now, oldest first. */
  readonly due: readonly Arrival[];
  /** Those that have stopped changing, but lack their ending or a file of their set. */
  readonly incomplete: readonly Arrival[];
  /** In how many milliseconds another may be due, if nothing else happens. */
  readonly wait: number;
}

interface Sighting {
  /** Changes whenever one of the files does. */
  readonly identity: string;
  /** When it was first seen as it is now. */
  readonly since: number;
  readonly growing: boolean;
  ready?: boolean;
}

export interface InboxHooks {
  /** Judges by the content. Undefined: the file cannot be read, which is left to the delivery to report. */
  isReady(arrival: Arrival): Promise<boolean | undefined>;
  /** A file whose name was not UTF-8 has been given this name, or has failed to get it. */
  renamed(file: InboxFile, failure?: unknown): void;
}

/** A file that is gone or barred is passed over. Any other failure would let later files overtake this one. */
function passOver(cause: NodeJS.ErrnoException): undefined {
  if (!['ENOENT', 'EACCES', 'EPERM', 'EBUSY'].includes(cause.code ?? '')) throw cause;
}

const identityOf = ({ files }: Arrival): string =>
  files.map(({ stats }) => `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`).join();

/** Knows which files of one inbox are complete. An event is only a hint to look, because events can be missed. */
export class Inbox {
  private sightings = new Map<string, Sighting>();

  constructor(
    private readonly folder: string,
    private readonly hooks: InboxHooks,
  ) {}

  /** Gives the file the same name in UTF-8. A program that is still writing it keeps its handle, and goes on. */
  private async renameToUtf8({ name, path }: InboxEntry, stats: Stats): Promise<InboxFile | undefined> {
    const target = freeName(join(this.folder, dirname(name)), basename(name), 'again');
    const file = { name: posix.join(dirname(name), basename(target)), path: target, stats };
    try {
      await rename(path, target);
      this.hooks.renamed(file);
      return { ...file, stats: await lstat(target) };
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') this.hooks.renamed(file, cause);
      return undefined;
    }
  }

  private async list(): Promise<Arrival[]> {
    const files: InboxFile[] = [];
    for (const entry of await inboxEntries(this.folder)) {
      const { name, path } = entry;
      const stats = isPassing(name) ? undefined : await lstat(path).catch(passOver);
      if (!stats || stats.isDirectory()) continue;
      const file = typeof path === 'string' ? { name, path, stats } : await this.renameToUtf8(entry, stats);
      if (file) files.push(file);
    }
    files.sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs || a.name.localeCompare(b.name, 'en', { numeric: true }));
    return groupFiles(files).map(({ main, companions }) => ({ ...main, files: [main, ...companions.values()] }));
  }

  private async isReady(arrival: Arrival): Promise<boolean | undefined> {
    if (arrival.files.some(({ stats }) => !stats.isFile()) || ACKNOWLEDGEMENT.test(arrival.name)) return true;
    // The files of a set come in any order, so a companion may be here before its main file.
    return !isCompanionName(arrival.name) && this.hooks.isReady(arrival);
  }

  /** The next file of this name is a new one, even if it looks the same. */
  forget({ name }: Arrival): void {
    this.sightings.delete(name);
  }

  async look({ settle, incomplete: patience }: DaemonSettings): Promise<Look> {
    const all = await this.list();
    const now = Date.now();
    const earlier = this.sightings;
    this.sightings = new Map();
    const due: Arrival[] = [];
    const incomplete: Arrival[] = [];
    let wait = Infinity;
    let settling = false;
    for (const arrival of all) {
      const known = earlier.get(arrival.name);
      const identity = identityOf(arrival);
      const sighting: Sighting =
        known?.identity === identity ? known : { identity, since: now, growing: known !== undefined };
      this.sightings.set(arrival.name, sighting);
      const age = now - sighting.since;
      // Files are taken in order, so one that has just come holds back those behind it. One still growing does not.
      settling ||= age < settle && !sighting.growing;
      if (settling || age < settle) {
        wait = Math.min(wait, age < settle ? settle - age : settle);
        continue;
      }
      sighting.ready ??= await this.isReady(arrival);
      if (sighting.ready !== false || age >= patience) due.push(arrival);
      else {
        incomplete.push(arrival);
        wait = Math.min(wait, patience - age);
      }
    }
    return { all, due, incomplete, wait };
  }
}
