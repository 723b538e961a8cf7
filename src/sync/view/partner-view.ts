import { carry, type ShapeProjection } from '../../diff/carry.js';
import type { Rules } from '../../diff/equal.js';
import type { Scale } from '../../diff/parts.js';
import type { Lose } from '../../model/codec.js';
import { shapesOf } from '../../model/extent.js';
import type { Feature, Ref } from '../../model/feature.js';
import { type FieldEdit, getField, withEdits } from '../../model/field.js';
import type { Geometry, Point, Shape } from '../../model/geometry.js';
import { assign, lookup } from '../../model/json.js';
import type { Format } from '../base/formats.js';
import type { LinkNames } from '../config/config.js';
import type { Terms } from '../config/terms.js';
import { Frame, UNITS } from '../crs/frame.js';
import { RoundTrip } from '../crs/round-trip.js';
import { systemOf } from '../crs/systems.js';
import { Aliases } from './aliases.js';
import { relabel } from './links.js';
import { type Selection, scopeOf } from './scope.js';
import { transliterated } from './texts.js';
import { Translation } from './translation.js';
import { Visibility } from './visibility.js';

const ignore: Lose = () => {};

/** What a `PartnerView` needs to know about the store and the file, beyond the partner's terms. */
export interface Setting {
  /** The CRS of the stored features. */
  readonly crs?: string;
  /** The CRS that the partner's file declares. It overrides the one in the agreement. */
  readonly declared?: string;
  /**
   * Set if the partner returns its file in another CRS than it was sent. The file is converted from this CRS back to
   * the one that was sent, and then compared.
   */
  readonly arrives?: string;
  readonly aliases?: Aliases;
  readonly links?: LinkNames;
}

/** The CRS of a partner's coordinates, as the format, the file or the agreement gives it. */
export function statedCrs({ codec: { abilities } }: Format, terms: Terms, declared?: string): string | undefined {
  if (abilities.crs?.only) return abilities.crs.usual;
  // An agreement's proj string describes the code that is not built in.
  if (declared !== undefined && !systemOf(declared) && terms.crs?.includes('+proj=')) return terms.crs;
  return declared ?? terms.crs ?? abilities.crs?.usual;
}

const METRES_A_DEGREE = 111_320;

/** About how long a metre is in the coordinates of a CRS. An unknown one is taken to be in metres. */
export function metreIn(crs: string | undefined, units: keyof typeof UNITS = 'm'): number {
  return systemOf(crs ?? '')?.degrees ? 1 / METRES_A_DEGREE : UNITS[units];
}

const bare = ({ kind, id }: Ref): Feature => ({ kind, id, properties: [], geometries: [] });

/**
 * Translates between stored features and one partner's view of them. On the way out it hides fields, translates names
 * and values, reduces the feature to what the format can hold, and converts coordinates. On the way in, only the edited
 * fields are carried back, so nothing that the partner could not see is lost.
 */
