const ADVICE: Readonly<Record<string, string>> = {
  ENOSPC: 'Free some space, and try again',
  EACCES: 'Check who may read and write there',
  EPERM: 'Check who may read and write there',
  EROFS: 'Check how it is mounted',
};

const PARTS = {
  features: 'features',
  newest: 'newest versions',
  history: 'older versions',
  touched: 'lists of changes',
  revision: 'revisions',
  cell: 'entries of the spatial index',
  use: 'entries of the link index',
  record: 'records of partners and transactions',
};
type StorePart = keyof typeof PARTS;

/** The store, backups and the machine. */
export const store = {
  'bad-backup.foreign': 'this is not a backup',
  'bad-backup.incomplete': 'this is not a whole backup',
  'bad-backup.too-new': 'a newer release made this backup. Upgrade geodelta',
  'bad-backup.unreadable': ({ cause }: { cause: string }) => `this is not a whole backup: ${cause}`,
  'bad-config.store-hosts': "the store's hosts and ports do not pair up. Check its URL, PGHOST and PGPORT",
  'bad-config.store-target': ({ values }: { values: readonly string[] }) =>
    `target_session_attrs of the store must be one of ${values.join(', ')}`,
  'folder-missing': 'this folder is missing. Mount its share, or make it again',
  'index-failed': ({ cause }: { cause: string }) => `the store lacks an index, and is slow. ${cause}`,
  'internal-error.postgres': ({ cause }: { cause: string }) => `PostgreSQL: ${cause}. This is a fault in geodelta`,
  'internal-error.unforeseen': ({ trace }: { trace: string }) => `${trace}. This is a fault in geodelta`,
  'notify-failed': ({ outcome }: { outcome: string }) => `the notify command failed: ${outcome}`,
  'store-busy': 'another process is using the store',
  'store-damaged.altered': ({ part }: { part: StorePart }) => `one or more ${PARTS[part]} have been altered`,
  'store-damaged.backup': ({ revision }: { revision: number }) =>
    `revision ${revision} is not whole. See "geodelta verify"`,
  'store-damaged.count': ({ part, found, expected }: { part: StorePart; found: number; expected: number }) =>
    `there are ${found} ${PARTS[part]}, but there should be ${expected}`,
  'store-damaged.empty-state': 'the table geodelta.state is empty. Restore a backup',
  'store-damaged.format-file': 'this file should hold the format version of the store',
  'store-damaged.index': ({ part }: { part: StorePart }) => `the ${PARTS[part]} do not agree with the features`,
  'store-damaged.link-entries': 'its entries in the link index do not agree with it',
  'store-damaged.lock': ({ id }: { id: string }) => `a lock belongs to ${id}, which is not open`,
  'store-damaged.lost-commits':
    'the store has lost changes that it had committed. Move this folder away, and restore a backup',
  'store-damaged.newest-altered': 'its newest version has been altered',
  'store-damaged.newest-unreadable': 'its newest version cannot be read',
  'store-damaged.open': ({ cause }: { cause: string }) => `the store does not open: ${cause}`,
  'store-damaged.part': ({ cause }: { cause: string }) => `a part of the store cannot be read: ${cause}`,
  'store-damaged.postgres': ({ cause }: { cause: string }) => `PostgreSQL reports damage: ${cause}. Restore a backup`,
  'store-damaged.read': ({ cause }: { cause: string }) => `the store cannot be read: ${cause}. See "geodelta verify"`,
  'store-damaged.revision': ({ revision }: { revision: number }) =>
    `revision ${revision} is missing from the store. Restore a backup`,
  'store-damaged.revision-changes': ({
    revision,
    found,
    expected,
  }: {
    revision: number;
    found: number;
    expected: number;
  }) => `revision ${revision} has ${found} of its ${expected} changes`,
  'store-damaged.revision-record': ({ revision }: { revision: number }) =>
    `the record of revision ${revision} is missing`,
  'store-damaged.spatial-entry': 'its entry in the spatial index does not agree with it',
  'store-damaged.transaction': ({ id }: { id: string }) => `transaction ${id} is missing`,
  'store-damaged.version-altered': ({ revision }: { revision: number }) =>
    `its version of revision ${revision} has been altered`,
  'store-damaged.version-missing': ({ revision }: { revision: number }) =>
    `its version of revision ${revision} is missing`,
  'store-denied.encoding': ({ encoding }: { encoding: string | undefined }) =>
    `the database is in ${encoding}. Make one with "createdb -E UTF8 -T template0"`,
  'store-denied.login': ({ cause }: { cause: string }) =>
    `PostgreSQL does not let us in: ${cause}. Check the store's URL and the role's rights`,
  'store-denied.password': "PostgreSQL asks for a password. Give it in PGPASSWORD, ~/.pgpass or the store's URL",
  'store-failed.open': ({ cause }: { cause: string }) =>
    `the store does not open: ${cause}. Free some space, and start again`,
  'store-failed.postgres': ({ cause }: { cause: string }) =>
    `PostgreSQL failed: ${cause}. Mend the cause, and start again`,
  'store-failed.write': ({ cause }: { cause: string }) =>
    `the store cannot be written (${cause}). Mend the cause, and start again`,
  'store-not-empty':
    'this home already has data. Restore into a new home or database, or move its store folder away first',
  'store-too-new.level': ({ version }: { version: number }) =>
    `the store has format ${version}, from a newer release. Upgrade geodelta`,
  'store-too-new.postgres': ({ format }: { format: number }) =>
    `the database has format ${format}, from a newer release. Upgrade geodelta`,
  'store-unavailable.commit':
    'PostgreSQL went away during a commit. See with "geodelta log" or "geodelta status" whether it took effect',
  'store-unavailable.connection': ({ cause }: { cause: string }) =>
    `PostgreSQL is not available: ${cause}. Try again when it is back`,
  'store-unavailable.hosts': ({
    tried,
    target,
  }: {
    tried: readonly { host: string; cause?: string }[];
    target: string;
  }) => {
    const reasons = tried.map(({ host, cause }) => `${host}: ${cause ?? `not a ${target} server`}`);
    return `PostgreSQL is not available: ${reasons.join('; ')}. Try again when it is back`;
  },
  'system-error': ({ cause, errno }: { cause: string; errno: string }) =>
    [cause, ADVICE[errno]].filter(Boolean).join('. '),
  'system-error.temporary': ({ cause }: { cause: string; errno: string }) =>
    `temporary files cannot be written here (${cause}). Set TMPDIR to a writable folder with free space`,
  'unknown-partner.token': 'name the partner that the token is for',
  'unknown-token': 'no token has this ID. See "geodelta token list"',
  'view-failed.all': ({ cause }: { cause: string }) => `the views are not up to date. ${cause}`,
  'view-failed.one': ({ name, cause }: { name: string; cause: string }) =>
    `the view ${name} is not up to date. ${cause}`,
};
