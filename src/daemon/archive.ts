import { randomUUID } from 'node:crypto';
import { existsSync, type Stats } from 'node:fs';
import { cp, lstat, mkdir, readdir, readFile, rename, rm, utimes } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { syncFolder, writeAtomically, writeSynced } from '../sync/base/atomic-files.js';
import { unlessMissing } from '../sync/base/errors.js';
import type { Home } from '../sync/base/home.js';
import { fileSource, hashOf } from '../sync/io/source.js';
import type { Receipt } from '../sync/records/receipt.js';
import { versionOf } from '../sync/review/waiting-files.js';
import { Claims } from './claims.js';
import { freeName, freeNames } from './free-name.js';

/*
 * A partner may replace a file at any moment, and a move to another file system takes several steps. So the file is
 * first put aside under a hidden name in its inbox, and only then compared with the one that was read. A note
 * lets the next daemon finish what a crash interrupts.
 */

export type Destination = 'archive' | 'rejected';

export const destinationOf = (outcome: Receipt['outcome']): Destination =>
  outcome === 'refused' ? 'rejected' : 'archive';

/** A file as it was when it was read. */
export interface ReadFile {
  readonly name: string;
  readonly stats: Stats;
  readonly hash?: string;
}

interface Member {
  readonly name: string;
  /** Its name in the destination. */
  readonly as: string;
  /** The size and time of the file that was read. A rename changes neither. */
  readonly identity: string;
  /** Absent or empty where the content was not read. */
  readonly hash?: string;
}

interface Note extends Member {
  readonly box: Destination;
  readonly delivery: number;
  readonly companions?: readonly Member[];
}

export const hashAt = async (path: string): Promise<string> => hashOf(await fileSource(path));

/** Size and time are not enough: a copying program may overwrite a file, and set its old time again. */
async function wasRead(path: string, stats: Stats, { identity, hash }: Member): Promise<boolean> {
  return versionOf(stats) === identity && (!hash || !stats.isFile() || (await hashAt(path)) === hash);
}

/** Safe to interrupt and repeat. `from` has a hidden name of its own, which the copy keeps until it is whole. */
async function move(from: string, stats: Stats, to: string): Promise<void> {
  try {
    return await rename(from, to);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EXDEV') throw cause;
  }
  const copy = join(dirname(to), basename(from));
  if (stats.isFile()) {
    await writeSynced(copy, (await fileSource(from, { expected: stats })).chunks());
    await utimes(copy, stats.atime, stats.mtime);
    await rename(copy, to);
  } else if (stats.isSymbolicLink()) await cp(from, to, { verbatimSymlinks: true });
  await syncFolder(dirname(to));
  await rm(from);
}

const prefixOf = (delivery: number): string => String(delivery).padStart(6, '0');

/** Moves the files that have been dealt with out of one partner's inbox. */
export class Archive {
  readonly claims: Claims;
  private readonly notes: string;
  private readonly inbox: string;

  constructor(
    private readonly home: Home,
    private readonly partner: string,
  ) {
    this.notes = home.archiveNotes(partner);
    this.claims = new Claims(home.claims(partner));
    this.inbox = home.box(partner, 'inbox');
  }

  /**
   * Moves a main file and its companions, and returns where the main file went. They keep their names if all of those
   * are free, and otherwise get one prefix. A file that has been replaced since it was read stays in the inbox.
   */
  async move(files: readonly ReadFile[], box: Destination, delivery: number): Promise<string | undefined> {
    const id = randomUUID();
    const names = files.map(({ name }) => basename(name));
    const targets = freeNames(this.home.box(this.partner, box), names, prefixOf(delivery));
    const [main, ...companions] = files.map(
      ({ name, stats, hash }, i): Member => ({ name, as: targets[i] as string, identity: versionOf(stats), hash }),
    );
    const note: Note = { ...(main as Member), box, delivery, companions };
    await mkdir(this.notes, { recursive: true });
    await writeAtomically(join(this.notes, id), [Buffer.from(JSON.stringify(note))]);
    await syncFolder(this.notes);
    await this.putAside(id, note);
    return this.finish(id, note);
  }

