import type { Stats } from 'node:fs';
import { lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../sync/config/config.js';
import { isReady } from '../sync/io/readiness.js';
import { ACKNOWLEDGEMENT, PASSING } from '../sync/mailbox/inbox-names.js';

export interface Arrival {
  readonly name: string;
  readonly path: string;
  readonly stats: Stats;
  /** Changes whenever the file does. */
  readonly identity: string;
}

interface Sighting {
  readonly identity: string;
  /** When it was first seen as it is now. */
  readonly since: number;
  readonly growing: boolean;
  ready?: boolean;
}

/** Names an arrival in the same way on every machine. On a share, inode numbers and the precision of times differ. */
export function claimOf({ name, stats }: Arrival): string {
  return `${name}\0${stats.size} ${Math.floor(stats.mtimeMs)} ${Math.floor(stats.ctimeMs)}`;
}

/** A file that is gone or barred is passed over. Any other failure would let later files overtake this one. */
function passOver(cause: NodeJS.ErrnoException): undefined {
  if (!['ENOENT', 'EACCES', 'EPERM', 'EBUSY'].includes(cause.code ?? '')) throw cause;
}

/** Knows which files of one inbox are complete. An event is only a hint to look, because events can be missed. */
export class Inbox {
  private sightings = new Map<string, Sighting>();

  constructor(private readonly folder: string) {}

  private async list(): Promise<Arrival[]> {
    const arrivals: Arrival[] = [];
    for (const name of await readdir(this.folder)) {
      const path = join(this.folder, name);
      const stats = PASSING.test(name) ? undefined : await lstat(path).catch(passOver);
      if (!stats || stats.isDirectory()) continue;
      arrivals.push({ name, path, stats, identity: `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` });
    }
    return arrivals.sort(
      (a, b) => a.stats.mtimeMs - b.stats.mtimeMs || a.name.localeCompare(b.name, 'en', { numeric: true }),
    );
  }

  /** The files to take now, oldest first; and in how many milliseconds another may be, if nothing else happens. */
  async look({ daemon: { settle, incomplete }, limits }: Config): Promise<{ due: Arrival[]; wait: number }> {
    const arrivals = await this.list();
    const now = Date.now();
    const earlier = this.sightings;
    this.sightings = new Map();
    const due: Arrival[] = [];
    let wait = Infinity;
    let settling = false;
    for (const arrival of arrivals) {
      const known = earlier.get(arrival.name);
      const sighting: Sighting =
        known?.identity === arrival.identity
          ? known
          : { identity: arrival.identity, since: now, growing: known !== undefined };
      this.sightings.set(arrival.name, sighting);
      const age = now - sighting.since;
      // Files are taken in order, so one that has just come holds back those behind it. One still growing does not.
      settling ||= age < settle && !sighting.growing;
      if (settling || age < settle) {
        wait = Math.min(wait, age < settle ? settle - age : settle);
        continue;
      }
      // A file that cannot even be opened is left to the delivery, which reports why.
      sighting.ready ??=
        !arrival.stats.isFile() ||
        ACKNOWLEDGEMENT.test(arrival.name) ||
        (await isReady(arrival.path, limits).catch(() => undefined));
      if (sighting.ready !== false || age >= incomplete) due.push(arrival);
      else wait = Math.min(wait, incomplete - age);
    }
    return { due, wait };
  }
}
