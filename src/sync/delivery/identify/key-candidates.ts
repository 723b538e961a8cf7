import { sameValue } from '../../../diff/equal.js';
import type { Feature, Ref } from '../../../model/feature.js';
import { sameRef } from '../../../model/feature.js';
import type { Field } from '../../../model/field.js';
import { fieldsOf, getField } from '../../../model/field.js';
import { lookup } from '../../../model/json.js';
import type { BaseVersion, SentVersion } from '../../records/replica.js';
import { possibleVersions } from '../../replica/protocol.js';
import type { RecordOrigin } from '../../replica/stamps.js';
import { partnerKey, targetById } from '../../view/keys.js';
import type { PartnerView } from '../../view/partner-view.js';
import type { KeyIndexes, KeyValue } from './key-index.js';
import type { CopyState, KnownFeature, SenderCopies } from './sender-copies.js';

/** A key in a delivered file. */
export interface Key extends KeyValue {
  /** The key is given as the record's ID. It may then also be the hub's ID of a feature that has no key. */
  readonly isId: boolean;
}

/** The features that a key may mean: all that have ever had it. */
export class KeyCandidates {
  constructor(
    private readonly partnerView: PartnerView,
    readonly key: Key,
    readonly all: readonly KnownFeature[],
    /** The candidates that have had the key as a property value, the latest last. */
    private readonly owners: readonly KnownFeature[],
  ) {}

  static async load(
    partnerView: PartnerView,
    indexes: KeyIndexes,
    copies: SenderCopies,
    keys: readonly Key[],
  ): Promise<KeyCandidates[]> {
    if (keys.length === 0) return [];
    const owners = await indexes.find(keys);
    const lists = keys.map(({ kind, value, isId }, i) => {
      const [list, byId] = [owners[i] ?? [], targetById(partnerView, { kind, id: value })];
      return isId && !list.some((ref) => sameRef(ref, byId)) ? [...list, byId] : list;
    });
    return (await copies.loadLists(lists)).map(
      (all, i) => new KeyCandidates(partnerView, keys[i] as Key, all, all.slice(0, owners[i]?.length)),
    );
  }

  hasKey({ stored, partnerView }: Pick<CopyState, 'stored' | 'partnerView'>): boolean {
    const { isId, property, value } = this.key;
    return (isId ? partnerKey(partnerView, stored) : lookup(stored.properties, property)) === value;
  }

  /**
   * The candidates that the sender may have under this key, each with only the states that have the key. If the copy
   * that `origin` names has any, the sender's other copies are ignored.
   */
  atSender(origin?: Pick<RecordOrigin, 'transaction'>): KnownFeature[] {
    const inCopies = (isCopy: (state: CopyState) => boolean): KnownFeature[] =>
      this.all
        .map((one) => ({ ...one, states: one.states.filter((state) => isCopy(state) && this.hasKey(state)) }))
        .filter(({ states }) => states.length > 0);
    const named = origin ? inCopies(({ transaction }) => transaction === origin.transaction) : [];
    return named.length > 0 ? named : inCopies(() => true);
  }

  /** The candidates that the sender had under this key until a feed file which it has confirmed, with those states. */
  formerlyAtSender(): KnownFeature[] {
    return this.all
      .map((one) => ({ ...one, states: one.replaced.filter((state) => this.hasKey(state)) }))
      .filter(({ states }) => states.length > 0);
  }

  /**
   * The feed file that removes a new feature from the sender's copy, because it has another feature under the same key
   * or deletes that key. `feed` says how far the feed had got when the new feature was delivered.
   */
  overwritingFile(own: Ref, feed: { readonly sent: number; readonly confirmed: number }): SentVersion | undefined {
    const others = this.all.filter(({ ref }) => !sameRef(ref, own));
    const lastOf = (versions: BaseVersion[]): number => Math.max(0, ...versions.map(({ file = 0 }) => file));
    const withKey = others.flatMap(({ states }) => states.filter((one) => !one.transaction && this.hasKey(one)));
    const sure = lastOf(withKey.map(({ version }) => version));
    if (sure > feed.sent) return { file: sure, state: null };
    // The sender may have applied the file before it made the feature, or the file may not have had this key.
    const file = lastOf(others.flatMap(({ replica }) => (replica ? possibleVersions(replica) : [])));
    return file > feed.confirmed ? { file, state: null, crossed: true } : undefined;
  }

  /** Those that have the key now. */
  current(): KnownFeature[] {
    const { partnerView } = this;
    return this.all.filter(({ newest }) => newest?.feature && this.hasKey({ stored: newest.feature, partnerView }));
  }

  currentInScope(): KnownFeature[] {
    return this.current().filter(({ newest }) => this.partnerView.covers(newest?.feature as Feature));
  }

  /**
   * The fallback if no known copy of the sender's has the key: the features that have it now, else the last that had
   * it.
   */
  byHub(): KnownFeature[] {
    const last = this.owners.filter(({ newest }) => newest).slice(-1);
    return [this.currentInScope(), this.current()].find((list) => list.length > 0) ?? last;
  }

  private agreeing(record: Feature, states: readonly CopyState[]): Field[] {
    const views = states.map(({ stored, partnerView }) => partnerView.of(stored));
    return this.contentOf(record).filter((field) =>
      views.some((view) => sameValue(field, getField(view, field), getField(record, field), this.partnerView.rules)),
    );
  }

  private contentOf(record: Feature | undefined): Field[] {
    const name = this.partnerView.translation.of(this.key.kind).fields.get('out', this.key.property);
    return fieldsOf(record).filter((field) => field.part !== 'properties' || field.name !== name);
  }

  /** Whether the record changes nothing: each field other than the key agrees with a state that the sender may have. */
  repeats(record: Feature, { states }: KnownFeature): boolean {
    return this.agreeing(record, states).length === this.contentOf(record).length;
  }

  /** Whether more than half of the fields agree between the record and the sender's states of the feature. */
  resembles(record: Feature, { states }: KnownFeature): boolean {
    const fields = this.contentOf(states[0]?.partnerView.of(states[0].stored));
    return this.agreeing(record, states).length > Math.max(fields.length, this.contentOf(record).length) / 2;
  }

  /** The one feature that the record's content clearly fits, going by the fields in which the features differ. */
  clearFit(record: Feature, features: readonly KnownFeature[]): KnownFeature | undefined {
    const agreeing = features.map(({ states }) =>
      this.agreeing(record, states).map(({ part, name }) => `${part} ${name}`),
    );
    const scores = agreeing.map((own) => own.filter((field) => !agreeing.every((its) => its.includes(field))).length);
    const [best = 0, second = 0] = scores.toSorted((a, b) => b - a);
    const winner = features[scores.indexOf(best)];
    if (!winner || best === 0 || best < 2 * second) return undefined;
    // If a record gives only one field, that is probably the edited one, so its value does not identify the feature.
    return best > 1 || this.contentOf(record).length > 1 || this.resembles(record, winner) ? winner : undefined;
  }
}
