import type { Feature } from '../../model/feature.js';
import type { Field } from '../../model/field.js';
import type { Annotated, Shape } from '../../model/geometry.js';
import { isVersion } from '../../model/version.js';
import { mapGeometries, mapShape } from '../../model/vertices.js';
import type { Terms } from '../config/terms.js';

/**
 * Normalises a field's path, so that parts can be found by substring: `Kontrolle[2]/Baumschau/@Jahr` becomes
 * `/Kontrolle/Baumschau/Jahr/`. Dots and colons separate steps too.
 */
const stepsOf = (name: string): string =>
  `/${name
    .replace(/\[\d+\]|@/g, '')
    .split(/[/.:]/)
    .join('/')}/`;

/** Which fields a partner may see. A name in `hide` or `show` also covers every field that has it in its path. */
export class Visibility {
  readonly total: boolean;
  private readonly hide: readonly string[];
  private readonly show: readonly string[] | undefined;
  private readonly verdicts = new Map<string, boolean>();

  constructor({ hide = [], show }: Terms) {
    [this.hide, this.show] = [hide, show];
    this.total = hide.length === 0 && !show;
  }

  shows({ part, name }: Field): boolean {
    if (this.total || isVersion({ part, name })) return true;
    const key = `${part} ${name}`;
    let verdict = this.verdicts.get(key);
    if (verdict === undefined) {
      const names = (listed: string): boolean => stepsOf(name).includes(stepsOf(listed));
      verdict = !this.hide.some(names) && (!this.show || part === 'geometries' || this.show.some(names));
      if (this.verdicts.size < 10_000) this.verdicts.set(key, verdict);
    }
    return verdict;
  }

  /** Whether format-specific content, which is opaque here, names a hidden field anywhere. */
  private mentionsHidden(detail: unknown): boolean {
    const text = JSON.stringify(detail);
    return this.hide.some((name) => text.includes(`${name}"`));
  }

  /** The feature without its hidden fields. The same object where it has none. */
  fields(feature: Feature): Feature {
    if (this.total) return feature;
    let hidden = false;
    const only = <T extends readonly [string, unknown]>(part: Field['part'], list: readonly T[]): T[] =>
      list.filter(([name, value]) => {
        const shown = this.shows({ part, name }) && !(part === 'details' && this.mentionsHidden(value));
        hidden ||= !shown;
        return shown;
      });
    const { properties, geometries, links, details, notes } = feature;
    const shown = {
      ...feature,
      properties: only('properties', properties),
      geometries: only('geometries', geometries),
      links: links && only('links', links),
      details: details && only('details', details),
    };
    // Notes are dropped too, since a comment from the source file may repeat a hidden value.
    return hidden ? { ...shown, notes: notes?.filter(([name]) => name.endsWith(':key')) } : feature;
  }

  /** The feature without the details of its shapes and vertices, where those may hold hidden values. */
  shapes(feature: Feature): Feature {
    if (this.total) return feature;
    const clean = <T extends Annotated>(part: T): T =>
      part.detail !== undefined && (this.show || this.mentionsHidden(part.detail))
        ? { ...part, detail: undefined, note: undefined }
        : part;
    const cleanShape = (shape: Shape): Shape =>
      clean(shape.type === 'area' ? { ...shape, rings: shape.rings.map(clean) } : shape);
    return mapGeometries(feature, (shapes) => shapes.map((shape) => mapShape(cleanShape(shape), clean)));
  }
}
