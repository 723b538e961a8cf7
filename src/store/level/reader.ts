import { type Ref, refOfKey } from '../../model/feature.js';
import type { Box } from '../../model/geometry.js';
import { failure, type Report } from '../../model/problem.js';
import { decodedBatches } from '../decoded-batches.js';
import type { RecordRange, Revision, StoreReader, Version } from '../store.js';
import { historyKey, historyPrefix, newestKey, recordPrefix, revisionKey, SPACE, touchedKey } from './keys.js';
import { near } from './spatial.js';
import type { Keys } from './staging.js';
import { usersOf } from './users.js';
import { decodeOutline, decodeVersion } from './version-record.js';

const parse = (text: string | undefined): unknown => (text === undefined ? undefined : JSON.parse(text));

export class LevelReader<K extends Keys = Keys> implements StoreReader {
  protected keys: K;

  constructor(keys: K) {
    this.keys = keys;
  }

  get head(): number {
    return this.keys.ledger.head;
  }

  get size(): number {
    return this.keys.ledger.size;
  }

  async newest(refs: readonly Ref[]): Promise<(Version | undefined)[]> {
    const texts = await this.keys.get(refs.map(newestKey));
    return texts.map((text, i) => (text === undefined ? undefined : decodeVersion(refs[i] as Ref, text)));
  }

  async at(refs: readonly (Ref & { readonly revision: number })[]): Promise<(Version | undefined)[]> {
    const newest = await this.keys.get(refs.map(newestKey));
    const older: { index: number; ref: Ref; key: string }[] = [];
    const versions = refs.map((ref, index): Version | undefined => {
      const text = newest[index];
      if (text === undefined) return undefined;
      const { revision, previous } = decodeOutline(text);
      if (revision <= ref.revision) return decodeVersion(ref, text);
      if (previous) older.push({ index, ref, key: historyKey(ref, Math.min(previous, ref.revision)) });
      return undefined;
    });
    // The history nearly always has this exact key. Only a revision between two old versions needs a search.
    const texts = await this.keys.get(older.map(({ key }) => key));
    for (const [i, { index, ref, key }] of older.entries()) {
      const text = texts[i] ?? (await this.lastUpTo(ref, key));
      if (text !== undefined) versions[index] = decodeVersion(ref, text);
    }
    return versions;
  }

  private async lastUpTo(ref: Ref, to: string): Promise<string | undefined> {
    for await (const [pair] of this.keys.scan({ prefix: historyPrefix(ref), to, reverse: true, limit: 1 }))
      return pair?.[1];
    return undefined;
  }

  async kinds(): Promise<string[]> {
    const kinds: string[] = [];
    for (let from: string | undefined = SPACE.newest; from !== undefined; ) {
      const batches: AsyncIterable<[string, string][]> = this.keys.scan({ prefix: SPACE.newest, from, limit: 1 });
      from = undefined;
      for await (const [pair] of batches) {
        const { kind } = refOfKey((pair?.[0] ?? '').slice(1));
        kinds.push(kind);
        from = `${SPACE.newest}${kind}\u0001`;
      }
    }
    return kinds;
  }

  async *scan(kinds?: readonly string[]): AsyncIterable<Version[]> {
    for (const prefix of kinds ? [...new Set(kinds)].map((kind) => newestKey({ kind, id: '' })) : [SPACE.newest]) {
      for await (const pairs of this.keys.scan({ prefix })) {
        yield* decodedBatches(pairs, (pair) => decodeVersion(refOfKey(pair[0].slice(1)), pair[1]));
      }
    }
  }

  near(box: Box): AsyncIterable<Ref[]> {
    return near(this.keys, box);
  }

  async *touched(first: number, last: number): AsyncIterable<Ref[]> {
    if (first > last) return;
    const range = { prefix: SPACE.touched, from: touchedKey(first, 0), to: touchedKey(last, 9_999_999_999) };
    for await (const pairs of this.keys.scan(range)) {
      for (const [, text] of pairs) yield (JSON.parse(text) as string[]).map(refOfKey);
    }
  }

  users(refs: readonly Ref[]): Promise<Ref[][]> {
    return usersOf(this.keys, refs);
  }

  async revisions(numbers: readonly number[]): Promise<(Revision | undefined)[]> {
    const texts = await this.keys.get(numbers.map(revisionKey));
    const lost = numbers.find((number, i) => texts[i] === undefined && number >= 1 && number <= this.head);
    if (lost) throw failure('store-damaged.revision', { revision: lost });
    return texts.map(parse) as (Revision | undefined)[];
  }

  async audit(report: Report): Promise<void> {
    await (await import('./audit.js')).audit(this.keys, report);
  }

  async records(table: string, keys: readonly string[]): Promise<unknown[]> {
    const prefix = recordPrefix(table);
    return (await this.keys.get(keys.map((key) => prefix + key))).map(parse);
  }

  async *scanRecords(table: string, range: RecordRange = {}): AsyncIterable<[string, unknown][]> {
    const prefix = recordPrefix(table);
    for await (const pairs of this.keys.scan({ ...range, prefix: prefix + (range.prefix ?? '') })) {
      yield pairs.map(([key, text]) => [key.slice(prefix.length), JSON.parse(text)]);
    }
  }
}
