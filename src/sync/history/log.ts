import type { Revision } from '../../store/store.js';
import type { Site } from '../site.js';

export interface LogOptions {
  /** At most this many, newest first. Absent: 100. */
  readonly limit?: number;
}

export function log(site: Site, { limit = 100 }: LogOptions): Promise<{ revisions: Revision[] }> {
  return site.store.read(async (reader) => {
    const numbers = Array.from({ length: Math.min(limit, reader.head) }, (_, i) => reader.head - i);
    return { revisions: (await reader.revisions(numbers)) as Revision[] };
  });
}
