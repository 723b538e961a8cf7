/** Temporary tables for one operation. They spill to disk as they grow, so that memory does not grow with the file. */
export interface Scratch {
  table(): ScratchTable;
  /** An unused path, for a file that must be made on disk. Whatever is there is removed with the tables. */
  file(): Promise<string>;
  /** Gives the tables a chance to move to disk. Await it between batches. */
  settle(): Promise<void>;
}

export interface ScratchTable {
  get(key: string): string | undefined;
  set(key: string, value: string): void;
  /** Sets the key only if it is absent. Returns the existing value, if there is one. */
  add(key: string, value: string): string | undefined;
  /** Batches in the order of the keys' UTF-8 bytes. The table must not be written meanwhile. */
  entries(): AsyncIterable<[key: string, value: string][]>;
}

/** A count as a key of a scratch table, padded so that the keys sort in numeric order. */
export const sortable = (count: number | string): string => String(count).padStart(12, '0');
