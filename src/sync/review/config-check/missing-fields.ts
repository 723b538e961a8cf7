import type { Feature } from '../../../model/feature.js';
import { PARTS } from '../../../model/field.js';
import type { Mention } from '../../config/mentions.js';
import { Visibility } from '../../view/visibility.js';
import { type Nearest, nearer } from './nearest.js';

/** A field that the configuration names, and that no feature has had so far. */
export interface MissingField extends Mention {
  readonly field: string;
  readonly nearest?: Nearest;
}

interface Search {
  missing: MissingField;
  /** For `hide` and `show`, where a name also stands for a part of a field's path. It hides just that name. */
  readonly visibility?: Visibility;
}

/**
 * Limits memory if field names contain numbers, and so are nearly all different. A name that is not cached is just
 * checked again.
 */
const MOST_REMEMBERED = 10_000;

/** Removes from a list each field that some feature has, and finds the most similar existing name for the rest. */
export class FieldSearch {
  private readonly searches: Set<Search>;
  private readonly seen = new Map<string, Set<string>>();

  constructor(missing: readonly MissingField[]) {
    const isPath = ({ key }: Mention): boolean => key === 'hide' || key === 'show';
    this.searches = new Set(
      missing.map((one) => ({
        missing: one,
        visibility: isPath(one) ? new Visibility({ hide: [one.field] }) : undefined,
      })),
    );
  }

  get missing(): MissingField[] {
    return [...this.searches].map(({ missing }) => missing);
  }

  look(feature: Feature): void {
    if (this.searches.size === 0) return;
    const { kind } = feature;
    const seen = this.seen.get(kind) ?? new Set();
    this.seen.set(kind, seen);
    for (const part of PARTS) {
      for (const [name] of feature[part] ?? []) {
        if (seen.has(name)) continue;
        if (seen.size < MOST_REMEMBERED) seen.add(name);
        this.lookAtName(kind, name);
      }
    }
    // `hide` also reaches names inside content that only its format understands.
    for (const search of feature.details?.length ? this.searches : []) {
      if (search.missing.key === 'hide' && search.visibility?.fields(feature) !== feature) this.searches.delete(search);
    }
  }

  private lookAtName(kind: string, name: string): void {
    for (const search of this.searches) {
      const { missing, visibility } = search;
      if ((missing.kind ?? kind) !== kind) continue;
      if (name === missing.field || visibility?.shows({ part: 'properties', name }) === false)
        this.searches.delete(search);
      else search.missing = { ...missing, nearest: nearer(missing.field, missing.nearest, name) };
    }
  }
}
