import { sameState } from '../../diff/compare.js';
import { EXACT } from '../../diff/equal.js';
import type { Feature } from '../../model/feature.js';
import { dictionaryFor, forKind, type Terms } from '../config/terms.js';
import { scopeOf } from './scope.js';
import { Visibility } from './visibility.js';

/**
 * Which features a change of a partner's terms affects. For any other, the partner's view is the same as before, and so
 * is the meaning of a record that agreed with that view.
 */
export interface TermsChange {
  readonly isEmpty: boolean;
  /** False if no feature of this kind is affected. */
  mayAffect(kind: string): boolean;
  affects(stored: Feature): boolean;
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/**
 * The terms that bear on every record. Whatever is not named here counts, so a new term is safe by default. The names
 * and keys of kinds do too, since a record of any kind may link to them.
 */
function general({ kinds, bbox, polygon, where, hide, show, translate = [], ...rest }: Terms): unknown {
  return [rest, translate.flatMap(([hub, { kind, key }]) => (kind || key ? [[hub, kind, key]] : []))];
}

/** A record may have a value in a field that was hidden, which the hub has ignored and so knows nothing of. */
function revealsFields(before: Terms, after: Terms): boolean {
  const isStillHidden = (before.hide ?? []).every((name) => after.hide?.includes(name));
  const showsNoMore = !before.show || after.show?.every((name) => before.show?.includes(name));
  return !(isStillHidden && showsNoMore);
}

function termsFor({ kinds, bbox, polygon, where, hide, show, translate }: Terms, kind: string): unknown {
  return [
    kinds?.includes(kind) ?? true,
    bbox,
    polygon,
    forKind(where, kind),
    hide,
    show,
    dictionaryFor(translate, kind),
  ];
}

/** What the terms leave of a stored feature, before it is translated. Undefined if it is out of scope. */
function visiblePart(terms: Terms): (stored: Feature) => Feature | undefined {
  const { covers } = scopeOf(terms);
  const visibility = new Visibility(terms);
  return (stored) => (covers(stored) ? visibility.shapes(visibility.fields(stored)) : undefined);
}

/**
 * @param versions Successive terms, oldest first. Those in between count too, since files may have been sent under them.
 * @returns Undefined where every record may be affected.
 */
export function termsChange([first = {}, ...later]: readonly Terms[]): TermsChange | undefined {
  if (later.some((terms) => !same(general(first), general(terms)) || revealsFields(first, terms))) return undefined;
  const [partBefore, partsAfter] = [visiblePart(first), later.map(visiblePart)];
  const reworded = new Map<string, boolean>();
  const isReworded = (kind: string): boolean => {
    const differs = (terms: Terms): boolean =>
      !same(dictionaryFor(first.translate, kind), dictionaryFor(terms.translate, kind));
    if (!reworded.has(kind)) reworded.set(kind, later.some(differs));
    return reworded.get(kind) as boolean;
  };
  return {
    isEmpty: later.length === 0,
    mayAffect: (kind) => later.some((terms) => !same(termsFor(first, kind), termsFor(terms, kind))),
    affects(stored) {
      const before = partBefore(stored);
      return isReworded(stored.kind) || partsAfter.some((part) => !sameState(before, part(stored), EXACT));
    },
  };
}
