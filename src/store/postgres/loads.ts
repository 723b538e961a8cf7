import type { Connection, Submittable } from 'pg';
import type { Load } from './copy.js';

const COPY_DATA = 0x64;

interface Copying extends Connection {
  query(text: string): void;
  endCopyFrom(): void;
}

/**
 * Several COPY statements with all their data, as one query of `pg`. The protocol needs no wait between them, since a
 * server that has refused a COPY drops its data.
 *
 * pg-copy-streams 7 is not used because it waits for the server before and after each COPY. A process that is busy
 * parsing is late to read the answer, so the two sides work in turns. With it, the benchmark's first import took 3.0 s
 * in place of 2.4 (medians of five runs), and 7 MB more.
 */
export class Loads implements Submittable {
  bytes = 0;
  private readonly loads: { target: string; load: Load }[] = [];
  handleReadyForQuery: () => void = () => {};
  handleError: (cause: Error) => void = () => {};
  readonly done = new Promise<void>((resolve, reject) => {
    this.handleReadyForQuery = resolve;
    this.handleError = reject;
  });

  add(target: string, load: Load): void {
    this.loads.push({ target, load });
    this.bytes += load.data.length;
  }

  submit(connection: Connection): void {
    const copying = connection as Copying;
    copying.query(this.loads.map(({ target }) => `COPY ${target} FROM STDIN (FORMAT binary)`).join('; '));
    for (const { load } of this.loads.splice(0)) {
      const { data, sent } = load;
      // A CopyData message. The driver's own method would copy the data twice.
      const header = Buffer.from([COPY_DATA, 0, 0, 0, 0]);
      header.writeUInt32BE(data.length + 4, 1);
      connection.stream.write(header);
      connection.stream.write(data, sent);
      copying.endCopyFrom();
    }
  }

  handleCopyInResponse(): void {}
  handleCommandComplete(): void {}
}