  /** Moves a file that came by another way than the inbox to where one from the inbox would go. */
  async keep(path: string, box: Destination, delivery: number): Promise<string> {
    const hidden = join(dirname(path), `.shelving-${randomUUID()}.tmp`);
    await rename(path, hidden);
    const target = this.freePath(box, basename(path), delivery);
    await move(hidden, await lstat(hidden), target);
    return target;
  }

  /** Finishes the moves that a crash or a failure has interrupted. */
  async resume(onTrouble: (cause: unknown) => void): Promise<void> {
    for (const id of (await readdir(this.notes).catch(unlessMissing)) ?? []) {
      const path = join(this.notes, id);
      try {
        if (id.startsWith('.')) await rm(path, { force: true });
        else await this.finish(id, JSON.parse(await readFile(path, 'utf8')) as Note);
      } catch (cause) {
        // A note that is gone has been finished by another daemon.
        if (existsSync(path)) onTrouble(cause);
      }
    }
  }

  private aside(id: string): string {
    return join(this.inbox, `.shelving-${id}.tmp`);
  }

  /** The inbox, or its subfolder for interim returns while that exists. */
  private folderOf({ name }: Member): string {
    const folder = join(this.inbox, dirname(name));
    return existsSync(folder) ? folder : this.inbox;
  }

  private freePath(box: Destination, name: string, delivery: number): string {
    return freeName(this.home.box(this.partner, box), name, prefixOf(delivery));
  }

  private async putAside(id: string, { name, identity }: Member): Promise<void> {
    const path = join(this.inbox, name);
    const now = await lstat(path).catch(unlessMissing);
    if (now && versionOf(now) === identity) await rename(path, this.aside(id)).catch(unlessMissing);
  }

  /** Whether a file has left its place in the inbox, to be put aside or for its destination. */
  private hasLeft(id: string, { as }: Member, { box }: Note): boolean {
    return existsSync(this.aside(id)) || existsSync(join(this.home.box(this.partner, box), as));
  }

  /** Until the main file has left, nothing has happened, and the set is taken again under its old claim. */
  private async finish(id: string, note: Note): Promise<string | undefined> {
    const begun = this.hasLeft(id, note, note);
    for (const [i, companion] of (begun ? (note.companions ?? []) : []).entries()) {
      if (!this.hasLeft(`${id}-${i}`, companion, note)) await this.putAside(`${id}-${i}`, companion);
      await this.moveOn(`${id}-${i}`, companion, note);
    }
    const target = await this.moveOn(id, note, note);
    if (begun || target) await this.claims.release(note.name);
    await rm(join(this.notes, id), { force: true });
    return target;
  }

  /** Moves a file that was put aside to its destination, or back if it is not the one that was read. */
  private async moveOn(id: string, member: Member, { box, delivery }: Note): Promise<string | undefined> {
    const aside = this.aside(id);
    const stats = await lstat(aside).catch(unlessMissing);
    if (!stats) return undefined;
    let target: string | undefined;
    if (await wasRead(aside, stats, member)) {
      target = join(this.home.box(this.partner, box), member.as);
      const there = await lstat(target).catch(unlessMissing);
      // What stands there is the copy of an earlier try, or a later file that found the name free.
      if (there?.isFile() && stats.isFile() && (await hashAt(aside)) === (await hashAt(target))) await rm(aside);
      else {
        if (there) target = this.freePath(box, basename(member.name), delivery);
        await move(aside, stats, target);
      }
    } else await rename(aside, freeName(this.folderOf(member), basename(member.name), 'again'));
    for (const folder of new Set([this.inbox, this.folderOf(member)])) await syncFolder(folder);
    return target;
  }
}
