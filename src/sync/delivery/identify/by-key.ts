import type { Entry } from '../../../model/codec.js';
import { type Feature, isAnonymous, type Ref } from '../../../model/feature.js';
import { assign, lookup, type Named } from '../../../model/json.js';
import type { Report } from '../../../model/problem.js';
import type { StoreWriter } from '../../../store/store.js';
import { forKind } from '../../config/terms.js';
import type { PartnerView } from '../../view/partner-view.js';
import { sharedKey } from '../../view/regroup.js';
import { KeyIndex } from './key-index.js';

export interface Keyed {
  readonly entry: Entry;
  readonly value: string;
  /** The hub's feature with that value. */
  readonly owner?: Ref;
  /** The ID that it is to get if it is new. */
  readonly wish: string;
}

/** Recognises records by the value of a property: a partner's own key, or the key for records without IDs. */
export class ByKey {
  private readonly indexes = new Map<string, KeyIndex>();

  constructor(
    private readonly writer: StoreWriter,
    private readonly partnerView: PartnerView,
    private readonly keys: Named<string>,
    private readonly report: Report,
  ) {}

  private propertyFor(ref: Ref): string | undefined {
    const { partnerView } = this;
    const own = partnerView.translation.of(ref.kind).key;
    return isAnonymous(ref) ? (own ?? forKind(this.keys, ref.kind).at(-1)) : partnerView.isKeyed ? own : undefined;
  }

  /** Undefined where no key applies. Null where the key is not unique, which is reported. */
  async find(entry: Entry, ref: Ref): Promise<Keyed | undefined | null> {
    const property = this.propertyFor(ref);
    if (property === undefined) return undefined;
    const { partnerView, writer } = this;
    const { translation } = partnerView;
    const { feature, line } = entry;
    const anonymous = isAnonymous(feature);
    // Where a record has an ID, that says which feature it is, even if the record gives the key a new value.
    const value = anonymous
      ? lookup(translation.fields({ ...feature, kind: ref.kind }, 'in').properties, property)
      : feature.id;
    if (typeof value !== 'string' || value === '') return undefined;

    const index = this.indexes.get(ref.kind) ?? (await KeyIndex.open(writer, ref.kind, property));
    this.indexes.set(ref.kind, index);
    const [[owner, rival] = []] = await index.find(writer, [value]);
    if (rival) {
      this.report(sharedKey({ ...feature, id: value }, line));
      return null;
    }
    // A feature stays without an ID in its own format, so that it is written back as it came.
    if (anonymous)
      return {
        entry,
        value,
        owner,
        wish: ref.kind === feature.kind && partnerView.format.codec.abilities.losesIds ? feature.id : value,
      };

    // A feature without a value in the key goes by the hub's ID.
    const [keyless] = owner ? [] : await writer.newest([ref]);
    if (keyless?.feature && translation.keyValue(keyless.feature) === undefined)
      return { entry, value, owner: ref, wish: value };
    const name = translation.of(ref.kind).fields.get('out', property);
    const keyed = (state: Feature): Feature =>
      lookup(state.properties, name) === undefined
        ? { ...state, properties: assign(state.properties, name, value) }
        : state;
    return {
      entry: { ...entry, feature: keyed(feature), earlier: entry.earlier?.map(keyed) },
      value,
      owner,
      wish: value,
    };
  }
}
