import { type Feature, type Ref, sameRef, valuesOf } from '../../../model/feature.js';
import type { Shape } from '../../../model/geometry.js';
import type { Version } from '../../../store/store.js';
import type { Terms } from '../../config/terms.js';
import { meets } from '../../view/conditions.js';
import { regionOf, selects } from '../../view/scope.js';
import { Visibility } from '../../view/visibility.js';

/** A feature whose label shows a partner the value of a field that is hidden from it. */
export interface RevealingLabel extends Ref {
  readonly field: string;
}

/** The examples that are kept for one partner. */
export interface RevealingLabels {
  readonly partner: string;
  readonly examples: readonly RevealingLabel[];
  /** The fields that had more such labels than examples are kept. */
  readonly overflowed: readonly string[];
}

const EXAMPLES_A_FIELD = 20;
/** A shorter value counts only as a whole label, since `1` or `A` is a word of many labels by chance. */
const SHORTEST_WORD = 3;
const IN_WORD = /[\p{L}\p{N}]/u;

function textsOf(shape: Shape): string[] {
  if (shape.type === 'text') return [shape.text];
  return shape.type === 'dimension' ? [shape.text ?? '', ...shape.points.map(({ text }) => text)] : [];
}

/** `Owner: Novák` repeats `Novák`, and `DN100` repeats `100`, but `1000` does not. */
function repeats(label: string, value: string): boolean {
  const [text, wanted] = [label.trim().toLowerCase(), value.trim().toLowerCase()];
  if (wanted.length < SHORTEST_WORD) return wanted !== '' && text === wanted;
  const continues = (edge = '', next = ''): boolean =>
    IN_WORD.test(edge) && IN_WORD.test(next) && /\d/.test(edge) === /\d/.test(next);
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) {
    if (!continues(wanted[0], text[at - 1]) && !continues(wanted.at(-1), text[at + wanted.length])) return true;
  }
  return false;
}

/** Keeps one partner's list of revealing labels up to date with the versions that it is shown. */
export class LabelSearch {
  private examples: RevealingLabel[];
  private readonly overflowed: Set<string>;
  private readonly visibility: Visibility;
  private readonly reaches: (feature: Feature) => boolean;

  constructor(
    private readonly earlier: RevealingLabels,
    private readonly terms: Terms,
  ) {
    this.examples = [...earlier.examples];
    this.overflowed = new Set(earlier.overflowed);
    this.visibility = new Visibility(terms);
    this.reaches = selects({ kinds: terms.kinds, region: terms.polygon ?? regionOf(terms.bbox) });
  }

  get found(): RevealingLabels {
    return { ...this.earlier, examples: this.examples, overflowed: [...this.overflowed] };
  }

  /** Whether every example of a field has been corrected, while others that were not kept may remain. */
  get needsFullScan(): boolean {
    return [...this.overflowed].some((field) => !this.examples.some((example) => example.field === field));
  }

  look(version: Version): void {
    const { kind, id, feature } = version;
    if (this.examples.length > 0) this.examples = this.examples.filter((example) => !sameRef(example, version));
    for (const field of feature ? this.revealedIn(feature) : []) {
      const kept = this.examples.filter((example) => example.field === field).length;
      if (kept < EXAMPLES_A_FIELD) this.examples.push({ kind, id, field });
      else this.overflowed.add(field);
    }
  }

  private revealedIn(feature: Feature): string[] {
    const { visibility } = this;
    const labels = feature.geometries.flatMap(([name, shapes]) => {
      const texts = shapes.flatMap(textsOf);
      return texts.length > 0 && visibility.shows({ part: 'geometries', name }) ? texts : [];
    });
    if (labels.length === 0) return [];
    const isShown = (name: string): boolean => visibility.shows({ part: 'properties', name });
    // A value that the partner is sent anyway is no secret.
    const open = [feature.id, ...feature.properties.flatMap(([name, value]) => (isShown(name) ? value : []))];
    const isRevealed = (value: string): boolean => !open.includes(value) && labels.some((text) => repeats(text, value));
    const revealed = feature.properties.filter(([name, value]) => !isShown(name) && valuesOf(value).some(isRevealed));
    const isSent = revealed.length > 0 && this.reaches(feature) && meets(feature, this.terms.where);
    return isSent ? revealed.map(([name]) => name) : [];
  }
}
