import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { failure, misuse, refused } from '../../model/problem.js';
import type { Draft, Revision, StoreReader, StoreWriter, Version } from '../../store/store.js';
import { writeAtomically } from '../base/atomic-files.js';
import { TEMPLATE } from '../base/home.js';
import { withoutStore } from '../config/parse.js';
import { readText } from '../io/read-text.js';
import { fileSource } from '../io/source.js';
import { upkeep } from '../lifecycle/with-write.js';
import { pickedUpTo } from '../mailbox/pickup.js';
import type { HubContext } from '../records/context.js';
import type { PartnerRecord } from '../records/partner.js';
import { Table } from '../records/table.js';
import { claims, outgoing, partners } from '../records/tables.js';

/**
 * A backup contains the store's records as they are, so this rises with the store's format. Older backups are still
 * read.
 */
const VERSION = 2;

export interface BackupSummary {
  readonly file: string;
  readonly revision: number;
  readonly features: number;
}

type Row =
  | { geodelta: 'backup'; version: number; time: string; config: string }
  | { versions: Draft[] }
  | { seal: Revision }
  | { table: string; records: [string, unknown][] }
  | { end: { revision: number; features: number } };

/** These tables describe files in this home's folders, so a backup leaves them out. */
const LOCAL_TABLES = [outgoing.name, claims.name];

async function* rows(context: HubContext, reader: StoreReader): AsyncIterable<Row> {
  // Leave out the `store` setting: it is specific to this machine, and may include a password.
  const config = withoutStore(await readText(context.home.config));
  yield { geodelta: 'backup', version: VERSION, time: context.now().toISOString(), config };
  for (let revision = 1; revision <= reader.head; revision++) {
    for await (const refs of reader.touched(revision, revision)) {
      const versions = await reader.at(refs.map((ref) => ({ ...ref, revision })));
      if (versions.some((version) => version?.revision !== revision))
        throw failure('store-damaged.backup', { revision });
      yield {
        versions: (versions as Version[]).map(({ kind, id, feature, uses, derived }) => ({
          kind,
          id,
          feature,
          uses,
          derived,
        })),
      };
    }
    yield { seal: (await reader.revisions([revision]))[0] as Revision };
  }
  for (const table of Table.names.filter((name) => name !== partners.name && !LOCAL_TABLES.includes(name))) {
    for await (const records of reader.scanRecords(table)) yield { table, records };
  }
  for (const [name, record] of await partners.list(reader)) {
    const confirmsByPickup = context.config.partners.get(name)?.delivers === 'changes';
    const confirmed = confirmsByPickup ? await pickedUpTo(context.home, reader, name, record) : record.confirmed;
    yield {
      table: partners.name,
      records: [[name, { ...record, confirmed, unsure: record.sent } satisfies PartnerRecord]],
    };
  }
  yield { end: { revision: reader.head, features: reader.size } };
}

/** Writes a consistent snapshot as gzipped JSON Lines, which any kind of store can restore. Does not block writers. */
export function backup(context: HubContext, file: string): Promise<BackupSummary> {
  return context.store.read(async (reader) => {
    const lines = Readable.from(rows(context, reader), { highWaterMark: 1 }).map((row) => `${JSON.stringify(row)}\n`);
    const gzip = createGzip({ level: 3 });
    lines.on('error', (cause) => gzip.destroy(cause)).pipe(gzip);
    await writeAtomically(file, gzip).finally(() => lines.destroy());
    return { file, revision: reader.head, features: reader.size };
  });
}

async function* readRows(file: string): AsyncIterable<Row> {
  const packed = createReadStream(file);
  const input = createGunzip();
  packed.on('error', (cause) => input.destroy(cause)).pipe(input);
  try {
    for await (const line of createInterface({ input })) yield JSON.parse(line) as Row;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).syscall) throw cause;
    throw refused('bad-backup.unreadable', { cause: (cause as Error).message }, { file });
  } finally {
    packed.destroy();
  }
}

/** Loads a backup into the store, and returns the text of its configuration. */
async function load(writer: StoreWriter, file: string): Promise<string> {
  let config: string | undefined;
  let whole = false;
  for await (const row of readRows(file)) {
    if (config === undefined) {
      if (!(row instanceof Object && 'geodelta' in row) || row.geodelta !== 'backup')
        throw refused('bad-backup.foreign', {}, { file });
      if (row.version > VERSION) throw refused('bad-backup.too-new', {}, { file });
      config = row.config;
    } else if ('versions' in row) await writer.put(row.versions);
    else if ('seal' in row) await writer.seal(row.seal);
    else if ('table' in row) await writer.setRecords(row.table, row.records);
    else if ('end' in row) whole = row.end.revision === writer.head && row.end.features === writer.size;
  }
  if (!whole || config === undefined) throw refused('bad-backup.incomplete', {}, { file });
  return config;
}

/** Fills an empty store, wholly or not at all. A home whose configuration is still the template gets the backup's. */
export async function restore(context: HubContext, file: string): Promise<BackupSummary> {
  await fileSource(file);
  const { config, ...summary } = await context.store.write(async (writer) => {
    const used = (await partners.list(writer)).some(
      ([, record]) => record.lastDelivery !== undefined || record.sent > 0,
    );
    if (writer.head > 0 || used) throw misuse('store-not-empty', {});
    await partners.clear(writer, '');
    return { config: await load(writer, file), file, revision: writer.head, features: writer.size };
  });
  const [own, template] = await Promise.all([readFile(context.home.config), readFile(TEMPLATE)]);
  if (own.equals(template)) await writeAtomically(context.home.config, [Buffer.from(config)]);
  await upkeep(context);
  return summary;
}
