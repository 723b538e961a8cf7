import { carry, type Sight } from '../../diff/carry.js';
import type { Rules } from '../../diff/equal.js';
import type { Lose } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature, Ref } from '../../model/feature.js';
import { type FieldEdit, getField, withEdits } from '../../model/field.js';
import type { Geometry } from '../../model/geometry.js';
import { assign } from '../../model/json.js';
import type { Format } from '../base/formats.js';
import type { LinkNames } from '../config/config.js';
import type { Terms } from '../config/terms.js';
import { Frame } from '../crs/frame.js';
import { Aliases } from './aliases.js';
import { meets } from './conditions.js';
import { relabel } from './links.js';
import { regionOf, type Selection, selects } from './scope.js';
import { transliterated } from './texts.js';
import { Translation } from './translation.js';
import { Visibility } from './visibility.js';

const ignore: Lose = () => {};

/** What a lens needs to know of the data, and of the file. */
export interface Setting {
  /** The CRS of the stored features. */
  readonly crs?: string;
  /** The CRS that the party's file names. It goes before the agreement's. */
  readonly declared?: string;
  /** The CRS to which the party has converted what it was sent. Its file is converted back before it is compared. */
  readonly arrives?: string;
  readonly aliases?: Aliases;
  readonly links?: LinkNames;
}

/** The CRS that a party's coordinates are meant in, where anything says so. */
export function statedCrs({ codec: { abilities } }: Format, terms: Terms, declared?: string): string | undefined {
  return abilities.crs?.only ? abilities.crs.usual : (declared ?? terms.crs ?? abilities.crs?.usual);
}

const bare = ({ kind, id }: Ref): Feature => ({ kind, id, properties: [], geometries: [] });

/**
 * Translates between stored features and one party's view of them. Outwards: hide, translate, project to the format,
 * convert coordinates. Inwards, only what was edited is carried back.
 */
export class PartnerView {
  readonly format: Format;
  readonly rules: Rules;
  readonly frame: Frame;
  readonly translation: Translation;
  readonly visibility: Visibility;
  readonly selection: Selection;
  /** Whether a stored feature is of the party's kinds and in its area. */
  readonly reaches: (stored: Feature) => boolean;
  /** Whether anything is out of its scope. */
  readonly isSelective: boolean;
  /** Whether it knows any kind by a property, rather than by the hub's IDs. */
  readonly isKeyed: boolean;
  private readonly arrival: Frame | undefined;
  private readonly terms: Terms;
  private readonly aliases: Aliases;
  readonly links: LinkNames;

  constructor(
    format: Format,
    terms: Terms = {},
    { crs, declared, arrives, aliases = new Aliases(), links = new Map() }: Setting = {},
  ) {
    this.format = format;
    this.rules = format.codec.abilities;
    this.frame = new Frame(crs, { ...terms, crs: statedCrs(format, terms, declared) });
    this.visibility = new Visibility(terms);
    this.arrival =
      arrives === undefined ? undefined : new Frame(arrives, { crs: this.frame.crs, decimals: terms.decimals });
    this.translation = new Translation(terms.translate);
    this.selection = { kinds: terms.kinds, region: terms.polygon ?? regionOf(terms.bbox) };
    this.reaches = selects(this.selection);
    this.isSelective = Boolean(terms.kinds ?? this.selection.region ?? terms.where);
    this.isKeyed = !format.codec.abilities.losesIds && (terms.translate?.some(([, { key }]) => key) ?? false);
    [this.terms, this.aliases, this.links] = [terms, aliases, links];
  }

  /** Whether a stored feature is in the party's scope. */
  readonly covers = (stored: Feature): boolean =>
    this.reaches(stored) && (!this.terms.where || meets(stored, this.terms.where));

  readonly toHub = (ref: Ref): Ref => {
    const local = { kind: this.translation.kinds.get('in', ref.kind), id: ref.id };
    return { kind: local.kind, id: this.aliases.hubId(local) };
  };

  readonly toPartner = (ref: Ref): Ref => ({
    kind: this.translation.kinds.get('out', ref.kind),
    id: this.aliases.partnerId(ref),
  });

  /** Whether a delivered record has fields that its sender may not see. */
  hasHidden(delivered: Feature): boolean {
    const inHubWords = this.translation.fields({ ...delivered, kind: this.toHub(delivered).kind }, 'in');
    return inHubWords.properties.some(
      ([name, value]) => value !== '' && !this.visibility.shows({ part: 'properties', name }),
    );
  }

  /** A stored feature as the party would see it, in scope or not. Undefined where its format cannot hold it. */
  of(stored: Feature, lose = ignore): Feature | undefined {
    return this.cast(this.outward(this.visibility.fields(stored)), lose);
  }

