import { randomUUID } from 'node:crypto';
import { existsSync, type Stats } from 'node:fs';
import { cp, lstat, mkdir, readdir, readFile, rename, rm, utimes } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { syncFolder, writeAtomically, writeSynced } from '../sync/base/atomic-files.js';
import type { Home } from '../sync/base/home.js';
import { fileSource, hashOf } from '../sync/io/source.js';

/*
 * A partner may replace a file at any moment, and a move to another file system takes several steps. So the file is
 * first put aside under a hidden name in its inbox, and only then compared with the one that was read. A note
 * lets the next daemon finish what a crash interrupts.
 */

interface Note {
  readonly name: string;
  readonly box: 'archive' | 'rejected';
  /** Its name there. */
  readonly as: string;
  readonly delivery: number;
  /** Of the file that was read. A rename changes none of it. */
  readonly identity: string;
  /** Absent or empty where the content was not read. */
  readonly hash?: string;
}

/** Each machine may see its own inode numbers on a share, and its own precision of times. */
const identityOf = ({ size, mtimeMs }: Stats): string => `${size} ${Math.floor(mtimeMs)}`;

function unlessMissing(cause: NodeJS.ErrnoException): undefined {
  if (cause.code !== 'ENOENT') throw cause;
}

function freeName(folder: string, name: string, prefix: string): string {
  if (!existsSync(join(folder, name))) return join(folder, name);
  for (let n = 0; ; n++) {
    const path = join(folder, `${prefix}${n ? `.${n}` : ''}-${[...name].slice(-100).join('')}`);
    if (!existsSync(path)) return path;
  }
}

const hashAt = async (path: string): Promise<string> => hashOf(await fileSource(path));

/** Size and time are not enough: a copying program may overwrite a file, and set its old time again. */
async function wasRead(path: string, stats: Stats, { identity, hash }: Note): Promise<boolean> {
  return identityOf(stats) === identity && (!hash || !stats.isFile() || (await hashAt(path)) === hash);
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

/** Moves the files that have been dealt with out of one partner's inbox. */
export class Archive {
  private readonly notes: string;
  private readonly inbox: string;

  constructor(
    private readonly home: Home,
    private readonly partner: string,
  ) {
    this.notes = home.archiveNotes(partner);
    this.inbox = home.box(partner, 'inbox');
  }

  /**
   * Returns where the file went: under its own name where that is free. A file that has taken its place since `seen`
   * has not been dealt with, and stays.
   */
  async move(
    name: string,
    seen: Stats,
    box: Note['box'],
    delivery: number,
    hash?: string,
  ): Promise<string | undefined> {
    const id = randomUUID();
    const as = basename(this.place(box, name, delivery));
    const note: Note = { name, box, as, delivery, identity: identityOf(seen), hash };
    await mkdir(this.notes, { recursive: true });
    await writeAtomically(join(this.notes, id), [Buffer.from(JSON.stringify(note))]);
    await syncFolder(this.notes);
    const path = join(this.inbox, name);
    const now = await lstat(path).catch(unlessMissing);
    if (now && identityOf(now) === note.identity) await rename(path, this.aside(id)).catch(unlessMissing);
    return this.finish(id, note);
  }

  /** Moves a file that came by another way than the inbox to where one from the inbox would go. */
  async keep(path: string, box: Note['box'], delivery: number): Promise<string> {
    const hidden = join(dirname(path), `.shelving-${randomUUID()}.tmp`);
    await rename(path, hidden);
    const target = this.place(box, basename(path), delivery);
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

  private place(box: Note['box'], name: string, delivery: number): string {
    return freeName(this.home.box(this.partner, box), name, String(delivery).padStart(6, '0'));
  }

  private async finish(id: string, note: Note): Promise<string | undefined> {
    const { name, box, as, delivery } = note;
    const aside = this.aside(id);
    const stats = await lstat(aside).catch(unlessMissing);
    let target: string | undefined;
    if (stats && !(await wasRead(aside, stats, note))) await rename(aside, freeName(this.inbox, name, 'again'));
    else if (stats) {
      target = join(this.home.box(this.partner, box), as);
      const there = await lstat(target).catch(unlessMissing);
      // What stands there is the copy of an earlier try, or a later file that found the name free.
      if (there?.isFile() && stats.isFile() && (await hashAt(aside)) === (await hashAt(target))) await rm(aside);
      else {
        if (there) target = this.place(box, name, delivery);
        await move(aside, stats, target);
      }
    }
    if (stats) await syncFolder(this.inbox);
    await rm(join(this.notes, id), { force: true });
    return target;
  }
}
