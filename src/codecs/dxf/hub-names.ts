import type { KnownFeatures } from '../../model/codec.js';
import { symbolName, tagName } from './names.js';

/**
 * The hub's kinds and properties, by the names that they have in a drawing. Our extended data says the same, but a
 * program that converts a drawing, or copies it into another, drops that.
 */
export class HubNames {
  private readonly kinds = new Map<string, string>();
  private readonly properties = new Map<string, Set<string>>();

  /** @param hasTags The drawing has attributes that we have not explained. Looking those up costs a read of each kind. */
  async load(known: KnownFeatures | undefined, hasTags: boolean): Promise<void> {
    for (const kind of (await known?.kinds()) ?? []) {
      this.kinds.set(symbolName(kind).toUpperCase(), kind);
      const sample = (hasTags && (await known?.sample(kind))) || [];
      this.properties.set(kind, new Set(sample.flatMap(({ properties }) => properties.map(([name]) => name))));
    }
  }

  kindOf(layer: string): string | undefined {
    return this.kinds.get(layer.toUpperCase());
  }

  propertyOf(kind: string, tag: string): string | undefined {
    const names = this.properties.get(kind) ?? new Set();
    return names.has(tag) ? tag : [...names].find((name) => tagName(name) === tag.toUpperCase());
  }
}
