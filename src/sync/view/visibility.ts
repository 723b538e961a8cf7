import type { Feature } from '../../model/feature.js';
import type { Field, Part } from '../../model/field.js';
import type { Annotated, Shape } from '../../model/geometry.js';
import type { Named } from '../../model/json.js';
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

/** False for the usual lines, points and areas, which then need not be copied. */
function mayHaveDetail(shape: Shape): boolean {
  if (shape.detail !== undefined) return true;
  if (shape.type === 'area') return shape.rings.some(mayHaveDetail);
  if (shape.type === 'point') return shape.at.detail !== undefined;
  return shape.type !== 'line' || shape.vertices.some(({ detail, join }) => detail !== undefined || join !== undefined);
}

/** Which fields a partner may see. A name in `hide` or `show` also covers every field that has it in its path. */
export class Visibility {
  readonly total: boolean;
  private readonly hide: readonly string[];
  private readonly show: readonly string[] | undefined;
  private readonly verdicts: Record<Part, Map<string, boolean>> = {
    properties: new Map(),
    geometries: new Map(),
    links: new Map(),
    details: new Map(),
  };

  constructor({ hide = [], show }: Terms) {
    [this.hide, this.show] = [hide, show];
    this.total = hide.length === 0 && !show;
  }

  shows({ part, name }: Field): boolean {
    if (this.total) return true;
    const verdicts = this.verdicts[part];
    let verdict = verdicts.get(name);
    if (verdict === undefined) {
      const names = (listed: string): boolean => stepsOf(name).includes(stepsOf(listed));
      const isListed = !this.hide.some(names) && (!this.show || part === 'geometries' || this.show.some(names));
      verdict = isListed || isVersion({ part, name });
      if (verdicts.size < 10_000) verdicts.set(name, verdict);
    }
    return verdict;
  }

  /** Whether format-specific content, which is opaque here, names a hidden field anywhere. */
  private mentionsHidden(detail: unknown): boolean {
    if (this.hide.length === 0) return false;
    const text = JSON.stringify(detail);
    return this.hide.some((name) => text.includes(`${name}"`));
  }

  /** The same list where nothing in it is hidden. */
  private shownOf<T>(part: Part, list: Named<T>): Named<T> {
    const isShown = (pair: readonly [string, T]): boolean =>
      this.shows({ part, name: pair[0] }) && !(part === 'details' && this.mentionsHidden(pair[1]));
    return list.every(isShown) ? list : list.filter(isShown);
  }

  /** The feature without its hidden fields. The same object where it has none. */
  fields(feature: Feature): Feature {
    if (this.total) return feature;
    const properties = this.shownOf('properties', feature.properties);
    const geometries = this.shownOf('geometries', feature.geometries);
    const links = feature.links && this.shownOf('links', feature.links);
    const details = feature.details && this.shownOf('details', feature.details);
    const isWhole = properties === feature.properties && geometries === feature.geometries;
    if (isWhole && links === feature.links && details === feature.details) return feature;
    // Notes are dropped too, since a comment from the source file may repeat a hidden value.
    const notes = feature.notes?.filter(([name]) => name.endsWith(':key'));
    return { kind: feature.kind, id: feature.id, properties, geometries, links, details, notes };
  }

  /** The feature without the details of its shapes and vertices, where those may hold hidden values. */
  shapes(feature: Feature): Feature {
    if (this.total || !feature.geometries.some((pair) => pair[1].some(mayHaveDetail))) return feature;
    const clean = <T extends Annotated>(part: T): T =>
      part.detail !== undefined && (this.show || this.mentionsHidden(part.detail))
        ? { ...part, detail: undefined, note: undefined }
        : part;
    const cleanShape = (shape: Shape): Shape =>
      clean(shape.type === 'area' ? { ...shape, rings: shape.rings.map(clean) } : shape);
    return mapGeometries(feature, (shapes) => shapes.map((shape) => mapShape(cleanShape(shape), clean)));
  }
}
