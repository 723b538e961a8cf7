import { constants, existsSync } from 'node:fs';
import { access, mkdir, readdir, readFile, realpath, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { failure, GeodeltaError } from '../../model/problem.js';
import { type Database, openDatabase, scanRange } from './database.js';
import { ordinal, SPACE } from './keys.js';
import { emptyLedger, type Ledger } from './ledger.js';
import { systemFault } from './system-faults.js';
import { rollBack } from './undo.js';

/**
 * Format 2 has more kinds of records about partners, and more forms of shapes in a row. Those of format 1 are still
 * read, so the upgrade only raises the number, which keeps an older release from misreading the new ones.
 */
export const FORMAT_VERSION = 2;
const MARKERS_KEPT = 1000;

/**
 * The stores that this process has open, by real path. A second open must be refused here, before LevelDB sees it.
 * LevelDB would not recognise another spelling of the path, and when it does refuse, it closes the lock file, which on
 * POSIX also releases the first opener's lock.
 */
const opened = new Set<string>();

async function readNumber(file: string): Promise<number | undefined> {
  try {
    return Number(await readFile(file, 'utf8'));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw cause;
  }
}

/**
 * Records the number of committed batches in a file outside LevelDB, so that lost commits are noticed at the next open.
 * A number that is too low does no harm, so the file is not synced and a failure is ignored.
 */
export async function noteCommitted(folder: string, ledger: Ledger): Promise<void> {
  await writeFile(join(folder, 'COMMITTED'), `${ordinal(ledger.batches)}\n`).catch(() => {});
}

/**
 * Opening LevelDB writes to it, so it fails on a full disk. Do not report that as damage, or the user would restore an
 * older backup for nothing.
 */
function doesNotOpen(folder: string, cause: Error): GeodeltaError {
  const key = /no space left|not enough space|quota exceeded/i.test(cause.message)
    ? 'store-failed.open'
    : 'store-damaged.open';
  return systemFault(cause, folder) ?? failure(key, { cause: cause.message }, { file: folder });
}

/**
 * Fails if a log file is unreadable, as after a command that was run by root. LevelDB would skip the log and then
 * delete it, losing its commits.
 */
async function checkLogsReadable(folder: string): Promise<void> {
  const names = existsSync(folder) ? await readdir(folder) : [];
  for (const name of names.filter((one) => one.endsWith('.log'))) {
    await access(join(folder, name), constants.R_OK).catch((cause: NodeJS.ErrnoException) => {
      // The process that holds the store may have just removed it.
      if (cause.code !== 'ENOENT') throw cause;
    });
  }
}

async function openLocked(folder: string, create: boolean): Promise<Database> {
  const busy = (): Error => failure('store-busy', {}, { file: folder });
  const path = await realpath(folder);
  if (opened.has(path)) throw busy();
  opened.add(path);
  try {
    await checkLogsReadable(join(path, 'level'));
    const database = await openDatabase(join(path, 'level'), create);
    database.once('closed', () => opened.delete(path));
    return database;
  } catch (cause) {
    opened.delete(path);
    const reason = ((cause as Error).cause ?? cause) as NodeJS.ErrnoException;
    if (reason.code === 'LEVEL_LOCKED') throw busy();
    throw doesNotOpen(folder, reason);
  }
}

async function audit(folder: string, database: Database): Promise<Ledger> {
  const text = await database.get(SPACE.ledger);
  const ledger = text === undefined ? emptyLedger() : (JSON.parse(text) as Ledger);
  const markers: string[] = [];
  for await (const pairs of scanRange(database, { prefix: SPACE.marker })) markers.push(...pairs.map(([key]) => key));
  const committed = (await readNumber(join(folder, 'COMMITTED'))) ?? 0;
  if (committed > ledger.batches || markers.length !== ledger.batches - ledger.checked) {
    throw failure('store-damaged.lost-commits', {}, { file: folder });
  }
  if (markers.length > MARKERS_KEPT) {
    ledger.checked = ledger.batches;
    const batch = database.batch().put(SPACE.ledger, JSON.stringify(ledger));
    for (const key of markers) batch.del(key);
    await batch.write({ sync: true });
  }
  return ledger;
}

/** Opens or creates a store's folder, and rolls back a write that a crash interrupted. */
export async function openFolder(folder: string): Promise<{ database: Database; ledger: Ledger }> {
  // The format version is in a file of its own, so that it can be checked first: opening LevelDB already rewrites its
  // files.
  const formatFile = join(folder, 'FORMAT');
  const version = await readNumber(formatFile);
  if (version !== undefined && version !== 1 && version !== FORMAT_VERSION) {
    throw version > FORMAT_VERSION
      ? failure(
          'store-too-new.level',
          { version },
          {
            file: folder,
          },
        )
      : failure('store-damaged.format-file', {}, { file: formatFile });
  }
  await mkdir(folder, { recursive: true });
  const database = await openLocked(folder, version === undefined);
  try {
    if (version !== FORMAT_VERSION) {
      await writeFile(`${formatFile}.tmp`, `${FORMAT_VERSION}\n`, { flush: true });
      await rename(`${formatFile}.tmp`, formatFile);
    }
    await rollBack(database);
    return { database, ledger: await audit(folder, database) };
  } catch (cause) {
    await database.close();
    if (cause instanceof GeodeltaError) throw cause;
    throw doesNotOpen(folder, cause as Error);
  }
}
