import type { Entry } from '../../model/codec.js';
import { type Feature, isAnonymous, keyOf, type Ref } from '../../model/feature.js';
import { assign, lookup } from '../../model/json.js';
import { error, type Report } from '../../model/problem.js';
import type { Scratch, ScratchTable } from '../../model/scratch.js';
import type { StoreWriter } from '../../store/store.js';
import type { Input } from '../files/input.js';
import type { Lens } from '../view/lens.js';
import { sharedKey } from '../view/regroup.js';
import { KeyIndex } from './key-index.js';

/** A record, with the hub's feature that it speaks of. */
export interface Identified extends Entry {
  readonly ref: Ref;
}

/** Tells which of the hub's features each record of a file means: by its ID, or by the key that its sender has chosen. */
export class Identifier {
  private readonly indexes = new Map<string, KeyIndex>();
  /** The hub's features that records have claimed by anything but their IDs, each with the record's line. */
  private readonly claimed: ScratchTable;

  constructor(
    private readonly writer: StoreWriter,
    scratch: Scratch,
    private readonly input: Input,
    private readonly lens: Lens,
    private readonly report: Report,
  ) {
    this.claimed = scratch.table();
  }

  /** Whether any record so far speaks of this feature of the hub. */
  has(ref: Ref): boolean {
    if (this.claimed.get(keyOf(ref)) !== undefined) return true;
    return (
      this.lens.translation.of(ref.kind).key === undefined &&
      this.input.seen.get(keyOf(this.lens.toPartner(ref))) !== undefined
    );
  }

  async *entries(): AsyncIterable<Identified[]> {
    for await (const batch of this.input.entries) {
      const identified = batch.map((entry) => ({ ...entry, ref: this.lens.toHub(entry.feature) }));
      yield this.lens.isKeyed ? await this.byKeys(identified) : identified;
    }
  }

  private async indexFor(kind: string, property: string): Promise<KeyIndex> {
    const index = this.indexes.get(kind) ?? (await KeyIndex.open(this.writer, kind, property));
    this.indexes.set(kind, index);
    return index;
  }

  /** An ID for a feature that is new under a key: the key's value, unless the hub has used that. */
  private async freshRef(kind: string, value: string): Promise<Ref> {
    for (let n = 1; ; n++) {
      const ref = { kind, id: n === 1 ? value : `${value}-${n}` };
      if (this.claimed.get(keyOf(ref)) === undefined && !(await this.writer.newest([ref]))[0]) return ref;
    }
  }

  private async byKey(entry: Identified, property: string): Promise<Identified | undefined> {
    const { feature, ref, line } = entry;
    const { translation } = this.lens;
    const name = translation.of(ref.kind).fields.get('out', property);
    const given = translation.keyValue(translation.fields({ ...feature, kind: ref.kind }, 'in'));
    // Where a record has an ID, that says which feature it is, even if the record gives the key a new value.
    const value = isAnonymous(feature) ? given : feature.id;
    if (value === undefined) return entry;
    const [owners = []] = await (await this.indexFor(ref.kind, property)).find(this.writer, [value]);
    if (owners.length > 1) return void this.report(sharedKey({ ...feature, id: value }, line));
    // A feature without a value in the key goes by the hub's ID.
    const [keyless] = owners[0] ? [] : await this.writer.newest([ref]);
    if (keyless?.feature && translation.keyValue(keyless.feature) === undefined) return entry;

    const keyed = (state: Feature): Feature => {
      const has = lookup(state.properties, name) !== undefined;
      return { ...state, id: value, properties: has ? state.properties : assign(state.properties, name, value) };
    };
    return {
      ...entry,
      feature: keyed(feature),
      earlier: entry.earlier?.map(keyed),
      ref: owners[0] ?? (await this.freshRef(ref.kind, value)),
    };
  }

  private async byKeys(entries: readonly Identified[]): Promise<Identified[]> {
    const found: Identified[] = [];
    for (const entry of entries) {
      const { key } = this.lens.translation.of(entry.ref.kind);
      const identified = key === undefined ? entry : await this.byKey(entry, key);
      if (!identified) continue;
      const { ref, feature, line } = identified;
      const marks = key === undefined ? [] : [keyOf(ref), `\0${keyOf(feature)}`];
      const earlier = marks.map((mark) => this.claimed.get(mark)).find((text) => text !== undefined);
      for (const mark of marks) this.claimed.set(mark, String(line ?? ''));
      if (earlier === undefined) found.push(identified);
      else
        this.report(
          error('duplicate-key', `this key already stands at line ${earlier}. Give each feature one record`, {
            kind: feature.kind,
            id: feature.id,
            line,
          }),
        );
    }
    return found;
  }
}