export class PartnerView {
  readonly format: Format;
  readonly rules: Rules;
  readonly frame: Frame;
  readonly translation: Translation;
  readonly visibility: Visibility;
  readonly selection: Selection;
  /**
   * Whether a stored feature is of the partner's kinds and in its area. `covers` also checks the `where` conditions.
   */
  readonly reaches: (stored: Feature) => boolean;
  /** Whether a stored feature is in the partner's scope. */
  readonly covers: (stored: Feature) => boolean;
  /** Whether the partner's scope is limited by kinds, an area or conditions. */
  readonly isSelective: boolean;
  /** Whether the partner identifies the features of any kind by a property (a key), rather than by the hub's IDs. */
  readonly isKeyed: boolean;
  private readonly arrival: Frame | undefined;
  /** Set if the partner's file has come back in another CRS than it was sent in. */
  readonly roundTrip: RoundTrip | undefined;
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
    this.roundTrip = this.arrival && new RoundTrip(this.frame.crs ?? '', arrives ?? '', this.arrival.noise);
    this.translation = new Translation(terms.translate);
    const { selection, reaches, covers } = scopeOf(terms);
    [this.selection, this.reaches, this.covers] = [selection, reaches, covers];
    this.isSelective = Boolean(terms.kinds ?? this.selection.region ?? terms.where);
    this.isKeyed = !format.codec.abilities.losesIds && (terms.translate?.some(([, { key }]) => key) ?? false);
    [this.terms, this.aliases, this.links] = [terms, aliases, links];
  }

  get scale(): Scale {
    const { frame } = this;
    return { metre: metreIn(frame.crs, this.terms.units), rounding: frame.plain ? 0 : frame.noise };
  }

  /** The inverse of `toPartner`. It resolves aliases, but does not look up keys. */
  readonly toHub = (ref: Ref): Ref => {
    const local = { kind: this.translation.kinds.get('in', ref.kind), id: ref.id };
    return { kind: local.kind, id: this.aliases.hubId(local) };
  };

  /**
   * The partner's name for the kind, and its alias for the ID (usually the same as the hub's ID). This is never the
   * key, even where the partner's files identify the feature by one: a key is a property, so it takes the whole feature
   * to find it. Use `partnerKey` in `keys.ts` for that.
   */
  readonly toPartner = (ref: Ref): Ref => ({
    kind: this.translation.kinds.get('out', ref.kind),
    id: this.aliases.partnerId(ref),
  });

  /** Whether a delivered record has fields that its sender may not see. */
  hasHidden(delivered: Feature): boolean {
    const inHubWords = this.translation.toHub({ ...delivered, kind: this.toHub(delivered).kind });
    return inHubWords.properties.some(
      ([name, value]) => value !== '' && !this.visibility.shows({ part: 'properties', name }),
    );
  }

  /** A stored feature as the partner would see it, in scope or not. Undefined if its format cannot hold it. */
  of(stored: Feature, lose = ignore): Feature | undefined {
    return this.cast(this.outward(this.visibility.fields(stored)), lose);
  }

  /** Like `of`, but undefined for a feature outside the partner's scope. */
  seen(stored: Feature | undefined, lose?: Lose): Feature | undefined {
    return stored && this.covers(stored) ? this.of(stored, lose) : undefined;
  }

  /**
   * Normalises a delivered record so that it can be compared with views: drops hidden fields, uses the agreed names,
   * and rounds to the agreed precision.
   */
  accept(record: Feature): Feature {
    // Converting may turn a text or mirror a ring, which the format does not show.
    const converted = this.arrival && this.format.codec.project(this.asSent(record, this.arrival), ignore);
    const delivered = this.visibility.shapes(converted ?? record);
    const { translation } = this;
    if (translation.empty) return this.frame.map(this.visibility.fields(delivered), 'round');
    const inHubWords = translation.fields({ ...delivered, kind: this.toHub(delivered).kind }, 'in');
    const visible = { ...translation.fields(this.visibility.fields(inHubWords), 'out'), kind: delivered.kind };
    return this.frame.map(translation.keepConstants(visible, delivered, inHubWords.kind), 'round');
  }

  /**
   * An accepted record without what the partner's software did to a view that it was sent: the values that it made up,
   * and the differences that come from converting coordinates to another CRS.
   */
  reconcile(accepted: Feature, sent: Feature | undefined): Feature {
    const record = this.format.codec.reconcile?.(accepted, sent) ?? accepted;
    const { roundTrip } = this;
    if (!roundTrip || !sent) return record;
    const geometries = record.geometries.map(
      ([name, shapes]) => [name, roundTrip.undo(shapes, lookup(sent.geometries, name) ?? [])] as const,
    );
    return { ...record, geometries };
  }

  /** Converts a new record, as `accept` returned it, to the feature that is stored. */
  create(accepted: Feature): Feature {
    return this.inward(this.frame.map(accepted, 'adopt'));
  }

  /**
   * Applies edits that were made in the view to the stored feature. Other fields stay as they are stored. The notes of
   * the `accepted` record are added to the feature's.
   */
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

  /** A record in the CRS that it was sent in. A GIS that converts a table leaves the column of angles as it is. */
  private asSent(record: Feature, arrival: Frame): Feature {
    const converted = arrival.map(record, 'show');
    if (this.format.codec.abilities.stamps !== 'column') return converted;
    const geometries = converted.geometries.map(([name, shapes]) => {
      const own = lookup(record.geometries, name);
      const withOwnAngle = (shape: Shape, i: number): Shape =>
        shape.type === 'point' || shape.type === 'text'
          ? { ...shape, angle: (own?.[i] as Point | undefined)?.angle }
          : shape;
      return [name, shapes.map(withOwnAngle)] as const;
    });
    return { ...converted, geometries };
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
      const projection: ShapeProjection = {
        show: (shape) =>
          shapesOf(this.cast({ ...bare(shown), geometries: [[target.name, [shape]]] }, ignore) ?? bare(shown)),
        adopt: this.frame.adopt,
      };
      const carried = carry(old, view, (target.value ?? []) as Geometry, projection);
      return { ...target, value: carried.length > 0 ? carried : target.value };
    });
  }

  /**
   * Whether `note` is the one that names the ID field in this partner's files, and the agreement does not set that
   * name. The note then comes from the partner's records, and a record without it has the usual name.
   */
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
    const worded = translation.toPartner({ ...related, kind: stored.kind });
    const { key, keyName = key } = translation.of(stored.kind);
    const notes = keyName === undefined ? worded.notes : assign(worded.notes, this.keyNote, [keyName]);
    return { ...worded, kind: related.kind, id: (this.isKeyed && translation.keyValue(stored)) || related.id, notes };
  }

  private inward(feature: Feature): Feature {
    const { translation, aliases } = this;
    if (translation.empty && aliases.empty) return feature;
    const ref = this.toHub(feature);
    const worded = translation.toHub({ ...feature, kind: ref.kind });
    const { key, keyName = key } = translation.of(ref.kind);
    const notes = keyName === undefined ? worded.notes : worded.notes?.filter(([name]) => name !== this.keyNote);
    return { ...relabel(worded, this.links, this.toHub, (kind) => translation.kinds.get('out', kind)), ...ref, notes };
  }
}
