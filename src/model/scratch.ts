/** Working space for one operation. It moves to disk as it grows, so that memory does not follow the file. */
export interface Scratch {
  table(): ScratchTable;
  /** Gives the tables a chance to move to disk. Await it between batches. */
  settle(): Promise<void>;
}

export interface ScratchTable {
  get(key: string): string | undefined;
  set(key: string, value: string): void;
  /** Sets a key that is not there, or else gives its value. */
  add(key: string, value: string): string | undefined;
  /** Batches in the order of the keys' UTF-8 bytes. The table must not be written meanwhile. */
  entries(): AsyncIterable<[key: string, value: string][]>;
}
