import type { Rules } from '../../diff/equal.js';
import type { Lose } from '../../model/codec.js';
import type { Feature, Ref } from '../../model/feature.js';
import type { FieldEdit } from '../../model/field.js';
import type { Dialect } from '../formats.js';
import { Aliases } from './aliases.js';
import { applyEdits } from './edits.js';
import { type LinkNames, relabel } from './links.js';
import { regionOf, type Selection, selects } from './scope.js';
import type { Terms } from './terms.js';
import { transliterated } from './texts.js';

const ignore: Lose = () => {};

/** Translates between the store's features and one party's view of them, in both directions. */
export class Lens {
  readonly dialect: Dialect;
  readonly rules: Rules;
  readonly selection: Selection;
  /** Whether a stored feature is in the party's scope. */
  readonly covers: (stored: Feature) => boolean;
  /** Whether anything is out of its scope. */
  readonly isSelective: boolean;
  private readonly hidden: ReadonlySet<string>;
  private readonly transliterate: boolean;
  private readonly aliases: Aliases;
  private readonly linkNames: LinkNames;

  constructor(dialect: Dialect, terms: Terms = {}, aliases = new Aliases(), linkNames: LinkNames = new Map()) {
    this.dialect = dialect;
    this.rules = dialect.codec.abilities;
    this.selection = { kinds: terms.kinds, region: regionOf(terms.bbox) };
    this.covers = selects(this.selection);
    this.isSelective = Boolean(terms.kinds ?? terms.bbox);
    this.hidden = new Set(terms.hide);
    this.transliterate = terms.transliterate ?? false;
    this.aliases = aliases;
    this.linkNames = linkNames;
  }

  toHub(ref: Ref): Ref {
    return { kind: ref.kind, id: this.aliases.hubId(ref) };
  }

  toPartner(ref: Ref): Ref {
    return { kind: ref.kind, id: this.aliases.partnerId(ref) };
  }

  /** A stored feature as the party would see it, in scope or not. Undefined where its format cannot hold it. */
  view(stored: Feature, lose = ignore): Feature | undefined {
    const shown = this.withoutHidden(stored);
    const named = this.aliases.empty ? shown : relabel(shown, this.linkNames, (ref) => this.toPartner(ref));
    const view = this.dialect.codec.project(named, lose);
    return view && this.transliterate ? transliterated(view, this.dialect.codec, lose) : view;
  }

  /** What the party is to hold of a stored feature. */
  seen(stored: Feature | undefined, lose?: Lose): Feature | undefined {
    return stored && this.covers(stored) ? this.view(stored, lose) : undefined;
  }

  /** A delivered record, made comparable with views. */
  accept(delivered: Feature): Feature {
    return this.withoutHidden(delivered);
  }

  /** The stored form of an accepted record that is new. */
  create(accepted: Feature): Feature {
    return this.aliases.empty ? accepted : relabel(accepted, this.linkNames, (ref) => this.toHub(ref));
  }

  /** Carries edits of the view back. Whatever they do not touch stays as it is stored. */
  apply(stored: Feature, edits: readonly FieldEdit[], accepted: Feature): Feature {
    const { codec } = this.dialect;
    if (this.aliases.empty) return applyEdits(stored, edits, accepted, codec);
    const named = relabel(stored, this.linkNames, (ref) => this.toPartner(ref));
    return this.create(applyEdits(named, edits, accepted, codec));
  }

  private withoutHidden(feature: Feature): Feature {
    if (this.hidden.size === 0) return feature;
    const shown = ([name]: readonly [string, unknown]): boolean => !this.hidden.has(name);
    const { properties, geometries, links } = feature;
    return {
      ...feature,
      properties: properties.filter(shown),
      geometries: geometries.filter(shown),
      links: links?.filter(shown),
    };
  }
}