  /** What the party is to hold of a stored feature. */
  seen(stored: Feature | undefined, lose?: Lose): Feature | undefined {
    return stored && this.covers(stored) ? this.of(stored, lose) : undefined;
  }

  /** A delivered record, made comparable with views: without hidden fields, in the agreed words and precision. */
  accept(record: Feature): Feature {
    const delivered = this.visibility.shapes(this.arrival?.map(record, 'show') ?? record);
    const { translation } = this;
    if (translation.empty) return this.frame.map(this.visibility.fields(delivered), 'round');
    const inHubWords = translation.fields({ ...delivered, kind: this.toHub(delivered).kind }, 'in');
    return this.frame.map(
      { ...translation.fields(this.visibility.fields(inHubWords), 'out'), kind: delivered.kind },
      'round',
    );
  }

  /** The stored form of an accepted record that is new. */
  create(accepted: Feature): Feature {
    return this.inward(this.frame.map(accepted, 'adopt'));
  }

  /** Carries edits of the view back. Whatever they do not touch stays as it is stored. The editor's notes come along. */
  apply(stored: Feature, edits: readonly FieldEdit[], accepted: Feature): Feature {
    if (edits.length === 0) return stored;
    const visible = this.visibility.fields(stored);
    const shown = this.outward(visible);
    const restored = edits.flatMap((edit) => this.restore(shown, edit));
    const changed = this.inward(withEdits({ ...bare(shown), notes: accepted.notes }, restored));
    const { fields } = this.translation.of(stored.kind);
    const named = restored.map(({ part, name }) => ({
      part,
      name: part === 'details' ? name : fields.get('in', name),
    }));
    const edited = withEdits(
      stored,
      named
        .filter((field) => this.visibility.shows(field) && getField(visible, field) === getField(stored, field))
        .map((field) => ({ part: field.part, name: field.name, value: getField(changed, field) })),
    );
    const notes = changed.notes?.reduce((all, [name, note]) => assign(all, name, note), stored.notes);
    return notes ? { ...edited, notes } : edited;
  }

  private cast(feature: Feature, lose: Lose): Feature | undefined {
    const { codec } = this.format;
    const projected = codec.project(this.visibility.shapes(feature), lose);
    // Converting may mirror a ring that the format wants wound one way, so the result is projected once more.
    const view = projected && !this.frame.plain ? codec.project(this.frame.map(projected, 'show'), ignore) : projected;
    return view && this.terms.transliterate ? transliterated(view, codec, lose) : view;
  }

  /** Undoes the format's projection and the conversion of coordinates, for one edit. */
  private restore(shown: Feature, edit: FieldEdit): FieldEdit[] {
    return this.format.codec.restore(edit, shown).map((target) => {
      if (target.part !== 'geometries') return target;
      const old = (getField(shown, target) ?? []) as Geometry;
      const view = (getField(this.cast(shown, ignore), edit) ?? []) as Geometry;
      if (view === old) return target;
      const sight: Sight = {
        show: (shape) =>
          shapesOf(this.cast({ ...bare(shown), geometries: [[target.name, [shape]]] }, ignore) ?? bare(shown)),
        adopt: this.frame.adopt,
      };
      const carried = carry(old, view, (target.value ?? []) as Geometry, sight);
      return { ...target, value: carried.length > 0 ? carried : target.value };
    });
  }

  /** Whether the partner's records say what this note of a kind's key is to be, if only by having the usual name. */
  namesKey(kind: string, note: string): boolean {
    const { key, keyName = key } = this.translation.of(kind);
    return note === this.keyNote && keyName === undefined;
  }

  /** The note in which a codec keeps what its files call the ID. */
  private get keyNote(): string {
    return `${this.format.name}:key`;
  }

  private outward(stored: Feature): Feature {
    const { translation, aliases } = this;
    if (translation.empty && aliases.empty) return stored;
    const related = relabel(stored, this.links, this.toPartner);
    const worded = translation.fields({ ...related, kind: stored.kind }, 'out');
    const { key, keyName = key } = translation.of(stored.kind);
    const notes = keyName === undefined ? worded.notes : assign(worded.notes, this.keyNote, [keyName]);
    return { ...worded, kind: related.kind, id: (this.isKeyed && translation.keyValue(stored)) || related.id, notes };
  }

  private inward(feature: Feature): Feature {
    const { translation, aliases } = this;
    if (translation.empty && aliases.empty) return feature;
    const ref = this.toHub(feature);
    const worded = translation.fields({ ...feature, kind: ref.kind }, 'in');
    const { key, keyName = key } = translation.of(ref.kind);
    const notes = keyName === undefined ? worded.notes : worded.notes?.filter(([name]) => name !== this.keyNote);
    return { ...relabel(worded, this.links, this.toHub, (kind) => translation.kinds.get('out', kind)), ...ref, notes };
  }
}
