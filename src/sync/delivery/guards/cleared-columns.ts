import type { Feature } from '../../../model/feature.js';
import type { Field } from '../../../model/field.js';
import { getField } from '../../../model/field.js';
import { warning } from '../../../model/problem.js';
import type { Evaluation, MergedRecord } from '../types.js';
import { isGarbled } from './garbling.js';
import type { Finding, Guard } from './guard.js';
import { columnSubject, entryFor, leastAlike, MOST_NAMES } from './guard.js';
import { hasSkippedRecord } from './skipped-records.js';

/** What a file does to the columns of one kind, under the sender's names. */
interface Columns {
  readonly kind: string;
  /** Those that have a value in some record. */
  readonly filled: Set<string>;
  /** Those that some feature lacked, and now has. */
  readonly gained: Set<string>;
  readonly cleared: Map<string, { readonly field: Field; count: number }>;
}

/** A Shapefile's names have at most 10 bytes. A name that was cut inside a letter is a little shorter. */
const SHORTEST_CUT = 9;

/** Whether `short` is what a program makes of `long` to fit a limit: `Installati`, or `Installa_1` for a second one. */
export function isTruncated(long: string, short: string): boolean {
  const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '_');
  const stem = plain(short).replace(/_*\d{0,2}$/, '');
  return (
    short.length < long.length &&
    Buffer.byteLength(short) >= SHORTEST_CUT &&
    stem !== '' &&
    plain(long).startsWith(stem)
  );
}

function isFilled(feature: Feature, field: Field): boolean {
  const value = getField(feature, field) as string | readonly unknown[] | undefined;
  return value !== undefined && value.length > 0;
}

function addTo(names: Set<string>, name: string): void {
  if (names.size < MOST_NAMES) names.add(name);
}

/**
 * Finds a property or a geometry that is cleared in every feature of a kind: `cleared-column`. If the values have gone
 * to a mangled name instead, it is a `truncated-column` or `garbled-text`.
 */
export class ClearedColumns implements Guard {
  private readonly kinds = new Map<string, Columns>();
  private marksUpdates = false;

  note({ before, after, record, verdict }: MergedRecord): void {
    const { delivered, ref, as, mark, partial } = record;
    if (!before || !delivered) return;
    if (mark === 'update') this.marksUpdates = true;
    const { filled, gained, cleared } = entryFor(this.kinds, ref.kind, () => ({
      kind: as.kind,
      filled: new Set<string>(),
      gained: new Set<string>(),
      cleared: new Map(),
    }));
    // A partial record keeps the values that it does not mention.
    const { properties, geometries } = partial ? (after ?? delivered) : delivered;
    for (const property of properties) if (property[1] !== '') addTo(filled, property[0]);
    for (const geometry of geometries) if (geometry[1].length > 0) addTo(filled, geometry[0]);
    for (const field of verdict.edited ?? []) {
      if (field.part !== 'properties' && field.part !== 'geometries') continue;
      const had = isFilled(before, field);
      const has = isFilled(delivered, field);
      if (had && !has) entryFor(cleared, field.name, () => ({ field, count: 0 })).count++;
      if (has && !had) addTo(gained, field.name);
    }
  }

  private findingOn({ kind, gained }: Columns, name: string, count: number): Finding[] {
    const subjects = [columnSubject(kind, name)];
    const renamed = (isMangled: (was: string, now: string) => boolean): string | undefined =>
      [...gained].find((now) => isMangled(name, now));
    const [garbled, truncated] = [renamed(isGarbled), renamed(isTruncated)];
    const findings: Finding[] = [];
    if (garbled !== undefined) {
      const problem = warning('garbled-text.column', { kind, name, now: garbled });
      findings.push({ problem, subjects: [...subjects, columnSubject(kind, garbled)] });
    }
    if (truncated !== undefined) {
      const problem = warning('truncated-column', { kind, name, count, now: truncated });
      findings.push({ problem, subjects: [...subjects, columnSubject(kind, truncated)] });
    }
    if (count >= leastAlike(this.marksUpdates))
      findings.push({ problem: warning('cleared-column', { kind, name, count }), subjects });
    return findings;
  }

  async findings(evaluation: Evaluation): Promise<Finding[]> {
    const findings: Finding[] = [];
    for (const [kind, columns] of this.kinds) {
      for (const [name, { field, count }] of columns.cleared) {
        const found = columns.filled.has(name) ? [] : this.findingOn(columns, name, count);
        if (found.length > 0 && !(await hasSkippedRecord(evaluation, [kind], (view) => isFilled(view, field))))
          findings.push(...found);
      }
    }
    return findings;
  }
}
