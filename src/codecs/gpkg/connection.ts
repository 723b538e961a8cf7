import { pathToFileURL } from 'node:url';
import Database from 'libsql';

/** The name under which the file is attached. */
export const FILE = 'gpkg';

export const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;
/** A table of the attached file. */
export const inFile = (table: string): string => `${FILE}.${quoted(table)}`;

/** libsql's own types leave `interrupt` out. */
export type Connection = Database.Database & { interrupt(): void };

export const isSqliteError = (cause: unknown): cause is Error & { code: string } =>
  cause instanceof Database.SqliteError;

/**
 * Attaches a file to an empty database. libsql's `close` leaves a file open until every statement has been garbage
 * collected, but detaching closes it at once.
 * @param parameter One of SQLite's URI parameters, such as `mode=ro`.
 */
export function connect(path: string, parameter: string, encoding = 'utf-8'): Connection {
  const connection = new Database(':memory:') as Connection;
  try {
    connection.exec(`PRAGMA encoding = '${encoding}'; PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON`);
    connection.exec(`ATTACH ${literal(`${pathToFileURL(path).href}?${parameter}`)} AS ${FILE}`);
    return connection;
  } catch (cause) {
    connection.close();
    throw cause;
  }
}

export function disconnect(connection: Connection): void {
  try {
    if (connection.inTransaction) connection.exec('COMMIT');
    connection.exec(`DETACH ${FILE}`);
  } finally {
    connection.close();
  }
}
